import { Bytes, copyBytes } from '../../../system/bytes.ts'
import { writeUtf8 } from '../../../values/scalar-bytes.ts'

/** From about this length, Node's own encoder makes up for the cost of calling it. */
const LONG_TEXT = 48

/** Bytes that grow at their end. Numbers are little-endian. */
export class ByteList {
  bytes = Bytes.ofSize(16)
  length = 0

  /** Lasts until more is added. */
  get content(): Buffer {
    return this.bytes.buffer.subarray(0, this.length)
  }

  /** Adds so many bytes, to be filled in, and gives the place of the first. */
  extend(count: number): number {
    const at = this.length
    if ((this.length = at + count) > this.bytes.buffer.length)
      this.bytes = this.bytes.withRoom(this.length, at)
    return at
  }

  byte(value: number): void {
    const at = this.extend(1)
    this.bytes.buffer[at] = value
  }

  int32(value: number): void {
    const at = this.extend(4)
    this.bytes.view.setInt32(at, value, true)
  }

  double(value: number): void {
    const at = this.extend(8)
    this.bytes.view.setFloat64(at, value, true)
  }

  /** Seven bits to a byte, the lowest first. */
  varint(value: number): void {
    for (; value >= 0x80; value = Math.floor(value / 128)) this.byte((value % 128) | 0x80)
    this.byte(value)
  }

  /** UTF-8, after its length in four bytes. */
  text(text: string): void {
    const isLong = text.length >= LONG_TEXT
    const start = this.extend(4 + (isLong ? Buffer.byteLength(text) : 3 * text.length)) + 4
    const { buffer, view } = this.bytes
    this.length = isLong ? start + buffer.write(text, start) : writeUtf8(buffer, start, text)
    view.setInt32(start - 4, this.length - start, true)
  }

  copy(source: Bytes, start: number, end: number): void {
    const at = this.extend(end - start)
    copyBytes(source, start, end, this.bytes, at)
  }

  append(bytes: Uint8Array): void {
    const at = this.extend(bytes.length)
    this.bytes.buffer.set(bytes, at)
  }
}
