/** From a sheet's rows to records: title rows, the header, and cells beyond it. */
import type { RecordSink } from '../../model/format.ts'
import type { Options } from '../../model/pipeline.ts'
import { type Fields, ObjectBuilder } from '../../values/layout.ts'
import { objectMaker } from '../columns/object-maker.ts'
import { SidedOptions } from '../delimited/options.ts'
import { uniqueNames } from '../unique-names.ts'
import { counted, excerpt } from '../wording.ts'
import type { CellValue } from './sheet.ts'

const MOST_TITLE_ROWS = 30
/** So many rows are seen before the header is settled. */
const SAMPLE_ROWS = 100

interface Row {
  readonly cells: CellValue[]
  readonly number: number
}

const filled = ({ cells }: Row): number => cells.filter((cell) => cell !== null).length

export class Table {
  readonly #sink: RecordSink
  readonly #givenNames: readonly string[]
  readonly #prefix: string
  readonly #skipsHeader: boolean
  readonly #makesArrays: boolean
  readonly #skipLines: number | undefined
  #sample: Row[] | undefined = []
  /** Empty columns to the left of the table. */
  #margin = 0
  #width = 0
  #columns: readonly string[] = []
  #objectOf: ((values: readonly unknown[]) => Fields) | undefined

  constructor(options: Options, sink: RecordSink) {
    const sided = new SidedOptions(options, 'csv', 'reader')
    this.#sink = sink
    this.#givenNames = options.noHeader ? [] : sided.list('header')
    this.#prefix = sided.text('headerPrefix')
    this.#skipsHeader = sided.isOn('skipHeader')
    this.#makesArrays = Boolean(options.noHeader) || (this.#skipsHeader && this.#givenNames.length === 0)
    this.#skipLines = options.skipLines
  }

  add(cells: CellValue[], number: number): void {
    if (!this.#sample) return this.#emit(cells, number)
    if (number > (this.#skipLines ?? 0) && this.#sample.push({ cells, number }) >= SAMPLE_ROWS) this.settle()
  }

  /** Gives the rows that were held back. */
  settle(): void {
    const rows = this.#sample
    if (!rows) return
    this.#sample = undefined
    const findsNames = !this.#makesArrays && this.#givenNames.length === 0
    if (findsNames && this.#skipLines === undefined) this.#dropTitle(rows)
    if (findsNames && rows.length > 0)
      this.#margin = Math.min(...rows.map(({ cells }) => cells.findIndex((cell) => cell !== null)))
    this.#width = Math.max(0, ...rows.map(({ cells }) => cells.length - this.#margin))
    const header = findsNames || this.#skipsHeader ? rows.shift() : undefined
    if (this.#givenNames.length > 0) this.#setColumns(this.#givenNames)
    else if (findsNames && header) {
      const names = header.cells.slice(this.#margin).map((cell) => String(cell ?? ''))
      this.#setColumns([...names, ...this.#surplusNames(names.length, this.#width)])
    }
    for (const { cells, number } of rows) this.#emit(cells, number)
  }

  /** Leading rows of one cell are a title if a fuller row follows that could be the header of the next. */
  #dropTitle(rows: Row[]): void {
    const count = rows.findIndex((row) => filled(row) > 1)
    if (count <= 0 || count > MOST_TITLE_ROWS || count === rows.length - 1) return
    const [header, next] = [rows[count], rows[count + 1]]
    const isSetOff = header.number > rows[count - 1].number + 1
    const hasOnlyWords = header.cells.every((cell) => cell === null || typeof cell === 'string')
    // A lone name above the last column is a header whose first cell is empty, as for an index.
    const isShortHeader = count === 1 && rows[0].cells.length === header.cells.length
    if (!isSetOff && (isShortHeader || !(hasOnlyWords || filled(next) > 1))) return
    const title = String(rows.splice(0, count)[0].cells.at(-1))
    this.#sink.note(
      `skipped ${counted(count, 'row')} above the header as a title (${excerpt(title)}); --skip-lines 0 reads from the top`,
    )
  }

  #setColumns(names: readonly string[]): void {
    this.#columns = uniqueNames(names)
    this.#width = names.length
    this.#objectOf = objectMaker(this.#columns)
    this.#sink.header(this.#columns, undefined)
  }

  #surplusNames(from: number, to: number): string[] {
    return Array.from({ length: to - from }, (_, index) => `${this.#prefix}${from + index + 1}`)
  }

  #emit(row: CellValue[], number: number): void {
    const margin = this.#margin
    const cells = margin > 0 ? row.slice(margin) : row
    const isOutside =
      cells.length > this.#width || (margin > 0 && row.some((cell, at) => at < margin && cell !== null))
    while (cells.length < this.#width) cells.push(null)
    if (!this.#objectOf) return this.#sink.record(cells, number)
    if (!isOutside) return this.#sink.record(this.#objectOf(cells), number)

    // A cell that has no name is named by its column, so that nothing is lost.
    const record = new ObjectBuilder()
    const names = uniqueNames([...this.#columns, ...this.#surplusNames(this.#width, cells.length)])
    for (const [at, cell] of cells.entries())
      if (at < this.#width || cell !== null) record.set(names[at], cell)
    for (const [at, cell] of row.slice(0, margin).entries())
      if (cell !== null) record.set(`${this.#prefix}${at - margin}`, cell)
    this.#sink.record(record.finish(), number)
  }
}
