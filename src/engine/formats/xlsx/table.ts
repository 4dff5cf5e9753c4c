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

const TOTAL = /^\s*(?:(?:grand )?totals?|sum|summe|gesamt|totale|totaal|suma|итого|合計|合计):?\s*$/i

interface Row {
  readonly cells: CellValue[]
  readonly number: number
}

const filled = ({ cells }: Row): number => cells.filter((cell) => cell !== null).length

const hasOnlyWords = ({ cells }: Row): boolean =>
  cells.every((cell) => cell === null || typeof cell === 'string')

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
  #last: Row | undefined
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
      if (this.#skipLines === undefined) this.#doubtHeader(header, rows)
    }
    for (const { cells, number } of rows) this.#emit(cells, number)
  }

  /** Leading rows of one cell are a title if a fuller row follows that could be the header of the next. */
  #dropTitle(rows: Row[]): void {
    const count = rows.findIndex((row) => filled(row) > 1)
    if (count <= 0 || count > MOST_TITLE_ROWS || count === rows.length - 1) return
    const [header, next] = [rows[count], rows[count + 1]]
    const isSetOff = header.number > rows[count - 1].number + 1
    // A lone name above the last column is a header whose first cell is empty, as for an index.
    const isShortHeader = count === 1 && rows[0].cells.length === header.cells.length
    if (!isSetOff && (isShortHeader || !(hasOnlyWords(header) || filled(next) > 1))) return
    const title = String(rows.splice(0, count)[0].cells.at(-1))
    this.#sink.note(
      `skipped ${counted(count, 'row')} above the header as a title (${excerpt(title)}); --skip-lines 0 reads from the top`,
    )
  }

  /** A row of words between the header and rows with numbers is a second header, or gives units. */
  #doubtHeader(header: Row, [second, ...rest]: readonly Row[]): void {
    if (rest.length < 2 || !hasOnlyWords(second)) return
    const numeric = second.cells.filter(
      (cell, at) =>
        cell !== null &&
        rest.every(({ cells }) => typeof (cells[at] ?? 0) === 'number') &&
        rest[0].cells[at] != null,
    )
    if (numeric.length === 0 || numeric.some((cell) => /\d/.test(String(cell)))) return
    const advice =
      filled(second) > filled(header)
        ? `If it is the header, give --skip-lines ${header.number}`
        : `If it is no data, leave it out with filter '$line > ${second.number}'`
    this.#sink.note(
      `row ${second.number} has words above numbers (${excerpt(String(numeric[0]))}). ${advice}`,
    )
  }

  /** Says so if the last row sums up the others, since it would count twice. */
  end(): void {
    const last = this.#last
    const label = last?.cells.find((cell) => cell !== null)
    if (!last || typeof label !== 'string' || !TOTAL.test(label) || hasOnlyWords(last)) return
    this.#sink.note(
      `the last row looks like a total (${excerpt(label)}); filter '$line < ${last.number}' leaves it out`,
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
    this.#last = { cells: row, number }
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
