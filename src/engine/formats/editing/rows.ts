/** The writer of an edit to delimited text. A cell that still has its value keeps its text. */
import type { WriterSetup } from '../../model/format.ts'
import type { Place } from '../../model/place.ts'
import { Queue } from '../../system/queue.ts'
import { type Fields, keysOf } from '../../values/layout.ts'
import { areSameNames, type ColumnPlan } from '../columns/columns.ts'
import type { Cell } from '../columns/flatten.ts'
import { Tabulator } from '../columns/tabulator.ts'
import type { Dialect } from '../delimited/options.ts'
import { readRulesOf } from '../delimited/reader.ts'
import type { Codec } from './codec.ts'
import { isSame } from './compare.ts'
import type { Originals } from './originals.ts'
import { Rereading } from './rereading.ts'
import { RowText } from './row-text.ts'
import { Sequence } from './sequence.ts'

const AS_TEXT = { types: false, numbers: false }

export class RowPatcher {
  flaw: string | undefined
  readonly #codec: Codec
  readonly #originals: Originals
  readonly #setup: WriterSetup
  readonly #rules: ReturnType<typeof readRulesOf>
  readonly #tabulator: Tabulator
  readonly #sequence: Sequence
  /** Of the results that the tabulator holds. */
  readonly #origins = new Queue<Place>()
  #rows: RowText | undefined
  /** For each column, its place in the input. Absent while all have the same. */
  #sources: (number | undefined)[] | undefined
  #labels: readonly string[] | undefined
  readonly #rereading = new Rereading<readonly Cell[]>()

  constructor(dialect: Dialect, codec: Codec, originals: Originals, setup: WriterSetup) {
    this.#codec = codec
    this.#originals = originals
    this.#setup = setup
    this.#rules = readRulesOf(setup.options, dialect)
    this.#sequence = new Sequence(originals, {}, (text) => {
      this.#rereading.add(text)
      setup.sink.write(text)
    })
    const bad = (message: string, origin?: unknown): void => {
      this.#origins.take()
      setup.sink.bad(message, origin)
    }
    this.#tabulator = new Tabulator(
      { ...setup, sink: { ...setup.sink, bad } },
      { header: [], fixedLength: this.#rules.fixedLength, exactKeys: false, allowListValues: false },
      { start: (plan) => this.#writeHeader(plan), row: (cells) => this.#writeRow(cells) },
    )
  }

  write(result: unknown): void {
    // A result may give no row, or several. No cell's value depends on finding the right origin.
    if (this.#rows) this.#origins.clear()
    this.#origins.add(this.#setup.sink.origin() as Place)
    this.#tabulator.write(result)
  }

  async end(endsWithLineEnd: boolean): Promise<void> {
    await this.#tabulator.end()
    this.#sequence.end(endsWithLineEnd)
    this.flaw = this.#misreading()
  }

  #misreading(): string | undefined {
    const reading = this.#rereading.read(this.#codec.with(AS_TEXT), this.#originals.skipLines)
    if (!reading) return undefined
    const { columns = [], values, expected, isFaulty } = reading
    if (this.#labels && columns.length !== this.#labels.length)
      return 'the edited text would be read with another header, since its title or delimiter would be mistaken'
    const found = (values as Fields[]).map((row) => keysOf(row).map((key) => row[key] as Cell))
    if (!isFaulty && isSame(filledCellsOf(found), filledCellsOf(expected))) return undefined
    return 'the edited text would not read back as the result; if its delimiter or title could be mistaken, name them with --delimiter and --skip-lines'
  }

  #writeHeader({ labels }: ColumnPlan): void {
    const { header, columns } = this.#originals
    const rules = this.#rules
    const delimiter = String(this.#originals.style().writerOptions.sdelimiter ?? rules.delimiter)
    const rows = (this.#rows = new RowText({ ...rules, delimiter }))
    // Cells beyond the header are given names, which are not the file's.
    const isSurplus = (label: string, index: number): boolean =>
      columns !== undefined && index >= columns.length && label === `${rules.headerPrefix}${index + 1}`
    const names = labels.filter((label, index) => !isSurplus(label, index))
    if (areSameNames(names, columns ?? [])) return this.#sequence.addHeader(header?.text)

    this.#sources = columns && sourcesOf(names, columns)
    if (names.length === 0) return this.#sequence.addHeader(rules.namesColumns ? undefined : header?.text)
    const oldNames = header && rules.namesColumns ? rows.valuesIn(header.text) : []
    const cells = names.map((name, index) => {
      const source = this.#sources?.[index]
      return source !== undefined && columns![source] === name ? (oldNames[source] ?? name) : name
    })
    if (rules.namesColumns) this.#labels = names
    this.#sequence.addHeader(rows.patched(header?.text, cells, this.#sources, true))
  }

  #writeRow(cells: readonly Cell[]): void {
    const origin = this.#origins.take()
    const text = origin && origin.line > 0 && typeof origin.text === 'string' ? origin.text : undefined
    this.#rereading.expect([...cells])
    this.#sequence.add(
      this.#rows!.patched(text, cells, this.#sources),
      text === undefined ? undefined : origin!.index,
    )
  }
}

/** Options may trim cells, drop empty ones and read a number by its value, so only what none of them alters counts. */
function filledCellsOf(rows: readonly (readonly Cell[])[]): unknown[][] {
  const essence = (cell: string): unknown => (Number.isFinite(Number(cell)) ? Number(cell) : cell.trim())
  return rows
    .map((cells) => cells.flatMap((cell) => (cell?.trim() ? [essence(cell)] : [])))
    .filter((cells) => cells.length > 0)
}

/** A new name in the place of one that is gone is taken for a renaming. */
function sourcesOf(names: readonly string[], columns: readonly string[]): (number | undefined)[] {
  const places = new Map(columns.map((name, index) => [name, index]))
  const kept = new Set(names)
  return names.map(
    (name, index) =>
      places.get(name) ?? (index < columns.length && !kept.has(columns[index]) ? index : undefined),
  )
}
