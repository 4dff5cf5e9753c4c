/** Makes the pages of one column of one row group: perhaps a dictionary, and one page of entries. */
import type { Bytes } from '../../../system/bytes.ts'
import { ByteList } from './byte-list.ts'
import type { LeafType } from './leaf-types.ts'
import type { Leaf } from './shredding.ts'

const LARGEST_DICTIONARY = 2 ** 20
const MOST_DICTIONARY_VALUES = 2 ** 15
const LONGEST_EXTREME = 256

export interface EncodedColumn {
  readonly dictionary: Values | undefined
  readonly page: Buffer
  /** The least and the greatest value, by which other readers pass over row groups. */
  readonly extremes: readonly [Buffer, Buffer] | undefined
}

interface Values {
  readonly values: ByteList
  readonly count: number
}

export function encodeColumn(leaf: Leaf): EncodedColumn {
  const { type, position } = leaf
  const page = new ByteList()
  if (position.repetition > 0) writeLevels(page, leaf.repetitions.content, position.repetition)
  writeLevels(page, leaf.definitions.content, position.definition)
  const dictionary = type.physical === 'BOOLEAN' ? undefined : dictionaryOf(leaf)
  if (dictionary) {
    const width = widthOf(Math.max(1, dictionary.count - 1))
    page.byte(width)
    writeRuns(page, dictionary.indexes, width)
  } else if (type.physical === 'BOOLEAN') writeBits(page, leaf.values.content, 0, leaf.count, 1)
  else page.append(leaf.values.content)
  return { dictionary, page: page.content, extremes: extremesOf(dictionary ?? leaf, type) }
}

const widthOf = (highest: number): number => 32 - Math.clz32(highest)

const sizeAt = ({ view }: Bytes, at: number, { width }: LeafType): number =>
  width ?? 4 + view.getInt32(at, true)

/** Nothing unless the values are few, and come twice each on average. */
function dictionaryOf({
  values: { bytes },
  count: total,
  type,
}: Leaf): (Values & { indexes: Uint16Array }) | undefined {
  const most = Math.min(total >> 1, MOST_DICTIONARY_VALUES)
  if (most === 0) return undefined
  const { buffer, view } = bytes
  const values = new ByteList()
  const indexes = new Uint16Array(total)
  /** By index: where the value first stood. */
  const firsts = new Int32Array(most)
  /** Each holds an index plus one. */
  const slots = new Uint16Array(2 << widthOf(most))
  const mask = slots.length - 1
  const isSame = (left: number, right: number, size: number): boolean => {
    let at = 0
    while (at + 4 <= size && view.getInt32(left + at) === view.getInt32(right + at)) at += 4
    while (at < size && buffer[left + at] === buffer[right + at]) at++
    return at === size
  }
  let count = 0
  for (let row = 0, at = 0; row < total; row++) {
    const size = sizeAt(bytes, at, type)
    let slot = hashOf(view, at, at + size) & mask
    while (slots[slot] !== 0 && !isSame(firsts[slots[slot] - 1], at, size)) slot = (slot + 1) & mask
    if (slots[slot] === 0) {
      if (count === most || values.length + size > LARGEST_DICTIONARY) return undefined
      firsts[count] = at
      slots[slot] = ++count
      values.copy(bytes, at, at + size)
    }
    indexes[row] = slots[slot] - 1
    at += size
  }
  return { values, count, indexes }
}

/** Every value has at least four bytes, so its last word may overlap the one before. */
function hashOf(view: DataView, start: number, end: number): number {
  let hash = 0
  for (let at = start; at < end; at += 4) {
    hash = Math.imul(hash ^ view.getInt32(Math.min(at, end - 4), true), 0x9e3779b1)
    hash ^= hash >>> 15
  }
  return Math.imul(hash, 0x85ebca6b) >>> 12
}

function extremesOf({ values: { bytes }, count }: Values, type: LeafType): [Buffer, Buffer] | undefined {
  const { compare, width } = type
  if (!compare || count === 0) return undefined
  let [least, greatest] = [0, 0]
  for (let index = 0, at = 0; index < count; index++, at += sizeAt(bytes, at, type)) {
    const order = compare(bytes, at, least)
    if (Number.isNaN(order)) return undefined
    if (order < 0) least = at
    else if (compare(bytes, at, greatest) > 0) greatest = at
  }
  const valueAt = (at: number, zero: number): Buffer => {
    const value = Buffer.from(bytes.buffer.subarray(width ? at : at + 4, at + sizeAt(bytes, at, type)))
    // The format asks for the zeros of both signs to lie within the range.
    if (type.physical === 'DOUBLE' && value.readDoubleLE() === 0) value.writeDoubleLE(zero)
    return value
  }
  const areShort = [least, greatest].every((at) => sizeAt(bytes, at, type) <= LONGEST_EXTREME)
  return areShort ? [valueAt(least, -0), valueAt(greatest, 0)] : undefined
}

function writeLevels(page: ByteList, levels: Uint8Array, highest: number): void {
  const start = page.extend(4) + 4
  writeRuns(page, levels, widthOf(highest))
  page.bytes.view.setInt32(start - 4, page.length - start, true)
}

/** What `../runs.ts` reads. A stretch holds whole groups of eight, so a run can begin only behind one. */
function writeRuns(page: ByteList, values: Uint8Array | Uint16Array, width: number): void {
  const { length } = values
  let pending = 0
  function writeStretch(end: number): void {
    if (end === pending) return
    const groups = Math.ceil((end - pending) / 8)
    page.varint(2 * groups + 1)
    const paddedEnd = page.length + groups * width
    writeBits(page, values, pending, end, width)
    while (page.length < paddedEnd) page.byte(0)
  }
  for (let at = 0; at < length;) {
    let end = at + 1
    while (end < length && values[end] === values[at]) end++
    if (end - at < 16) {
      at += 8
      continue
    }
    writeStretch(at)
    page.varint(2 * (end - at))
    for (let shift = 0; shift < width; shift += 8) page.byte(values[at] >> shift)
    pending = at = end
  }
  writeStretch(length)
}

function writeBits(
  page: ByteList,
  values: ArrayLike<number>,
  start: number,
  end: number,
  width: number,
): void {
  let at = page.extend(Math.ceil(((end - start) * width) / 8))
  const { buffer } = page.bytes
  let bits = 0
  let held = 0
  for (let index = start; index < end; index++) {
    bits |= values[index] << held
    for (held += width; held >= 8; held -= 8, bits >>= 8) buffer[at++] = bits
  }
  if (held > 0) buffer[at] = bits
}
