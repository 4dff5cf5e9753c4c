import fs from 'node:fs'
import { IoError } from '../../system/errors.ts'
import { reasonOf } from '../../system/system-error.ts'
import { createScratchFile } from '../../system/temporary.ts'

/** Batches of rows in a private temporary file while their header is not settled. */
export class RowSpool<Row> {
  readonly #v8 = process.getBuiltinModule('node:v8')
  readonly #file = createScratchFile('columns')
  readonly #batchSizes: number[] = []

  add(batch: readonly Row[]): void {
    const bytes = this.#v8.serialize(batch)
    try {
      fs.writeFileSync(this.#file.fd, bytes)
    } catch (error) {
      const advice = 'set TMPDIR to a folder with more room'
      throw new IoError(
        `the rows that wait for the header cannot be kept in a temporary file: ${reasonOf(error)}; ${advice}`,
      )
    }
    this.#batchSizes.push(bytes.length)
  }

  *batches(): Generator<Row[]> {
    let position = 0
    for (const size of this.#batchSizes) {
      const bytes = Buffer.allocUnsafe(size)
      fs.readSync(this.#file.fd, bytes, 0, size, position)
      position += size
      yield this.#v8.deserialize(bytes) as Row[]
    }
  }

  remove(): void {
    this.#file.remove()
  }
}
