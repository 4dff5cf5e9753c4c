/** Sorted runs, in memory or one after another in a temporary file, and a cursor that walks one. */
import fs from 'node:fs'
import { Bytes } from '../../system/bytes.ts'
import { createScratchFile } from '../../system/temporary.ts'
import { endOf, HEADER_SIZE } from './entries.ts'

/** Small, since thousands of runs may be read at once. */
const READ_SIZE = 2 ** 15
const NO_BYTES = Bytes.ofSize(0)

export type Run = Buffer | { readonly file: RunFile; readonly from: number; readonly to: number }

export class RunFile {
  size = 0
  readonly #file = createScratchFile('sort')

  append(bytes: Buffer): void {
    for (let at = 0; at < bytes.length;) {
      const written = fs.writeSync(this.#file.fd, bytes, at, bytes.length - at, this.size)
      at += written
      this.size += written
    }
  }

  read(into: Buffer, at: number, length: number, position: number): number {
    const read = fs.readSync(this.#file.fd, into, at, length, position)
    if (read === 0) throw new Error('it was cut short')
    return read
  }

  remove(): void {
    this.#file.remove()
  }
}

export class Cursor {
  /** The entry lies here from `start` to `end`, until the cursor moves. */
  bytes: Bytes
  start = 0
  end = 0

  #filled: number
  readonly #file: RunFile | undefined
  #position = 0
  readonly #last: number = 0

  /** It stands before the first entry. */
  constructor(run: Run) {
    this.bytes = 'file' in run ? NO_BYTES : new Bytes(run)
    this.#filled = this.bytes.buffer.length
    if (!('file' in run)) return
    this.#file = run.file
    this.#position = run.from
    this.#last = run.to
  }

  /** False at the end of the run. */
  advance(): boolean {
    this.start = this.end
    if (this.start === this.#filled && this.#position === this.#last) return false
    if (this.start + HEADER_SIZE > this.#filled) this.#readOn(HEADER_SIZE)
    const length = endOf(this.bytes.view, this.start) - this.start
    if (this.start + length > this.#filled) this.#readOn(length)
    this.end = this.start + length
    return true
  }

  /** Reads until `length` bytes lie at `start`. */
  #readOn(length: number): void {
    const old = this.bytes.buffer
    if (length > old.length) this.bytes = Bytes.ofSize(Math.max(length, READ_SIZE))
    const { buffer } = this.bytes
    this.#filled = old.copy(buffer, 0, this.start, this.#filled)
    this.start = 0
    while (this.#filled < length) {
      const wanted = Math.min(buffer.length - this.#filled, this.#last - this.#position)
      const read = this.#file!.read(buffer, this.#filled, wanted, this.#position)
      this.#filled += read
      this.#position += read
    }
  }
}
