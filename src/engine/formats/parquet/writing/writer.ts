/** Writes Parquet. Records wait on a tape, most of it on disk, until the last has had its say in the schema. */
import type { Writer, WriterSetup } from '../../../model/format.ts'
import { limitsOf } from '../../../model/limits.ts'
import { Bytes } from '../../../system/bytes.ts'
import { RowSpool } from '../../columns/row-spool.ts'
import { excerpt, kindOf } from '../../wording.ts'
import { ParquetFile } from './file.ts'
import { Shape } from './shape.ts'
import { shredderOf } from './shredding.ts'
import { ARRAY, type Cursor, END, OBJECT, Tape } from './tape.ts'

const GROUP_ROWS = 100_000
/** Of the tape. */
const GROUP_SIZE = 16 * 2 ** 20
/** Each column costs an entry in every row of a group, whether the row has it or not. */
const GROUP_CELLS = 2 ** 24
const HELD_SIZE = 2 ** 20
const MOST_COLUMNS = 20_000

export function createParquetWriter(setup: WriterSetup): Writer {
  return new ParquetWriter(setup)
}

class ParquetWriter implements Writer {
  readonly #setup: WriterSetup
  readonly #shape = new Shape()
  readonly #tape: Tape
  #spool: RowSpool<Buffer> | undefined

  constructor(setup: WriterSetup) {
    this.#setup = setup
    this.#tape = new Tape(limitsOf(setup.options).maxDepth)
  }

  write(record: unknown): void {
    const { list } = this.#tape
    const start = list.length
    try {
      this.#tape.add(record)
      this.#checkRows(this.#tape.cursor(list.bytes, start), record)
    } catch (error) {
      list.length = start
      throw error
    }
    for (const tape = this.#tape.cursor(list.bytes, start); toNextRow(tape, list.length);)
      this.#shape.observe(tape)
    if (list.length < HELD_SIZE) return
    ;(this.#spool ??= new RowSpool()).add([list.content])
    list.length = 0
  }

  async end(): Promise<void> {
    try {
      await this.#writeFile()
    } finally {
      this.#spool?.remove()
    }
  }

  /** As for CSV, an array of objects is a row for each. */
  #checkRows(tape: Cursor, record: unknown): void {
    const { members } = this.#shape
    const end = this.#tape.list.length
    // A key and its value take at least four bytes.
    const mayOverflow = members.size + (end - tape.at) / 4 > MOST_COLUMNS
    if (!mayOverflow && tape.takes(OBJECT)) return
    const newKeys = new Set<string>()
    for (const rowsEnd = tape.takes(ARRAY) ? end - 1 : end; tape.at < rowsEnd;) {
      if (!tape.takes(OBJECT))
        throw new Error(
          `a row of Parquet must be an object, but this is ${kindOf(record)}; name it, as in '{value: .}'`,
        )
      for (; !tape.takes(END); tape.skipData(tape.tag())) {
        const key = tape.key()
        if (!members.has(key)) newKeys.add(key)
      }
    }
    if (members.size + newKeys.size > MOST_COLUMNS)
      throw new Error(
        `the records have over ${MOST_COLUMNS} keys between them; make rows of them with entries`,
      )
  }

  *#pieces(): Generator<Buffer> {
    for (const [piece] of this.#spool?.batches() ?? []) yield piece
    yield this.#tape.list.content
  }

  async #writeFile(): Promise<void> {
    const { sink } = this.#setup
    const shape = this.#shape
    // Other readers refuse a file without a column.
    if (shape.members.size === 0)
      for (const name of this.#setup.inputColumns() ?? ['value']) shape.member(name)
    const members = shape.memberTypes('', (path, reason) =>
      sink.warn({
        kind: `parquet json ${path}`,
        message: `${excerpt(path)} holds ${reason}, so it is written as JSON text; JSON.parse() reads it back`,
      }),
    )
    const shredder = shredderOf({ members })
    const { leaves } = shredder
    const file = new ParquetFile((bytes) => sink.writeBytes(bytes))
    const mostRows = Math.min(GROUP_ROWS, GROUP_CELLS / leaves.length)
    let [rows, size] = [0, 0]
    function writeGroup(): void {
      file.addRowGroup(leaves, rows)
      for (const leaf of leaves) leaf.clear()
      rows = size = 0
    }

    for (const piece of this.#pieces()) {
      for (const tape = this.#tape.cursor(new Bytes(piece), 0); toNextRow(tape, piece.length);) {
        const start = tape.at
        shredder.take(tape, 0)
        size += tape.at - start
        if (++rows >= mostRows || size > GROUP_SIZE) writeGroup()
      }
      if (!(await sink.drain())) return
    }
    if (rows > 0) writeGroup()
    file.end(members, leaves.length)
  }
}

/** Passes over the tags of the arrays that hold rows. False at the end. */
function toNextRow(tape: Cursor, end: number): boolean {
  while (tape.at < end && (tape.takes(ARRAY) || tape.takes(END)));
  return tape.at < end
}
