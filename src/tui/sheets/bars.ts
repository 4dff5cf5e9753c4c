/** Makes a chart of a table: one column gets bars, and the others give way to it. */
import { barDrawer } from '../../engine/formats/chart/bars.ts'
import { paletteFor } from '../../engine/formats/paint.ts'
import { clamp } from '../model/clamp.ts'
import { isNumeric } from '../model/measures.ts'
import { clipMiddle, fit, spaces, span, textOf, type Line } from '../terminal/line.ts'
import { THEME } from '../terminal/style.ts'
import { cellOf, type Column } from './columns.ts'
import { GAP, sizingOf, type Sizing } from './table-layout.ts'
import { findAt, type Found } from './values.ts'

const BAR = { shortest: 6, longest: 60 }
/** The cells in which a table says how many columns lie beyond its edge. */
const EDGE = 4
const TIME = /^\d{4}-\d\d-\d\dT[\d:]{8}\.\d{3}Z$/
/** What says nothing when all times of a column have it. The status line still has the whole value. */
const IDLE_ENDS: readonly [RegExp, string][] = [
  [/\.000Z$/, 'Z'],
  [/(?<=T\d\d:\d\d):00Z$/, 'Z'],
  [/T00:00Z$/, ''],
]

/** A column as it is drawn. */
export interface Drawn extends Column {
  readonly sizing: Sizing
  lineAt(row: number, width: number): Line
}

export function plainColumn(column: Column, records: readonly unknown[]): Drawn {
  return { ...column, sizing: sizingOf(column), lineAt: (row) => cellOf(findAt(records[row], column.path)) }
}

/** `room` is the width that the columns share. */
export function withBars(
  columns: readonly Drawn[],
  barred: Drawn,
  records: readonly unknown[],
  room: number,
): Drawn[] {
  const spareBeside = (all: readonly Drawn[]): number =>
    all.reduce((left, { sizing }) => left - sizing.usual - GAP, room - 1)
  const wanted = Math.max(BAR.shortest, room >> 2)
  let shown = columns.map((column) => shortenedTimes(column, records, false))
  if (spareBeside(shown) < wanted) shown = columns.map((column) => shortenedTimes(column, records, true))
  // Labels without their numbers say nothing, so those that would push the bars out of sight go after them.
  const labels = shown.slice(0, shown.indexOf(barred))
  const crowds = (): boolean => spareBeside([...labels, barred]) < BAR.shortest + EDGE
  const isCrowded = spareBeside(shown) < BAR.shortest && crowds()
  while (labels.length > 1 && crowds()) labels.pop()
  let inSight = isCrowded ? [...labels, barred] : shown
  const beyond = shown.filter((column) => !inSight.includes(column))
  const spare = (): number => spareBeside(inSight) - (beyond.length > 0 ? EDGE : 0)
  // A lone label is narrowed too.
  if (inSight.length === 2)
    inSight = inSight.map((column) =>
      column === barred ? column : resized(column, spare() - (isCrowded ? BAR.shortest : wanted)),
    )
  const length = clamp(spare(), BAR.shortest, BAR.longest)
  return [
    ...inSight.map((column) => (column === barred ? barColumn(column, records, length) : column)),
    ...beyond,
  ]
}

function resized(column: Drawn, by: number): Drawn {
  const { full, usual, least } = column.sizing
  return {
    ...column,
    sizing: { full, least, usual: clamp(usual + by, least, full) },
    lineAt(row, width) {
      const line = column.lineAt(row, width)
      // A bar without a label would seem to belong to the one above it.
      return textOf(line) === '' ? [span('""', THEME.quiet)] : clipMiddle(line, width)
    },
  }
}

function shortenedTimes(column: Drawn, records: readonly unknown[], dropsDate: boolean): Drawn {
  const values = records.map((record) => findAt(record, column.path)?.value)
  if (!values.every((value) => typeof value === 'string' && TIME.test(value))) return column
  const starts = ['0000-00-00T', '0000-'].map(
    ({ length }) => [new RegExp(`^${(values[0] as string).slice(0, length)}(?=.*:)`), '…'] as const,
  )
  const texts = [...IDLE_ENDS, ...(dropsDate ? starts : [])].reduce(
    (all, [idle, mark]) =>
      all.every((text) => idle.test(text)) ? all.map((text) => text.replace(idle, mark)) : all,
    values as string[],
  )
  return {
    ...column,
    sizing: sizingOf({ ...column, width: texts[0].length }),
    lineAt: (row) => [span(texts[row])],
  }
}

function barColumn(column: Drawn, records: readonly unknown[], length: number): Drawn {
  const sizeOf = (found: Found | undefined): number => (isNumeric(found?.value) ? Number(found!.value) : 0)
  const sizes = records
    .map((record) => sizeOf(findAt(record, column.path)))
    .map((size) => (Number.isFinite(size) ? size : 0))
  const draw = barDrawer(sizes, length, paletteFor(false))
  const digits = column.sizing.usual
  const width = digits + 1 + length
  return {
    ...column,
    title: column.title.padStart(digits),
    isNumeric: false,
    // A bar that is cut would read as a shorter one.
    sizing: { full: width, usual: width, least: width },
    lineAt: (row) => [
      ...fit(column.lineAt(row, digits), digits, 'right'),
      spaces(1),
      span(draw(sizes[row]), THEME.number),
    ],
  }
}
