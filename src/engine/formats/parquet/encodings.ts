/**
 * From a page's bytes to its stored values, which stay in typed arrays. Whatever runs past the page throws a
 * `RangeError`.
 */
import { Deltas } from './deltas.ts'
import type { Element } from './metadata.ts'

/** Value `i` lies in `bytes`, from `starts[i]` to `ends[i]`. */
export interface ByteStrings {
  readonly bytes: Buffer
  readonly starts: Int32Array
  readonly ends: Int32Array
}

/** An INT64 is two words of an `Int32Array`, the low one first. */
export type Stored = Int32Array | Float32Array | Float64Array | ByteStrings

/** Told of memory before it is taken. It throws if that is too much. */
type Spend = (size: number) => void

const WIDTHS: Partial<Record<string, number>> = { INT32: 4, FLOAT: 4, INT64: 8, DOUBLE: 8, INT96: 12 }

export function decodeValues(
  bytes: Buffer,
  count: number,
  encoding: string,
  { type = '', width: fixedWidth = 0 }: Element,
  spend: Spend,
): Stored {
  const width = WIDTHS[type] ?? fixedWidth
  // Plain numbers stay where they are. Everything else takes up to two words for each value.
  if (encoding !== 'PLAIN' || !(type in WIDTHS)) spend(8 * count)
  if (encoding === 'PLAIN' || count === 0) return decodePlain(bytes, count, type, width)
  if (encoding === 'BYTE_STREAM_SPLIT' && width > 0)
    return decodePlain(joinStreams(bytes, count, width), count, type, width)
  if (encoding === 'DELTA_BINARY_PACKED' && (type === 'INT32' || type === 'INT64'))
    return new Deltas(bytes).take(count, type === 'INT64')
  if (encoding === 'DELTA_LENGTH_BYTE_ARRAY' && type === 'BYTE_ARRAY') return decodeLengthsFirst(bytes, count)
  if (encoding === 'DELTA_BYTE_ARRAY' && type.endsWith('BYTE_ARRAY'))
    return decodePrefixed(bytes, count, spend)
  throw new Error(`it has the encoding ${encoding}, which pxi lacks`)
}

function decodePlain(bytes: Buffer, count: number, type: string, width: number): Stored {
  if (type === 'BYTE_ARRAY') return decodeLengthPrefixed(bytes, count)
  if (type === 'BOOLEAN') {
    if (count > 8 * bytes.length) throw new RangeError()
    return new Int32Array(count).map((_, index) => (bytes[index >> 3] >> (index & 7)) & 1)
  }
  if (!(width >= 0 && count * width <= bytes.length)) throw new RangeError()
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

/** The first bytes of all values come first, then the second bytes, and so on. */
function joinStreams(bytes: Buffer, count: number, width: number): Buffer {
  if (count * width > bytes.length) throw new RangeError()
  const joined = Buffer.allocUnsafeSlow(count * width)
  for (let stream = 0; stream < width; stream++)
    for (let index = 0; index < count; index++) joined[index * width + stream] = bytes[stream * count + index]
  return joined
}

/** Each string is the start of the one before, and a suffix. */
function decodePrefixed(page: Buffer, count: number, spend: Spend): ByteStrings {
  spend(12 * count)
  const deltas = new Deltas(page)
  const prefixes = deltas.take(count, false)
  const suffixes = decodeLengthsFirst(page.subarray(deltas.at), count)
  const [starts, ends] = [new Int32Array(count), new Int32Array(count)]
  let [size, length] = [0, 0]
  for (let index = 0; index < count; index++) {
    if (prefixes[index] < 0 || prefixes[index] > length) throw new RangeError()
    length = prefixes[index] + suffixes.ends[index] - suffixes.starts[index]
    starts[index] = size
    ends[index] = size += length
  }
  spend(size)
  const bytes = Buffer.allocUnsafe(size)
  for (let index = 0; index < count; index++) {
    const start = starts[index]
    if (index > 0) copy(bytes, starts[index - 1], starts[index - 1] + prefixes[index], bytes, start)
    copy(suffixes.bytes, suffixes.starts[index], suffixes.ends[index], bytes, start + prefixes[index])
  }
  return { bytes, starts, ends }
}

/** A call into Node pays only for a long stretch. */
function copy(source: Buffer, start: number, end: number, target: Buffer, at: number): void {
  if (end - start > 64) source.copy(target, at, start, end)
  else while (start < end) target[at++] = source[start++]
}

/** Their lengths, and then all their bytes. */
function decodeLengthsFirst(bytes: Buffer, count: number): ByteStrings {
  const deltas = new Deltas(bytes)
  const ends = deltas.take(count, false)
  const starts = new Int32Array(count)
  for (let index = 0, { at } = deltas; index < count; index++) {
    if (ends[index] < 0 || at + ends[index] > bytes.length) throw new RangeError()
    starts[index] = at
    ends[index] = at += ends[index]
  }
  return { bytes, starts, ends }
}
