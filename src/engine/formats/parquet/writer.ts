/** Writes Parquet. Records wait on disk, a row group at a time, until the last has had its say in the schema. */
import type { Writer, WriterSetup } from '../../model/format.ts'
import { limitsOf } from '../../model/limits.ts'
import { loadPackage } from '../../system/installation.ts'
import { RowSpool } from '../columns/row-spool.ts'
import { excerpt, kindOf } from '../wording.ts'
import { convertOrNull, Shape } from './shape.ts'
import { type Members, snapshotOf, weightOf } from './snapshot.ts'

const GROUP_ROWS = 100_000
const GROUP_WEIGHT = 16 * 2 ** 20
/** Each column costs a slot in every row of a group, whether the row has it or not. */
const GROUP_CELLS = 2 ** 21
const BATCH_ROWS = 1000
const MOST_COLUMNS = 20_000

export function createParquetWriter(setup: WriterSetup): Writer {
  return new ParquetWriter(setup)
}

class ParquetWriter implements Writer {
  readonly #setup: WriterSetup
  readonly #shape = new Shape()
  #held: Members[] = []
  #heldWeight = 0
  #spool: RowSpool<Members> | undefined

  constructor(setup: WriterSetup) {
    this.#setup = setup
  }

  write(record: unknown): void {
    const snapshot = snapshotOf(record, limitsOf(this.#setup.options).maxDepth)
    // As for CSV, an array of objects is a row for each.
    const rows = Array.isArray(snapshot) ? snapshot : [snapshot]
    if (!rows.every((row) => row instanceof Map))
      throw new Error(
        `a row of Parquet must be an object, but this is ${kindOf(record)}; name it, as in '{value: .}'`,
      )
    const { members } = this.#shape
    for (const row of rows) {
      const mayOverflow = members.size + row.size > MOST_COLUMNS
      if (
        mayOverflow &&
        members.size + [...row.keys()].filter((key) => !members.has(key)).length > MOST_COLUMNS
      )
        throw new Error(
          `the records have over ${MOST_COLUMNS} keys between them; make rows of them with entries`,
        )
      this.#shape.observe(row)
      this.#held.push(row)
      this.#heldWeight += weightOf(row)
      if (this.#held.length < BATCH_ROWS && this.#heldWeight < GROUP_WEIGHT / 4) continue
      ;(this.#spool ??= new RowSpool()).add(this.#held)
      this.#held = []
      this.#heldWeight = 0
    }
  }

  async end(): Promise<void> {
    try {
      await this.#writeFile()
    } finally {
      this.#spool?.remove()
    }
  }

  *#batches(): Generator<Members[]> {
    if (this.#spool) yield* this.#spool.batches()
    yield this.#held
  }

  async #writeFile(): Promise<void> {
    const { sink } = this.#setup
    const shape = this.#shape
    // Other readers refuse a file without a column.
    if (shape.members.size === 0)
      for (const name of this.#setup.inputColumns() ?? ['value']) shape.member(name)
    const noteJson = (path: string, reason: string): void =>
      sink.warn({
        kind: `parquet json ${path}`,
        message: `${excerpt(path)} holds ${reason}, so it is written as JSON text; JSON.parse() reads it back`,
      })
    const columns = Array.from(shape.members, ([name, member]) => ({
      name,
      type: member.typeAs(name, name, noteJson),
      data: [] as unknown[],
    }))

    const library = loadPackage<typeof import('hyparquet-writer')>('hyparquet-writer')
    const bytes = new library.ByteWriter()
    const schema = [
      { name: 'root', num_children: columns.length },
      ...columns.flatMap(({ type }) => type.schema),
    ]
    const file = new library.ParquetWriter({ writer: bytes, schema, createdBy: 'pxi' })
    let [rows, weight] = [0, 0]
    const send = (): void => {
      sink.writeBytes(Buffer.from(bytes.buffer, 0, bytes.index))
      bytes.index = 0
    }
    const writeGroup = (): void => {
      const columnData = columns.map(({ name, data }) => ({ name, data: data.splice(0), offsetIndex: false }))
      void file.write({ columnData, rowGroupSize: rows })
      rows = weight = 0
      send()
    }

    for (const batch of this.#batches()) {
      for (const row of batch) {
        for (const { name, type, data } of columns) data.push(convertOrNull(type, row.get(name)))
        weight += weightOf(row)
        if (++rows >= GROUP_ROWS || weight > GROUP_WEIGHT || rows * schema.length > GROUP_CELLS) writeGroup()
      }
      if (!(await sink.drain())) return
    }
    if (rows > 0) writeGroup()
    void file.finish()
    send()
  }
}
