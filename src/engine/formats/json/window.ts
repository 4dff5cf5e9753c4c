const SMALLEST_TO_SHRINK = 4 * 2 ** 20

/** The part of an input that is still needed, in one piece. Offsets count from the start of the input. */
export class ByteWindow {
  bytes: Buffer = Buffer.alloc(0)
  /** The offset of `bytes[0]`. */
  base = 0
  end = 0

  /** Adds bytes at the end. Those before `keepFrom` may be forgotten. */
  append(source: Uint8Array, keepFrom: number): void {
    if (this.end - this.base + source.length > this.bytes.length || keepFrom === this.end) {
      const kept = this.slice(keepFrom, this.end)
      // Room for the kept bytes twice over, so that moving them stays linear.
      const wanted = 2 * kept.length + source.length
      if (wanted > this.bytes.length || this.bytes.length > Math.max(8 * wanted, SMALLEST_TO_SHRINK))
        this.bytes = Buffer.allocUnsafe(wanted + (source.length >>> 2))
      this.bytes.set(kept)
      this.base = keepFrom
    }
    this.bytes.set(source, this.end - this.base)
    this.end += source.length
  }

  /** Forgets everything, and goes on `length` bytes later. */
  jump(length: number): void {
    this.base = this.end += length
  }

  byteAt(offset: number): number | undefined {
    return offset < this.end ? this.bytes[offset - this.base] : undefined
  }

  slice(from: number, to: number): Buffer {
    return this.bytes.subarray(from - this.base, to - this.base)
  }

  text(from: number, to: number): string {
    return this.bytes.toString(undefined, from - this.base, to - this.base)
  }
}
