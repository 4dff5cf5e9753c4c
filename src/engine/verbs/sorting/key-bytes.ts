/**
 * A sort key as bytes that compare, one by one, just as `compareKeys` compares the keys. No key's bytes begin with
 * another's. A tag for the kind comes first, and in a descending sort all bits after it are flipped.
 *
 *     2.5          NUMBER c0 04 00 00 00 00 00 00 EXACT    the double, with its sign bit flipped
 *     "ab"         TEXT 62 63 00                           each UTF-16 unit plus one, then a zero
 *     [true, null] LIST BOOLEAN 01 MISSING END
 */
import { copyBytes, type Bytes } from '../../system/bytes.ts'
import { DESCENDING, type Direction, type SortKey } from '../../values/order.ts'

const ASCENDING_TAGS = { end: 0, number: 1, emptyText: 2, text: 3, boolean: 4, list: 5, missing: 6 }
const DESCENDING_TAGS = { list: 0, boolean: 1, text: 2, number: 3, emptyText: 4, missing: 5, end: 6 }

// How a BigInt lies to the double that is nearest to it.
const BELOW = 0
const EXACT = 1
const ABOVE = 2

const { charCodeAt } = String.prototype

const double = new DataView(new ArrayBuffer(8))

/** A key that is bytes already. */
export class WrittenKey {
  readonly bytes: Bytes
  readonly start: number
  readonly end: number

  constructor(bytes: Bytes, start: number, end: number) {
    this.bytes = bytes
    this.start = start
    this.end = end
  }
}

export function mostKeyBytes(key: SortKey | WrittenKey): number {
  if (typeof key === 'string') return 3 * key.length + 2
  if (typeof key === 'bigint') return 16 + key.toString(16).length
  if (typeof key !== 'object' || key === null) return 10
  if (key instanceof WrittenKey) return key.end - key.start
  let sum = 2
  for (const item of key) sum += mostKeyBytes(item)
  return sum
}

/** Gives the position after the key. */
export function writeKey(bytes: Bytes, at: number, key: SortKey | WrittenKey, direction: Direction): number {
  const { buffer } = bytes
  const tags = direction === DESCENDING ? DESCENDING_TAGS : ASCENDING_TAGS
  const flip = direction === DESCENDING ? -1 : 0
  if (typeof key === 'number') {
    buffer[at] = tags.number
    writeDouble(bytes.view, at + 1, key, flip)
    buffer[at + 9] = EXACT ^ flip
    return at + 10
  }
  if (typeof key === 'string') {
    buffer[at] = key === '' ? tags.emptyText : tags.text
    return key === '' ? at + 1 : writeText(buffer, at + 1, key, flip)
  }
  if (typeof key === 'bigint') {
    buffer[at] = tags.number
    return writeBigInt(bytes, at + 1, key, flip)
  }
  if (key instanceof WrittenKey) return copyBytes(key.bytes, key.start, key.end, bytes, at)
  buffer[at++] = key === null ? tags.missing : typeof key === 'boolean' ? tags.boolean : tags.list
  if (key === null) return at
  if (typeof key !== 'boolean') for (const item of key) at = writeKey(bytes, at, item, direction)
  buffer[at] = typeof key === 'boolean' ? Number(key) ^ flip : tags.end
  return at + 1
}

/** The number that is the key at `at`, or NaN if it is anything else. */
export function numberIn(view: DataView, at: number, direction: Direction): number {
  const tags = direction === DESCENDING ? DESCENDING_TAGS : ASCENDING_TAGS
  const flip = direction === DESCENDING ? -1 : 0
  if (view.getUint8(at) !== tags.number || (view.getInt8(at + 9) ^ flip) !== EXACT) return NaN
  const high = view.getInt32(at + 1) ^ flip
  const sign = ~high >> 31
  double.setInt32(0, high ^ (sign | 0x80000000))
  double.setInt32(4, view.getInt32(at + 5) ^ flip ^ sign)
  return double.getFloat64(0)
}

function writeDouble(view: DataView, at: number, number: number, flip: number): void {
  // Adding zero turns -0 into 0.
  view.setFloat64(at, number + 0)
  const sign = view.getInt32(at) >> 31
  view.setInt32(at, view.getInt32(at) ^ (sign | 0x80000000) ^ flip)
  view.setInt32(at + 4, view.getInt32(at + 4) ^ sign ^ flip)
}

/** The nearest double, and then how far the integer is from it, in hexadecimal digits after their count. */
function writeBigInt({ buffer, view }: Bytes, at: number, integer: bigint, flip: number): number {
  const nearest = Math.max(-Number.MAX_VALUE, Math.min(Number(integer), Number.MAX_VALUE))
  const distance = integer - BigInt(nearest)
  writeDouble(view, at, nearest, flip)
  buffer[at + 8] = (distance < 0n ? BELOW : distance > 0n ? ABOVE : EXACT) ^ flip
  if (distance === 0n) return at + 9
  const digits = (distance < 0n ? -distance : distance).toString(16)
  const digitFlip = distance < 0n ? ~flip : flip
  view.setInt32(at + 9, digits.length ^ digitFlip)
  return writeText(buffer, at + 13, digits, digitFlip)
}

/** One, two or three bytes for each unit, with first bytes that rise with its size. */
function writeText(buffer: Buffer, at: number, text: string, flip: number): number {
  for (let index = 0, { length } = text; index < length; index++) {
    const unit = charCodeAt.call(text, index) + 1
    if (unit >= 0x4000) buffer[at++] = (0xc0 | (unit >> 16)) ^ flip
    if (unit >= 0x80) buffer[at++] = (unit >= 0x4000 ? unit >> 8 : 0x80 | (unit >> 8)) ^ flip
    buffer[at++] = unit ^ flip
  }
  buffer[at] = flip
  return at + 1
}
