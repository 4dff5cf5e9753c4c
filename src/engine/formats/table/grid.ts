/**
 * Aligns columns by display width. Widths come from the rows that are held to find the header. A later cell that
 * is wider is never cut: its column grows from that row on.
 */
import type { Writer, WriterSetup } from '../../model/format.ts'
import { isDecimal } from '../../values/decimal.ts'
import type { Cell } from '../columns/flatten.ts'
import { type TablePrinter, Tabulator } from '../columns/tabulator.ts'
import { paletteFor } from '../paint.ts'
import { displayWidth } from './display-width.ts'

/** A wider cell only pushes its own row aside. One huge cell must not pad every other row to its size. */
const MAX_COLUMN_WIDTH = 500

export interface Column {
  width: number
  /** Undefined while all its cells are empty. */
  isNumeric: boolean | undefined
}

export interface GridStyle {
  readonly minWidth: number
  /** Whether rows must all have the number of cells that the header has, even an empty header. */
  readonly isRigid: boolean
  escape(text: string): string
  /** `cells` are padded. The result has no line end. */
  line(cells: readonly string[]): string
  /** The line under the header, if there is one. */
  rule?(columns: readonly Column[]): string
}

export function createGridWriter(setup: WriterSetup, style: GridStyle): Writer {
  const rules = { header: [], fixedLength: false, exactKeys: false, allowListValues: false }
  return new Tabulator(setup, rules, new Grid(setup, style))
}

class Grid implements TablePrinter {
  readonly #setup: WriterSetup
  readonly #style: GridStyle
  readonly #columns: Column[] = []

  constructor(setup: WriterSetup, style: GridStyle) {
    this.#setup = setup
    this.#style = style
  }

  measure(cells: readonly Cell[]): void {
    cells.forEach((cell, index) => {
      const column = this.#widen(index, displayWidth(this.#style.escape(cell ?? '')))
      if (cell && column.isNumeric !== false) column.isNumeric = isDecimal(cell)
    })
  }

  start({ labels }: { readonly labels: readonly string[] }): void {
    const { sink, color } = this.#setup
    const style = this.#style
    if (labels.length === 0 && !(style.isRigid && this.#columns.length > 0)) return
    sink.write(`${paletteFor(color).name(style.line(this.#padded(labels)))}\n`)
    if (style.rule) sink.write(`${style.rule(this.#columns)}\n`)
  }

  row(cells: Cell[]): void {
    if (this.#style.isRigid && cells.length > this.#columns.length)
      return this.#setup.sink.bad(
        'the row has more cells than the header that is already written; --all-columns would count them first',
      )
    this.#setup.sink.write(`${this.#style.line(this.#padded(cells))}\n`)
  }

  #padded(cells: readonly Cell[]): string[] {
    return Array.from({ length: Math.max(cells.length, this.#columns.length) }, (_, index) => {
      const text = this.#style.escape(cells[index] ?? '')
      const width = displayWidth(text)
      const column = this.#widen(index, width)
      const padding = ' '.repeat(Math.max(0, column.width - width))
      return column.isNumeric ? padding + text : text + padding
    })
  }

  #widen(index: number, width: number): Column {
    const column = (this.#columns[index] ??= { width: this.#style.minWidth, isNumeric: undefined })
    if (width <= MAX_COLUMN_WIDTH) column.width = Math.max(column.width, width)
    return column
  }
}
