/**
 * Runs of one value, mixed with stretches of values of `width` bits each. Levels, dictionary indexes and booleans are
 * so. A few bytes can stand for billions of them, so they are decoded only as they are needed.
 */
import { bitsOf } from './deltas.ts'

/** A value may start at the last bit of a byte. */
const WIDEST_IN_ONE_WORD = 25

const scratch = new Int32Array(1024)

export class Runs {
  readonly #bytes: Buffer
  readonly #view: DataView
  readonly #width: number
  readonly #limit: number
  /** Of the next header. */
  #at = 0
  /** What is left of the current run or stretch. */
  #left = 0
  /** In a run its value, and in a stretch -1. */
  #value = -1
  /** Of a stretch's next value. */
  #bit = 0

  /** Bits without a header, as plain booleans are. */
  static ofBits(bytes: Buffer): Runs {
    const runs = new Runs(bytes, 1, 2)
    runs.#at = bytes.length
    runs.#left = 8 * bytes.length
    return runs
  }

  /** Every value must be below `limit`. That, and the end of the bytes, throws a `RangeError`. */
  constructor(bytes: Buffer, width: number, limit: number) {
    if (!(width <= 31)) throw new RangeError()
    this.#bytes = bytes
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
    this.#width = width
    this.#limit = limit
  }

  /** Passes over the next `count` values if one run says that they are all `value`. */
  skipIfAll(value: number, count: number): boolean {
    if (this.#left === 0) this.#readHeader()
    if (this.#value !== value || this.#left < count) return false
    this.#left -= count
    return true
  }

  /** Takes `length` values, and tells how many of them are `value`. */
  count(value: number, length: number): number {
    let count = 0
    while (length > 0) {
      while (this.#left === 0) this.#readHeader()
      const taken = Math.min(length, this.#left, this.#value < 0 ? scratch.length : length)
      if (this.#value < 0) this.#unpack(scratch, 0, taken)
      count += this.#value < 0 ? countIn(scratch, value, 0, taken) : this.#value === value ? taken : 0
      this.#left -= taken
      length -= taken
    }
    return count
  }

  fill(into: Int32Array, count: number): void {
    for (let filled = 0; filled < count;) {
      while (this.#left === 0) this.#readHeader()
      const end = Math.min(count, filled + this.#left)
      this.#left -= end - filled
      if (this.#value < 0) this.#unpack(into, filled, end)
      else if (end - filled > 32) into.fill(this.#value, filled, end)
      else while (filled < end) into[filled++] = this.#value
      filled = end
    }
  }

  #readHeader(): void {
    const view = this.#view
    let header = 0
    for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
      if (shift > 28) throw new RangeError()
      header |= ((byte = view.getUint8(this.#at++)) & 0x7f) << shift
    }
    const length = header >>> 1
    if (header & 1) {
      this.#left = 8 * length
      this.#value = -1
      this.#bit = 8 * this.#at
      this.#at += length * this.#width
      return
    }
    let value = 0
    for (let shift = 0; shift < this.#width; shift += 8) value |= view.getUint8(this.#at++) << shift
    this.#left = length
    this.#value = value & ~(-1 << this.#width)
    if (length > 0 && this.#value >= this.#limit) throw new RangeError()
  }

  /** Value `i` is the `width` bits from bit `i * width` on, the lowest first. */
  #unpack(into: Int32Array, start: number, end: number): void {
    const width = this.#width
    const first = this.#bit
    const last = (this.#bit += (end - start) * width)
    if (last > 8 * this.#bytes.length) throw new RangeError()
    // Values are read by words, where that stays inside the page.
    const wordsEnd = width > WIDEST_IN_ONE_WORD || last >= 2 ** 31 ? 0 : 8 * this.#bytes.length - 32
    const quickEnd = last <= wordsEnd ? end : Math.max(start, start + Math.floor((wordsEnd - first) / width))
    if (!unpackWords(this.#view, first | 0, width, (this.#limit - 1) | 0, into, start | 0, quickEnd | 0))
      throw new RangeError()
    for (let index = quickEnd; index < end; index++)
      if ((into[index] = bitsOf(this.#bytes, first + (index - start) * width, width)) >= this.#limit)
        throw new RangeError()
  }
}

/** False if a value is above `highest`. */
function unpackWords(
  view: DataView,
  bit: number,
  width: number,
  highest: number,
  into: Int32Array,
  start: number,
  end: number,
): boolean {
  const mask = ~(-1 << width)
  let signs = 0
  let index = start
  // Mostly one word holds two values.
  if (2 * width <= WIDEST_IN_ONE_WORD)
    for (; index + 1 < end; index += 2, bit = (bit + 2 * width) | 0) {
      const word = view.getInt32(bit >> 3, true) >> (bit & 7)
      const first = (into[index] = word & mask)
      const second = (into[index + 1] = (word >> width) & mask)
      signs |= (highest - first) | (highest - second)
    }
  for (; index < end; index++, bit = (bit + width) | 0) {
    const value = (into[index] = (view.getInt32(bit >> 3, true) >> (bit & 7)) & mask)
    signs |= highest - value
  }
  return signs >= 0
}

export function countIn(values: Int32Array, value: number, start: number, end: number): number {
  let count = 0
  for (let index = start; index < end; index++) count += Number(values[index] === value)
  return count
}
