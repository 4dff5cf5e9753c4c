/** Turns rows of cells into records: the header, the check of length, and the options that alter cells. */
import type { RecordSink } from '../../model/format.ts'
import { type Fields, ObjectBuilder } from '../../values/layout.ts'
import { type CellTyper, cellTyperFor } from '../cell-numbers.ts'
import { objectMaker } from '../columns/object-maker.ts'
import { originalOf } from '../lines/damaged-text.ts'
import { uniqueNames } from '../unique-names.ts'
import { counted, NOT_UTF8 } from '../wording.ts'
import { CommentWatch } from './comment-watch.ts'
import type { RowSink } from './row-scanner.ts'

export interface RecordRules {
  /** Empty unless `--header` names the columns. */
  readonly header: readonly string[]
  readonly headerPrefix: string
  readonly skipHeader: boolean
  /** Whether the first row gives the names. */
  readonly namesColumns: boolean
  /** Whether the delimiter is alignment, so that a row of another width has its cells under the wrong names. */
  readonly isAligned: boolean
  readonly fixedLength: boolean
  readonly skipEmptyValues: boolean
  readonly trimWhitespaces: boolean
  readonly emptyAsNull: boolean
  readonly skipNull: boolean
  readonly missingAsNull: boolean
  readonly types: boolean
  readonly numbers: boolean
}

export class RowRecords implements RowSink {
  /** Set once the input has had invalid bytes. Until then no row is checked for them. */
  damaged = false
  /** What writing the records back would lose. */
  lost: string | undefined
  readonly #rules: RecordRules
  readonly #sink: RecordSink
  readonly #delimiter: string
  readonly #altersCells: boolean
  readonly #typed: CellTyper | undefined
  #awaitsHeader: boolean
  #commentWatch: CommentWatch | undefined
  #watchesWidths: boolean
  /** Undefined while rows become arrays. */
  #columns: readonly string[] | undefined
  #objectOf: ((values: readonly unknown[]) => Fields) | undefined
  /** The number of cells that a row should have. */
  #width: number | undefined

  constructor(rules: RecordRules, sink: RecordSink, delimiter: string) {
    this.#rules = rules
    this.#sink = sink
    this.#delimiter = delimiter
    this.#altersCells = rules.skipEmptyValues || rules.trimWhitespaces || rules.emptyAsNull
    this.#typed = cellTyperFor({ types: rules.types, numbers: rules.numbers })
    this.#watchesWidths = rules.isAligned && rules.namesColumns
    this.#awaitsHeader = rules.skipHeader || rules.namesColumns
    if (rules.header.length > 0) this.#setColumns(rules.header, rules.header.length, undefined)
  }

  /** Defined once a header is settled and the next row is data. */
  get columns(): readonly string[] | undefined {
    const isSettled = !this.#awaitsHeader && !this.#commentWatch && this.#columns?.length === this.#width
    return isSettled ? this.#columns : undefined
  }

  /** The same for rows that become arrays, once the first has given their width. */
  get indices(): readonly string[] | undefined {
    if (this.#awaitsHeader || this.#columns || this.#width === undefined) return undefined
    return Array.from({ length: this.#width }, (_, index) => String(index))
  }

  row(cells: string[], line: number, text: string): void {
    if (this.#sink.stopped || cells.length === 0) return
    if (this.damaged && !text.isWellFormed()) return this.badRow(NOT_UTF8, line, text)
    if (cells.length !== this.#width && this.#width !== 1 && cells.length === 1 && text.trim() === '') return
    if (this.#awaitsHeader) return this.#takeHeader(cells, text)
    if (this.#commentWatch) this.#watchComment(this.#commentWatch, cells, text)

    const width = (this.#width ??= cells.length)
    if (cells.length !== width) {
      if (this.#rules.fixedLength) return this.badRow(this.#lengthFault(cells, width, text), line, text)
      if (this.#watchesWidths) this.#warnOfWidth(cells.length, width, line)
    }
    const values = this.#altersCells ? this.#altered(cells) : cells
    if (values.length === 0) return
    const record = this.#recordOf(values, width)
    this.#sink.record(this.#typed ? this.#typed(record) : record, line, text)
  }

  /** `text` is undefined for a line that was too long to keep. */
  badRow(message: string, line: number, text: string | undefined): void {
    if (this.#sink.stopped) return
    this.#sink.bad(message, line, text !== undefined && this.damaged ? originalOf(text) : text)
    if (!this.#awaitsHeader) return
    // The next row must not pass for the header, so the broken one gives what names it can.
    if (text !== undefined) return this.#takeHeader(text.toWellFormed().split(this.#delimiter), undefined)
    this.#awaitsHeader = false
    if (!this.#rules.skipHeader) this.#setColumns([], undefined, undefined)
  }

  comment(): void {
    this.lost ??= 'comments'
  }

  #watchComment(watch: CommentWatch, cells: readonly string[], text: string): void {
    const warning = watch.take(cells, text)
    if (warning) this.#sink.warn(warning)
    if (watch.isOver) this.#commentWatch = undefined
  }

  #warnOfWidth(found: number, width: number, line: number): void {
    this.#watchesWidths = false
    this.#sink.warn({
      kind: 'uneven-ssv',
      message: `line ${line} has ${counted(found, 'cell')} but the header has ${width}, so cells may be under the wrong names; read aligned columns with --from table, without -S`,
      fix: { from: 'table', options: { S: undefined } },
    })
  }

  #takeHeader(cells: string[], text: string | undefined): void {
    const names = this.#altered(cells).map((name) => name ?? '')
    if (names.length === 0) return
    this.#awaitsHeader = false
    if (this.#rules.namesColumns && text?.startsWith('#')) this.#commentWatch = new CommentWatch(cells, text)
    if (!this.#rules.skipHeader) return this.#setColumns(names, cells.length, text)
    this.lost ??= 'the skipped header'
    // Rejected rows are read again with the same flags, so they need a row to skip.
    this.#sink.header(this.#columns ?? [], text)
  }

  #setColumns(names: readonly string[], width: number | undefined, text: string | undefined): void {
    const columns = uniqueNames(names)
    if (columns !== names) this.lost ??= 'repeated column names'
    this.#columns = columns
    this.#width = width
    this.#objectOf = objectMaker(columns)
    this.#sink.header(columns, text)
  }

  #altered(cells: string[]): (string | null)[] {
    const { skipEmptyValues, trimWhitespaces, emptyAsNull, skipNull } = this.#rules
    let texts = skipEmptyValues ? cells.filter((cell) => cell !== '') : cells
    if (trimWhitespaces) texts = texts.map((cell) => cell.trim())
    if (!emptyAsNull) return texts
    return skipNull ? texts.filter((cell) => cell !== '') : texts.map((cell) => cell || null)
  }

  #recordOf(values: unknown[], width: number): object {
    const columns = this.#columns
    const length = columns?.length ?? (this.#rules.missingAsNull ? width : 0)
    while (values.length < length) values.push(null)
    if (!columns || !this.#objectOf) return values
    if (values.length === columns.length) return this.#objectOf(values)

    const surplus = values.slice(length).map((_, index) => `${this.#rules.headerPrefix}${length + index + 1}`)
    const record = new ObjectBuilder()
    uniqueNames([...columns, ...surplus]).forEach((name, index) => record.set(name, values[index]))
    return record.finish()
  }

  #lengthFault(cells: readonly string[], width: number, text: string): string {
    const model = this.#columns ? 'the header' : 'the first row'
    const cause = /[\r\n]/.test(text) ? ' (a quoted cell in it runs over several lines)' : ''
    return `the row has ${counted(cells.length, 'cell')}${cause}, but ${model} has ${width}; ${this.#lengthAdvice(cells, width, text)}`
  }

  #lengthAdvice(cells: readonly string[], width: number, text: string): string {
    if (text.startsWith('#')) return "--comment '#' skips comments"
    if (!this.#rules.trimWhitespaces && cells.length > width && cells.some((cell) => /^ +"/.test(cell)))
      return '--trim-whitespaces lets a quoted cell start after spaces'
    const otherCauses = width === 1 ? '--delimiter or --skip-lines may help, and ' : ''
    return `${otherCauses}--no-fixed-length accepts such rows`
  }
}
