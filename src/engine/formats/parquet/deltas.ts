/**
 * Integers that are stored as differences. Each block gives its least difference, and then for each of its miniblocks
 * by how much every difference exceeds that, in as few bits as they need. Sums wrap around, in two words of 32 bits.
 */

export class Deltas {
  /** After `take`, the first byte behind the integers. */
  at = 0
  readonly #bytes: Buffer
  /** The high word of the number that was last read. */
  #high = 0

  constructor(bytes: Buffer) {
    this.#bytes = bytes
  }

  /** Wide values take two words each, the low one first. Throws a `RangeError` for damage. */
  take(count: number, isWide: boolean): Int32Array {
    const bytes = this.#bytes
    const [blockLength, miniblocks, total] = [this.#unsigned(), this.#unsigned(), this.#unsigned()]
    const length = blockLength / miniblocks
    if (!(length > 0 && length % 8 === 0 && total >= count)) throw new RangeError()
    const values = new Int32Array(isWide ? 2 * count : count)
    let low = this.#signed()
    let high = this.#high
    if (isWide) values.set([low, high])
    else values[0] = low

    for (let index = 1; index < count;) {
      const leastLow = this.#signed() >>> 0
      const leastHigh = this.#high
      const widths = bytes.subarray(this.at, (this.at += miniblocks))
      for (let miniblock = 0; miniblock < miniblocks && index < count; miniblock++) {
        const width = widths[miniblock]
        const end = Math.min(count, index + length)
        let bit = 8 * this.at
        if (!(width <= 64 && bit + (end - index) * width <= 8 * bytes.length)) throw new RangeError()
        this.at += (length * width) / 8
        for (; index < end; index++, bit += width) {
          const sum = (low >>> 0) + leastLow + bitsOf(bytes, bit, Math.min(width, 32))
          low = sum | 0
          if (!isWide) values[index] = low
          else {
            const upper = width > 32 ? bitsOf(bytes, bit + 32, width - 32) : 0
            high = (high + leastHigh + upper + Math.floor(sum / 2 ** 32)) | 0
            values[2 * index] = low
            values[2 * index + 1] = high
          }
        }
      }
    }
    return values
  }

  /** Gives the low word. */
  #unsigned(): number {
    let low = 0
    this.#high = 0
    for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
      if (shift > 63 || this.at >= this.#bytes.length) throw new RangeError()
      const bits = (byte = this.#bytes[this.at++]) & 0x7f
      if (shift < 32) low |= bits << shift
      if (shift >= 28) this.#high |= shift === 28 ? bits >> 4 : bits << (shift - 32)
    }
    return low >>> 0
  }

  #signed(): number {
    const zigzag = this.#unsigned()
    const sign = -(zigzag & 1)
    const low = ((zigzag >>> 1) | (this.#high << 31)) ^ sign
    this.#high = (this.#high >>> 1) ^ sign
    return low
  }
}

/** Up to 32 bits, the lowest first. */
export function bitsOf(bytes: Buffer, bit: number, width: number): number {
  const shift = bit & 7
  let at = (bit - shift) / 8
  if (width === 0) return 0
  let value = bytes[at] >> shift
  for (let have = 8 - shift; have < width; have += 8) value |= bytes[++at] << have
  return (value << (32 - width)) >>> (32 - width)
}
