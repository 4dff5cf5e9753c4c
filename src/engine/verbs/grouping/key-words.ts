/**
 * A key is a list of values, written as 32-bit words. Each value is a head, which holds its kind, and then its data:
 *
 *     "Oban!", 7      5 << 3 | TEXT    Oban    !000    INTEGER    7
 */
import { DATE, DOUBLE, INTEGER, KIND, KIND_BITS, LIST, TEXT, WIDE_TEXT, WORD } from './word-kinds.ts'

export const WORDS = [null, false, true]
/** Keys that are read in order are decoded this many bytes ahead, since each call into Node is slow. */
const DECODED_AHEAD = 4096

export const double = new Float64Array(1)
export const halves = new Int32Array(double.buffer)

export function hashOf(words: Int32Array, start: number, end: number): number {
  let hash = 0
  for (let at = start; at < end; at++) {
    const product = Math.imul(hash ^ words[at], 0x9e3779b1)
    hash = product ^ (product >>> 15)
  }
  return hash
}

/** Gives back the values of keys, from words that no longer change. */
export class KeyReader {
  readonly #words: Int32Array
  readonly #bytes: Buffer
  #at = 0
  #decoded = ''
  #decodedFrom = 0
  #decodeUpTo = 0

  constructor(words: Int32Array) {
    this.#words = words
    this.#bytes = Buffer.from(words.buffer)
  }

  values(start: number, end: number): unknown[] {
    const values: unknown[] = []
    this.#decodeUpTo = 4 * end + (start === this.#at ? DECODED_AHEAD : 0)
    for (this.#at = start; this.#at < end;) values.push(this.#read())
    return values
  }

  #read(): unknown {
    const words = this.#words
    const head = words[this.#at++]
    const length = head >>> KIND_BITS
    const kind = head & KIND
    if (kind === INTEGER) return words[this.#at++]
    if (kind === WORD) return WORDS[length]
    if (kind === LIST) return Array.from({ length }, () => this.#read())
    if (kind === DOUBLE || kind === DATE) {
      halves[0] = words[this.#at++]
      halves[1] = words[this.#at++]
      return kind === DATE ? new Date(double[0]) : double[0]
    }
    const start = 4 * this.#at
    this.#at += (length + 3) >> 2
    if (kind === TEXT) return this.#ascii(start, start + length)
    const text = this.#bytes.toString('utf8', start, start + length)
    // Of identities, only that of a string is read back. The others have their originals.
    return kind === WIDE_TEXT ? text : text.startsWith('"') ? JSON.parse(text) : undefined
  }

  #ascii(start: number, end: number): string {
    if (start < this.#decodedFrom || end > this.#decodedFrom + this.#decoded.length) {
      this.#decodedFrom = start
      this.#decoded = this.#bytes.toString('latin1', start, Math.max(end, this.#decodeUpTo))
    }
    return this.#decoded.substring(start - this.#decodedFrom, end - this.#decodedFrom)
  }
}
