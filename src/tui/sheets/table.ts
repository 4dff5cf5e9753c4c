import type { Step } from '../../engine/model/path.ts'
import { isDecimal } from '../../engine/values/decimal.ts'
import { isFields } from '../../engine/values/layout.ts'
import { clamp } from '../model/clamp.ts'
import type { Sample } from '../model/protocol.ts'
import { clip, fit, spaces, span, textWidth, widthOf, wrap, type Line } from '../terminal/line.ts'
import { BOLD, PLAIN, THEME } from '../terminal/style.ts'
import type { Sheet, Viewport } from './sheet.ts'
import { childOf, findAt, jsonOf, stepsOf, summaryOf, valueOf, type Found } from './values.ts'

const WIDEST_CELL = 32
/** A table of few columns shares this width between them. */
const SHARED_WIDTH = 120
const WIDEST_TITLE = 20
const MOST_COLUMNS = 2000
const MEASURED_ROWS = 200
const GAP = 2

interface Column {
  readonly path: readonly Step[]
  readonly title: string
  width: number
  isNumeric: boolean
}

/** A row for each record, with nested objects as dotted columns. */
export function tableSheet(samples: readonly Sample[]): Sheet {
  const columns = columnsOf(samples)
  const numberWidth = String(samples.length).length
  const cellAt = (row: number, column: number): Found | undefined =>
    findAt(valueOf(samples[row]), columns[column].path)

  /** The last is narrowed, since the edge would cut off numbers and parts of wrapped text. */
  const widthsInView = (viewport: Viewport): [column: number, width: number][] => {
    let room = viewport.width - numberWidth
    return columnsInView(columns, viewport, numberWidth).map((index) => {
      const width = clamp(room - GAP, 1, columns[index].width)
      room -= GAP + width
      return [index, width]
    })
  }

  /** Joins a cell of each column that is in view. */
  const join = (label: string, viewport: Viewport, cellOf: (column: number) => Line): Line => {
    const cells = widthsInView(viewport).flatMap(([index, width]) => [
      spaces(GAP),
      ...fit(cellOf(index), width, columns[index].isNumeric ? 'right' : 'left'),
    ])
    return clip([span(label.padStart(numberWidth), THEME.quiet), ...cells], viewport.width)
  }

  return {
    length: samples.length,
    columnsAt: () => columns.length,
    header(viewport) {
      const label = columnsInView(columns, viewport, numberWidth)[0] > 0 ? '←' : ''
      return join(label, viewport, (column) => [span(columns[column].title, THEME.key | BOLD)])
    },
    linesAt(row, viewport) {
      const cellLine = (column: number): Line => lineOf(cellAt(row, column))
      if (!viewport.wraps) return [join(String(row + 1), viewport, cellLine)]
      const wrapped = new Map(
        widthsInView(viewport).map(([column, width]) => [
          column,
          // A sliver of a column must not make its row fill the pane.
          wrap(
            cellLine(column),
            Math.max(2, column === viewport.column ? width : columns[column].width),
            viewport.height - 1,
          ),
        ]),
      )
      const length = Math.max(...[...wrapped.values()].map((lines) => lines.length))
      return Array.from({ length }, (_, part) =>
        join(part === 0 ? String(row + 1) : '', viewport, (column) => wrapped.get(column)![part] ?? []),
      )
    },
    cursorRange(viewport) {
      const before = columnsInView(columns, viewport, numberWidth).filter((index) => index < viewport.column)
      const from = before.reduce((sum, index) => sum + columns[index].width + GAP, numberWidth + GAP)
      return [from - 1, from + columns[viewport.column].width + 1]
    },
    columnAt(cell, viewport) {
      let end = numberWidth
      return columnsInView(columns, viewport, numberWidth).find(
        (index) => (end += columns[index].width + GAP) >= cell,
      )
    },
    textsAt: (row) => columns.map((_, column) => textOfCell(cellAt(row, column))),
    targetAt: (row, column) => ({ path: columns[column].path, found: cellAt(row, column) }),
  }
}

function textOfCell(found: Found | undefined): string {
  if (!found) return ''
  return typeof found.value === 'string' ? found.value : jsonOf(found)
}

function lineOf(found: Found | undefined): Line {
  if (!found) return []
  return typeof found.value === 'string' ? [span(found.value.slice(0, 4000), PLAIN)] : summaryOf(found)
}

function columnsOf(samples: readonly Sample[]): Column[] {
  const columns = new Map<string, Column>()
  const visit = (found: Found, path: Step[], measures: boolean): void => {
    const { value } = found
    const spreads = isFields(value) ? path.length < 4 : path.length === 0
    const steps = spreads ? stepsOf(value).slice(0, MOST_COLUMNS) : []
    for (const step of steps) visit(childOf(value, step)!, [...path, step], measures)
    if (steps.length > 0) return
    const key = JSON.stringify(path)
    if (!columns.has(key) && columns.size >= MOST_COLUMNS) return
    const title = path.length > 0 ? path.join('.') : 'value'
    const isNew = !columns.has(key)
    const column = columns.get(key) ?? {
      path,
      title,
      width: Math.min(WIDEST_TITLE, textWidth(span(title).text)),
      isNumeric: true,
    }
    columns.set(key, column)
    if (!measures && !isNew) return
    column.width = Math.max(column.width, widthOf(lineOf(found), SHARED_WIDTH))
    column.isNumeric &&= value === null || value === '' || isDecimal(textOfScalar(value))
  }
  samples.forEach((sample, row) => visit({ value: valueOf(sample) }, [], row < MEASURED_ROWS))
  const widest = Math.max(WIDEST_CELL, Math.floor(SHARED_WIDTH / columns.size))
  return [...columns.values()].map((column) => ({ ...column, width: Math.min(widest, column.width) }))
}

function textOfScalar(value: unknown): string {
  return typeof value === 'object' ? '' : String(value)
}

/** As far to the left as still shows the cursor's column. The last may be cut by the edge. */
function columnsInView(columns: readonly Column[], viewport: Viewport, numberWidth: number): number[] {
  const room = viewport.width - numberWidth
  const cellsOf = (index: number): number => columns[index].width + GAP
  let first = viewport.column
  let left = room - cellsOf(first)
  while (first > 0 && cellsOf(first - 1) < left) left -= cellsOf(--first)
  const inView: number[] = []
  for (let index = first, used = 0; index < columns.length && used <= room; used += cellsOf(index++))
    inView.push(index)
  return inView
}
