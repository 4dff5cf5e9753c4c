/**
 * From a page's bytes to its stored values, which stay in typed arrays. Whatever runs past the page throws a
 * `RangeError`.
 */
import type { Encoding, SchemaElement } from 'hyparquet'
import { loadPackage } from '../../system/installation.ts'

/** Value `i` lies in `bytes`, from `starts[i]` to `ends[i]`. */
export interface ByteStrings {
  readonly bytes: Buffer
  readonly starts: Int32Array
  readonly ends: Int32Array
}

/** Booleans are 0 or 1. An INT64 is two words of an `Int32Array`, the low one first. */
export type Stored = Int32Array | Float32Array | Float64Array | ByteStrings

const LARGEST_EXPANSION = 256 * 2 ** 20
/** A value may start at the last bit of a byte. */
const WIDEST_IN_ONE_WORD = 25

const WIDTHS: Partial<Record<string, number>> = { INT32: 4, FLOAT: 4, INT64: 8, DOUBLE: 8, INT96: 12 }

export function decodeValues(
  bytes: Buffer,
  count: number,
  encoding: Encoding,
  element: SchemaElement,
): Stored {
  const { type } = element
  const width = WIDTHS[type!] ?? element.type_length ?? 0
  if (encoding === 'PLAIN' || count === 0) return decodePlain(bytes, count, element, width)
  if (encoding === 'RLE' && type === 'BOOLEAN') return decodeRuns(bytes.subarray(4), 1, count)
  if (encoding === 'BYTE_STREAM_SPLIT')
    return decodePlain(joinStreams(bytes, count, width), count, element, width)
  if (encoding === 'DELTA_BINARY_PACKED' && (type === 'INT32' || type === 'INT64'))
    return new Deltas(bytes).take(count, type === 'INT64')
  if (encoding === 'DELTA_LENGTH_BYTE_ARRAY' && type === 'BYTE_ARRAY') return new Deltas(bytes).strings(count)
  if (encoding === 'DELTA_BYTE_ARRAY' && type?.endsWith('BYTE_ARRAY')) return decodePrefixed(bytes, count)
  throw new Error(`it has the encoding ${encoding ?? 'of a later version'}, which pxi lacks`)
}

function decodePlain(bytes: Buffer, count: number, { type }: SchemaElement, width: number): Stored {
  if (type === 'BYTE_ARRAY') return decodeLengthPrefixed(bytes, count)
  if (type === 'BOOLEAN') {
    if (count > 8 * bytes.length) throw new RangeError()
    const bits = new Int32Array(count)
    unpackBits(viewOf(bytes), 0, 1, bits, 0, count)
    return bits
  }
  if (width < 0 || count * width > bytes.length) throw new RangeError()
  if (type === 'INT96' || type === 'FIXED_LEN_BYTE_ARRAY') {
    const bounds = new Int32Array(count + 1).map((_, index) => index * width)
    return { bytes, starts: bounds.subarray(0, count), ends: bounds.subarray(1) }
  }
  const { buffer, byteOffset } = bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes)
  if (type === 'DOUBLE') return new Float64Array(buffer, byteOffset, count)
  if (type === 'FLOAT') return new Float32Array(buffer, byteOffset, count)
  return new Int32Array(buffer, byteOffset, (count * width) / 4)
}

function decodeLengthPrefixed(bytes: Buffer, count: number): ByteStrings {
  if (4 * count > bytes.length) throw new RangeError()
  const [starts, ends] = [new Int32Array(count), new Int32Array(count)]
  for (let index = 0, at = 0; index < count; index++) {
    const length = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)
    starts[index] = at += 4
    ends[index] = at += length
    if (length < 0 || at > bytes.length) throw new RangeError()
  }
  return { bytes, starts, ends }
}

/** Runs of one value, mixed with stretches of values of `width` bits each. Levels and dictionary indexes are so. */
export function decodeRuns(bytes: Buffer, width: number, count: number): Int32Array {
  if (width > 31) throw new RangeError()
  const values = new Int32Array(count)
  const view = viewOf(bytes)
  const mask = 2 ** width - 1
  let at = 0
  for (let filled = 0; filled < count;) {
    let header = 0
    for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
      if (at >= bytes.length || shift > 28) throw new RangeError()
      header |= ((byte = bytes[at++]) & 0x7f) << shift
    }
    const length = header >>> 1
    if (header & 1) {
      const end = Math.min(count, filled + 8 * length)
      if (at + ((end - filled) * width) / 8 > bytes.length) throw new RangeError()
      unpackBits(view, at, width, values, filled, end)
      at += length * width
      filled = end
    } else {
      const size = (width + 7) >> 3
      const value = size === 0 ? 0 : bytes.readUIntLE(at, size) & mask
      if (value !== 0) values.fill(value, filled, filled + length)
      at += size
      filled += length
    }
  }
  return values
}

/** Value `i` is the `width` bits from bit `i * width` on, the lowest first. */
function unpackBits(
  view: DataView,
  from: number,
  width: number,
  into: Int32Array,
  start: number,
  end: number,
): void {
  const mask = (2 ** width - 1) | 0
  const lastWord = width <= WIDEST_IN_ONE_WORD ? view.byteLength - 4 : -1
  let at = from
  let shift = 0
  for (let index = start; index < end; index++) {
    into[index] = (at <= lastWord ? view.getInt32(at, true) >>> shift : bitsAt(view, at, shift)) & mask
    shift += width
    at += shift >> 3
    shift &= 7
  }
}

/** For wide values, and those at the end of the page. */
function bitsAt(view: DataView, at: number, shift: number): number {
  let value = 0
  for (let byte = Math.min(at + 4, view.byteLength - 1); byte >= at; byte--)
    value = 256 * value + view.getUint8(byte)
  return Math.floor(value / 2 ** shift)
}

function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
}

/** The first bytes of all values come first, then the second bytes, and so on. */
function joinStreams(bytes: Buffer, count: number, width: number): Buffer {
  if (count * width > bytes.length) throw new RangeError()
  const joined = Buffer.allocUnsafeSlow(count * width)
  for (let stream = 0; stream < width; stream++)
    for (let index = 0; index < count; index++) joined[index * width + stream] = bytes[stream * count + index]
  return joined
}

/** Each string is the start of the one before, and a suffix. */
function decodePrefixed(page: Buffer, count: number): ByteStrings {
  const deltas = new Deltas(page)
  const prefixes = deltas.take(count, false)
  const suffixes = deltas.strings(count)
  const [starts, ends] = [new Int32Array(count), new Int32Array(count)]
  let [size, length] = [0, 0]
  for (let index = 0; index < count; index++) {
    if (prefixes[index] < 0 || prefixes[index] > length) throw new RangeError()
    length = prefixes[index] + suffixes.ends[index] - suffixes.starts[index]
    starts[index] = size
    ends[index] = size += length
    if (size > LARGEST_EXPANSION) throw new Error('a page of it expands to over 256 MB')
  }
  const bytes = Buffer.allocUnsafe(size)
  for (let index = 0; index < count; index++) {
    if (index > 0) bytes.copyWithin(starts[index], starts[index - 1], starts[index - 1] + prefixes[index])
    page.copy(bytes, starts[index] + prefixes[index], suffixes.starts[index], suffixes.ends[index])
  }
  return { bytes, starts, ends }
}

type DeltaLibrary = typeof import('hyparquet/src/delta.js')
type ThriftLibrary = typeof import('hyparquet/src/thrift.js')

/** A cursor over integers that are stored as differences. */
class Deltas {
  readonly #bytes: Buffer
  readonly #reader: { view: DataView; offset: number }

  constructor(bytes: Buffer) {
    this.#bytes = bytes
    this.#reader = { view: viewOf(bytes), offset: 0 }
  }

  take(count: number, isWide: boolean): Int32Array {
    const { readVarInt } = loadPackage<ThriftLibrary>('hyparquet/src/thrift.js')
    // With blocks of no values, the library would never end.
    const header = { ...this.#reader }
    const [blockSize, miniblocks] = [readVarInt(header), readVarInt(header)]
    if (!(miniblocks > 0 && miniblocks <= blockSize && blockSize <= 2 ** 20 && blockSize % miniblocks === 0))
      throw new RangeError()
    const values = isWide ? new BigInt64Array(count) : new Int32Array(count)
    loadPackage<DeltaLibrary>('hyparquet/src/delta.js').deltaBinaryUnpack(this.#reader, count, values)
    return new Int32Array(values.buffer)
  }

  /** Their lengths, and then all their bytes. */
  strings(count: number): ByteStrings {
    const ends = this.take(count, false)
    const starts = new Int32Array(count)
    for (let index = 0, at = this.#reader.offset; index < count; index++) {
      if (ends[index] < 0 || at + ends[index] > this.#bytes.length) throw new RangeError()
      starts[index] = at
      ends[index] = at += ends[index]
    }
    return { bytes: this.#bytes, starts, ends }
  }
}
