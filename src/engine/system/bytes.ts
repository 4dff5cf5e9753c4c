/** Work on a few bytes at a time, where a call into Node would cost more than the work. */

/** From about this length, Node's own copy makes up for the cost of calling it. */
const LONG_COPY = 512

/** Memory that is read both bytewise and in words. */
export class Bytes {
  readonly buffer: Buffer
  readonly view: DataView

  constructor(buffer: Buffer) {
    this.buffer = buffer
    this.view = new DataView(buffer.buffer, buffer.byteOffset, buffer.length)
  }

  static ofSize(size: number): Bytes {
    return new Bytes(Buffer.allocUnsafeSlow(size))
  }

  /** Itself if it has `size` bytes, or else a larger one that starts with its first `used`. */
  withRoom(size: number, used: number): Bytes {
    if (size <= this.buffer.length) return this
    const larger = Bytes.ofSize(Math.max(size, 2 * this.buffer.length))
    this.buffer.copy(larger.buffer, 0, 0, used)
    return larger
  }
}

/** Gives the position in `target` after the copy. */
export function copyBytes(source: Bytes, start: number, end: number, target: Bytes, at: number): number {
  if (end - start >= LONG_COPY) return at + source.buffer.copy(target.buffer, at, start, end)
  const from = source.view
  const to = target.view
  for (; start + 16 <= end; start += 16, at += 16) {
    to.setInt32(at, from.getInt32(start, true), true)
    to.setInt32(at + 4, from.getInt32(start + 4, true), true)
    to.setInt32(at + 8, from.getInt32(start + 8, true), true)
    to.setInt32(at + 12, from.getInt32(start + 12, true), true)
  }
  for (; start + 4 <= end; start += 4, at += 4) to.setInt32(at, from.getInt32(start, true), true)
  while (start < end) to.setUint8(at++, from.getUint8(start++))
  return at
}

/** Gives the length. Where either side is shared memory, `copy` may move one byte at a time, and `fill` does not. */
export function copyLong(source: Buffer, target: Buffer, at = 0): number {
  if (source.length > 0) target.fill(source, at, at + source.length)
  return source.length
}

/**
 * UTF-8 that stands for a string on its way to the tuned writer, which copies it. Making the string and encoding it
 * again would take several times as long. One such object serves record after record.
 */
export class RawText {
  /** Up to three bytes after the end may be read. */
  bytes: Bytes
  start = 0
  end = 0

  constructor(bytes: Bytes) {
    this.bytes = bytes
  }

  spanning(start: number, end: number): this {
    this.start = start
    this.end = end
    return this
  }

  /** For one whose bytes are its own. `text` must be well-formed. */
  encoding(text: string): this {
    this.bytes = this.bytes.withRoom(3 * `${text}`.length + 3, 0)
    return this.spanning(0, this.bytes.buffer.write(text))
  }

  toString(): string {
    return this.bytes.buffer.toString('utf8', this.start, this.end)
  }
}

/** In UTF-8: any byte of a character but its first. */
export function isContinuationByte(byte: number): boolean {
  return (byte & 0xc0) === 0x80
}
