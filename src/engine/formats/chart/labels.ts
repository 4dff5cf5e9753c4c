/** Aligns a chart's labels in columns, and shortens them where they would crowd out the bars. */
import { isDecimal } from '../../values/decimal.ts'
import { displayWidth } from '../table/display-width.ts'

const GAP = '  '
const NARROWEST = 3

/** Ends of ISO times that say nothing when a whole column has them, each with what takes its place. */
const IDLE_ENDS = [
  [/(?<=^\d{4}-\d\d-\d\d)T00:00:00\.000Z$/, ''],
  [/(?<=^\d{4}-\d\d-\d\dT\d\d:\d\d):00\.000Z$/, 'Z'],
  [/(?<=^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)\.000Z$/, 'Z'],
] as const

export interface Labels {
  /** With the gap after the last column. */
  readonly width: number
  textOf(row: number): string
}

export function fittedLabels(rows: readonly (readonly string[])[], room: number): Labels {
  const count = rows.reduce((most, row) => Math.max(most, row.length), 0)
  let columns = Array.from({ length: count }, (_, index) => rows.map((row) => row[index] ?? ''))
  if (totalOf(columns.map(widest)) > room) columns = columns.map(withoutIdleEnds)
  if (totalOf(columns.map(widest)) > room) columns = columns.filter((_, index) => !endsRanges(columns, index))
  const widths = narrowed(columns.map(widest), room)
  const areNumbers = columns.map((cells) => cells.every((cell) => cell === '' || isDecimal(cell)))
  return {
    width: totalOf(widths),
    textOf: (row) =>
      widths
        .map((width, index) => {
          const text = cut(columns[index][row], width)
          const padding = ' '.repeat(width - displayWidth(text))
          return (areNumbers[index] ? padding + text : text + padding) + GAP
        })
        .join(''),
  }
}

function widest(cells: readonly string[]): number {
  return cells.reduce((most, cell) => Math.max(most, displayWidth(cell)), 0)
}

function totalOf(widths: readonly number[]): number {
  return widths.reduce((total, width) => total + width + GAP.length, 0)
}

function withoutIdleEnds(cells: string[]): string[] {
  const idle = IDLE_ENDS.find(([end]) => cells.every((cell) => end.test(cell)))
  return idle ? cells.map((cell) => cell.replace(idle[0], idle[1])) : cells
}

/** Whether the column only repeats where the next row starts, as the `to` of a histogram does. */
function endsRanges(columns: readonly (readonly string[])[], index: number): boolean {
  const starts = index > 0 ? columns[index - 1].slice(1) : []
  return starts.length > 0 && starts.every((start, row) => start === columns[index][row])
}

/** The widest column gives way first. When all are as narrow as can be, the last ones go. */
function narrowed(natural: readonly number[], room: number): number[] {
  const widths = natural.slice(0, Math.max(0, room)).map((width) => Math.min(width, room))
  while (widths.length > 0 && totalOf(widths) > room) {
    const most = Math.max(...widths)
    if (most > NARROWEST) widths[widths.lastIndexOf(most)]--
    else widths.pop()
  }
  return widths
}

let segmenter: Intl.Segmenter | undefined

/** In the middle, since paths and times mostly differ at their ends. */
function cut(text: string, width: number): string {
  if (displayWidth(text) <= width) return text
  // More than enough of each end, so that a huge cell costs no more than a long one.
  const reach = 20 * width
  const ends = text.length > 2 * reach ? text.slice(0, reach) + text.slice(-reach) : text
  const characters = Array.from((segmenter ??= new Intl.Segmenter()).segment(ends), ({ segment }) => segment)
  const start = within(characters, (width - 1) >> 1).join('')
  const end = within(characters.reverse(), width - 1 - displayWidth(start))
  return `${start}…${end.reverse().join('')}`
}

function within(characters: readonly string[], width: number): string[] {
  let used = 0
  const beyond = characters.findIndex((character) => (used += displayWidth(character)) > width)
  return characters.slice(0, Math.max(0, beyond))
}
