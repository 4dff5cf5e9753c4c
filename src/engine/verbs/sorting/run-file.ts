/**
 * Sorted runs, one after another in a temporary file. An entry is the same bytes there as in memory: the lengths
 * of its packed key and its packed body, as 32-bit integers, and then those two in UTF-8.
 */
import fs from 'node:fs'
import { createScratchFile } from '../../system/temporary.ts'
import type { SortKey } from '../../values/order.ts'
import { unpack } from '../../values/pack.ts'

const HEADER_BYTES = 8
const BUFFER_BYTES = 2 ** 18

/** The bytes of an entry that was read from a run are overwritten when that run's next is taken. */
export interface Entry {
  readonly key: SortKey
  readonly bytes: Buffer
  readonly start: number
  readonly end: number
}

export function mostBytesFor(keyText: string, bodyText: string): number {
  const length = keyText.length + bodyText.length
  // Measuring takes time, which only pays where three bytes for each code unit would waste much.
  return (
    HEADER_BYTES + (length < 4096 ? 3 * length : Buffer.byteLength(keyText) + Buffer.byteLength(bodyText))
  )
}

/** Gives the entry's end. */
export function writeEntry(bytes: Buffer, start: number, keyText: string, bodyText: string): number {
  const keyBytes = bytes.write(keyText, start + HEADER_BYTES)
  const bodyBytes = bytes.write(bodyText, start + HEADER_BYTES + keyBytes)
  bytes.writeUInt32LE(keyBytes, start)
  bytes.writeUInt32LE(bodyBytes, start + 4)
  return start + HEADER_BYTES + keyBytes + bodyBytes
}

export function bodyOf({ bytes, start, end }: Entry): string {
  return bytes.toString('utf8', start + HEADER_BYTES + bytes.readUInt32LE(start), end)
}

export class RunFile {
  readonly #file = createScratchFile('sort')
  /** Where each run starts, and last where the file ends. */
  readonly #bounds = [0]
  #size = 0

  addRun(entries: Iterable<Entry>): void {
    const buffer = Buffer.allocUnsafe(BUFFER_BYTES)
    let used = 0
    for (const { bytes, start, end } of entries) {
      if (used + end - start > buffer.length) {
        this.#append(buffer, 0, used)
        used = 0
      }
      if (end - start > buffer.length) this.#append(bytes, start, end)
      else used += bytes.copy(buffer, used, start, end)
    }
    this.#append(buffer, 0, used)
    this.#bounds.push(this.#size)
  }

  #append(bytes: Buffer, start: number, end: number): void {
    for (let at = start; at < end;) {
      const written = fs.writeSync(this.#file.fd, bytes, at, end - at, this.#size)
      at += written
      this.#size += written
    }
  }

  /** A run takes no memory before its first entry is asked for. */
  readRuns(): Iterator<Entry>[] {
    return this.#bounds.slice(1).map((end, run) => readEntries(this.#file.fd, this.#bounds[run], end))
  }

  remove(): void {
    this.#file.remove()
  }
}

function* readEntries(fd: number, from: number, to: number): Generator<Entry> {
  let bytes = Buffer.allocUnsafe(0)
  let position = from
  let start = 0
  let filled = 0

  /** Reads on until `length` bytes lie at `start`. */
  const need = (length: number): void => {
    if (filled - start >= length) return
    const target = length > bytes.length ? Buffer.allocUnsafe(Math.max(length, BUFFER_BYTES)) : bytes
    filled = bytes.copy(target, 0, start, filled)
    bytes = target
    start = 0
    while (filled < length) {
      const read = fs.readSync(fd, bytes, filled, Math.min(bytes.length - filled, to - position), position)
      if (read === 0) throw new Error('it was cut short')
      filled += read
      position += read
    }
  }

  while (start < filled || position < to) {
    need(HEADER_BYTES)
    const keyEnd = HEADER_BYTES + bytes.readUInt32LE(start)
    const length = keyEnd + bytes.readUInt32LE(start + 4)
    need(length)
    const key = unpack(bytes.toString('utf8', start + HEADER_BYTES, start + keyEnd)) as SortKey
    yield { key, bytes, start, end: start + length }
    start += length
  }
}
