import { copyLong } from './bytes.ts'

type Numbers = Int32Array | Float64Array

const NO_WORDS = new Int32Array(0)

/** Memory for copies of arrays that are needed only briefly. Fresh memory would cost a fault for each page. */
export class Room {
  /** The first byte that is free. */
  at: number

  readonly #buffer: ArrayBufferLike
  readonly #limit: number

  constructor(buffer: ArrayBufferLike = new ArrayBuffer(0), at = 0, limit = buffer.byteLength) {
    this.#buffer = buffer
    this.at = at
    this.#limit = limit
  }

  /** An array of this kind, with any contents. One that does not fit here gets memory of its own. */
  array<Items extends Numbers>(like: Items, length: number): Items {
    const Kind = like.constructor as new (
      buffer: ArrayBufferLike | number,
      at?: number,
      length?: number,
    ) => Items
    const start = (this.at + 7) & ~7
    const end = start + length * like.BYTES_PER_ELEMENT
    if (end > this.#limit) return new Kind(length)
    this.at = end
    return new Kind(this.#buffer, start, length)
  }

  /** A copy of these bytes. */
  copyBytes(bytes: Buffer): Buffer {
    const { buffer, byteOffset } = this.array(NO_WORDS, Math.ceil(bytes.length / 4))
    const copy = Buffer.from(buffer, byteOffset, bytes.length)
    copyLong(bytes, copy)
    return copy
  }

  /** A copy of the first `length` items. */
  copy<Items extends Numbers>(items: Items, length: number): Items {
    const copy = this.array(items, length)
    copy.set(items.subarray(0, length))
    return copy
  }
}
