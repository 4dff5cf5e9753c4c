import type { ReaderSetup, RecordSink } from '../../model/format.ts'
import type { Fields } from '../../values/layout.ts'
import { type CellTyper, cellTyperFor } from '../cell-numbers.ts'
import { uniqueNames } from '../unique-names.ts'
import { objectMaker } from './object-maker.ts'

/** Gives a sink the rows under one header of a table that was made for people. */
export class NamedRows {
  readonly width: number
  readonly #sink: RecordSink
  readonly #typed: CellTyper | undefined
  /** Absent under a header without any name, whose rows are arrays. */
  readonly #objectOf: ((cells: readonly string[]) => Fields) | undefined

  constructor({ sink, options }: ReaderSetup, names: readonly string[], text: string | undefined) {
    this.width = names.length
    this.#sink = sink
    this.#typed = cellTyperFor(options)
    if (names.every((name) => name === '')) return
    const columns = uniqueNames(names)
    this.#objectOf = objectMaker(columns)
    sink.header(columns, text)
  }

  /** A short row is filled up with empty cells. */
  add(cells: string[], line: number, text: string): void {
    while (cells.length < this.width) cells.push('')
    const record = this.#objectOf?.(cells) ?? cells
    this.#sink.record(this.#typed ? this.#typed(record) : record, line, text)
  }
}
