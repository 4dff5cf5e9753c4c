/** Compares and sorts entries (entry-layout.ts). */
import type { SortedEntries } from '../../model/sorting.ts'
import { Bytes, copyBytes } from '../../system/bytes.ts'
import { BODY_LENGTH, HEADER_SIZE, KEY_LENGTH } from './entry-layout.ts'

/** Below this, comparing keys is quicker than counting their bytes. */
const FEW = 24

export function keyLengthAt(view: DataView, entry: number): number {
  return view.getInt32(entry + KEY_LENGTH, true)
}

export function endOf(view: DataView, entry: number): number {
  return entry + HEADER_SIZE + keyLengthAt(view, entry) + view.getInt32(entry + BODY_LENGTH, true)
}

/** Compares two entries' keys, which are known to share their first `depth` bytes. */
export function compareFrom(depth: number, left: DataView, a: number, right: DataView, b: number): number {
  const length = Math.min(keyLengthAt(left, a), keyLengthAt(right, b))
  a += HEADER_SIZE
  b += HEADER_SIZE
  while (depth + 4 <= length && left.getInt32(a + depth, true) === right.getInt32(b + depth, true)) depth += 4
  for (; depth < length; depth++) {
    const difference = left.getUint8(a + depth) - right.getUint8(b + depth)
    if (difference !== 0) return difference
  }
  return 0
}

/** The entries in the first `size` bytes, in new memory and in the order of their keys. Equal keys keep their order. */
export function sortedEntries(bytes: Bytes, size: number, count: number): SortedEntries {
  const { view } = bytes
  const entries = new Int32Array(count)
  for (let index = 0, at = 0; index < count; at = endOf(view, at)) entries[index++] = at
  sortByKey(bytes, entries)
  const run = Bytes.ofSize(size)
  let last = 0
  for (let index = 0, at = 0; index < count; index++)
    at = copyBytes(bytes, entries[index], endOf(view, entries[index]), run, (last = at))
  return { bytes: run.buffer, last }
}

/** Of the entries from `from` to before `to`, puts at `place` the one that a stable sort would, and earlier ones before it. */
export function selectAt(bytes: Bytes, entries: Int32Array, from: number, to: number, place: number): void {
  if (to - from < FEW) insertInOrder(bytes.view, entries, from, to, 0)
  else sortByKey(bytes, entries.subarray(from, to), place - from)
}

/**
 * A radix sort from the first byte on: each range of entries is dealt out by one byte, into ranges for the next. With
 * `only`, it goes on with just the range that holds that place.
 */
function sortByKey({ buffer, view }: Bytes, entries: Int32Array, only = -1): void {
  const dealt = new Int32Array(entries.length)
  const ends = new Int32Array(256)
  const ranges = [0, entries.length, 0]
  while (ranges.length > 0) {
    let depth = ranges.pop()!
    const to = ranges.pop()!
    const from = ranges.pop()!
    if (to - from < FEW) {
      insertInOrder(view, entries, from, to, depth)
      continue
    }
    depth = firstDifference(view, entries, from, to, depth)
    if (depth === keyLengthAt(view, entries[from])) continue

    const offset = HEADER_SIZE + depth
    ends.fill(0)
    for (let index = from; index < to; index++) ends[buffer[entries[index] + offset]]++
    for (let byte = 0, start = from; byte < 256; byte++) {
      const count = ends[byte]
      if (count > 1 && (only < 0 || (start <= only && only < start + count)))
        ranges.push(start, start + count, depth + 1)
      ends[byte] = start
      start += count
    }
    for (let index = from; index < to; index++)
      dealt[ends[buffer[entries[index] + offset]]++] = entries[index]
    for (let index = from; index < to; index++) entries[index] = dealt[index]
  }
}

/** The first position at which the keys are not all the same, or their length. */
function firstDifference(
  view: DataView,
  entries: Int32Array,
  from: number,
  to: number,
  depth: number,
): number {
  const first = entries[from] + HEADER_SIZE
  let shared = keyLengthAt(view, entries[from])
  for (let index = from + 1; index < to && shared > depth; index++) {
    const other = entries[index] + HEADER_SIZE
    let at = depth
    while (at < shared && view.getUint8(first + at) === view.getUint8(other + at)) at++
    shared = at
  }
  return shared
}

function insertInOrder(view: DataView, entries: Int32Array, from: number, to: number, depth: number): void {
  for (let index = from + 1; index < to; index++) {
    const entry = entries[index]
    let at = index
    for (; at > from && compareFrom(depth, view, entries[at - 1], view, entry) > 0; at--)
      entries[at] = entries[at - 1]
    entries[at] = entry
  }
}
