/** Sorted runs, in memory or one after another in a temporary file, and a cursor that walks one. */
import fs from 'node:fs'
import type { Shift } from '../../model/sorting.ts'
import { Bytes, copyLong } from '../../system/bytes.ts'
import { createScratchFile } from '../../system/temporary.ts'
import { endOf } from './entries.ts'
import { HEADER_SIZE } from './entry-layout.ts'

/** Small, since thousands of runs may be read at once. */
const READ_SIZE = 2 ** 15
const NO_BYTES = Bytes.ofSize(0)

export interface Run {
  readonly store: Buffer | RunFile
  readonly from: number
  readonly to: number
  readonly shift?: Shift
}

/** Gives how many bytes it has read, which is 0 only at the run's end. `position` counts from the run's start. */
export function readRun(
  { store, from, to }: Run,
  position: number,
  into: Buffer,
  at: number,
  end: number,
): number {
  const length = Math.min(end - at, to - from - position)
  if (length === 0) return 0
  return store instanceof RunFile
    ? store.read(into, at, length, from + position)
    : copyLong(store.subarray(from + position, from + position + length), into, at)
}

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

  readonly run: Run
  #filled: number
  /** How much of the run has been read. */
  #position: number

  /** It stands before the first entry. */
  constructor(run: Run) {
    this.run = run
    this.bytes = run.store instanceof RunFile ? NO_BYTES : new Bytes(run.store)
    this.#filled = this.#position = this.bytes.buffer.length
  }

  /** False at the end of the run. */
  advance(): boolean {
    this.start = this.end
    if (this.start === this.#filled && this.#position === this.run.to - this.run.from) return false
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
      const read = readRun(this.run, this.#position, buffer, this.#filled, buffer.length)
      this.#filled += read
      this.#position += read
    }
  }
}
