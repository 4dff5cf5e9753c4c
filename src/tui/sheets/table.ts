import { pathKey, type Path } from '../model/path.ts'
import type { Sample } from '../model/protocol.ts'
import { clip, clipMiddle, fit, merged, overlay, spaces, span, wrap, type Line } from '../terminal/line.ts'
import { BOLD, THEME } from '../terminal/style.ts'
import { plainColumn, withBars, type Drawn } from './bars.ts'
import { columnsOf } from './columns.ts'
import { holdsMatch } from './search.ts'
import type { Sheet, Viewport } from './sheet.ts'
import { GAP, layoutOf, type Layout, type Placed } from './table-layout.ts'
import { findAt, valueOf } from './values.ts'

export interface TableSetup {
  /** How many records come before the first. */
  readonly start: number
  /** The columns that stay at the left, by `pathKey`. */
  readonly pinned: readonly string[]
  /** The field that gets bars, and the width of the pane, to which they are drawn. */
  readonly bars?: { readonly field: string; readonly width: number }
}

/** A row for each record. */
export function tableSheet(samples: readonly Sample[], { start, pinned, bars }: TableSetup): Sheet {
  const records = samples.map(valueOf)
  const numberWidth = String(start + samples.length).length
  const plain = columnsOf(records).map((column) => plainColumn(column, records))
  const barred =
    bars && plain.find(({ path, isNumeric }) => isNumeric && pathKey(path) === pathKey([bars.field]))
  const drawn = barred ? withBars(plain, barred, records, bars.width - numberWidth) : plain
  const pins = pinned.flatMap((key) => drawn.find(({ path }) => pathKey(path) === key) ?? [])
  const columns = [...pins, ...drawn.filter((column) => !pins.includes(column))]
  const sizings = columns.map(({ sizing }) => sizing)

  // Moving up or down leaves the columns where they were, and so most rows as they were drawn.
  let latest: { width: number; cursor: number; layout: Layout; rows: Map<number, Line> } | undefined
  const drawnFor = ({ width, column: cursor }: Viewport): NonNullable<typeof latest> => {
    if (latest?.width !== width || latest.cursor !== cursor) {
      const layout = layoutOf(sizings, { width, numberWidth, pinned: pins.length, cursor })
      latest = { width, cursor, layout, rows: new Map() }
    }
    return latest
  }
  const layoutFor = (viewport: Viewport): Layout => drawnFor(viewport).layout

  /** Joins a cell of each column that is in sight. */
  const join = (label: Line, viewport: Viewport, cellOf: (column: Drawn, placed: Placed) => Line): Line => {
    const { gutter, placed, pinned: staying } = layoutFor(viewport)
    const cells = placed.flatMap((each, at) => [
      at > 0 && at === staying ? span(' │', THEME.quiet) : spaces(GAP),
      ...fit(
        cellOf(columns[each.column], each),
        each.width,
        columns[each.column].isNumeric ? 'right' : 'left',
      ),
    ])
    return merged(clip([...fit(label, gutter, 'right'), ...cells], viewport.width))
  }

  return {
    length: samples.length,
    columnsAt: () => columns.length,
    header(viewport) {
      const { left, right } = layoutFor(viewport)
      const titles = join(left > 0 ? [span(`←${left}`, BOLD)] : [], viewport, ({ title }, { width }) =>
        clipMiddle([span(title, THEME.key | BOLD)], width),
      )
      const mark = `${right}→`
      return right > 0 ? overlay(titles, [span(mark, BOLD)], viewport.width - mark.length) : titles
    },
    linesAt(row, viewport) {
      const number = [span(String(start + row + 1), THEME.quiet)]
      if (!viewport.wraps) {
        const { rows } = drawnFor(viewport)
        if (!rows.has(row))
          rows.set(
            row,
            join(number, viewport, (column, { width }) => column.lineAt(row, width)),
          )
        return [rows.get(row)!]
      }
      const wrapped = new Map(
        layoutFor(viewport).placed.map(({ column, width }) => [
          column,
          wrap(columns[column].lineAt(row, sizings[column].full), Math.max(2, width), viewport.height - 1),
        ]),
      )
      const length = Math.max(...[...wrapped.values()].map((lines) => lines.length))
      return Array.from({ length }, (_, part) =>
        join(part === 0 ? number : [], viewport, (_column, { column }) => wrapped.get(column)![part] ?? []),
      )
    },
    cursorRange(viewport) {
      const { from, width } = layoutFor(viewport).placed.find(({ column }) => column === viewport.column)!
      // Inverted, a bar would read as its complement.
      const isBarred = barred?.path === columns[viewport.column].path
      return [from - 1, from + (isBarred ? barred.sizing.usual : width) + 1]
    },
    columnAt: (cell, viewport) =>
      layoutFor(viewport).placed.find(({ from, width }) => cell <= from + width)?.column,
    columnOf: (path) => indexOf(columns, path),
    matchesAt: (row, pattern) =>
      columns.flatMap(({ path }, column) => {
        const found = findAt(records[row], path)
        return found && holdsMatch(found, pattern, 'values') ? [column] : []
      }),
    targetAt: (row, column) => ({
      path: columns[column].path,
      found: findAt(records[row], columns[column].path),
    }),
  }
}

function indexOf(columns: readonly Drawn[], wanted: Path): number | undefined {
  const index = columns.findIndex(
    ({ path }) => path.length === wanted.length && path.every((step, at) => step === wanted[at]),
  )
  return index < 0 ? undefined : index
}
