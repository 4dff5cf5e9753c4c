/**
 * A hash table from the bytes of some cells to an entry, in which the caller notes a number. Rows with the same
 * bytes get the same entry, so what a pure function of those cells gives need be worked out only once.
 *
 * An entry is the caller's number, one more than the count of its cells, and then the kind, length and bytes of each,
 * padded to whole vectors. So none begins with another:
 *
 *     "Oban", 7      0000  3  STRING 4 Oban  INTEGER 1 7  00
 */
import {
  ABSENT,
  CELL_END,
  CELL_KIND,
  CELL_START,
  MEMO_BRANCH,
  MEMO_CELLS_AREA,
  MEMO_ENTRIES_AREA,
  MEMO_INDEX_AREA,
  MEMO_MINUTE,
  OBJECT,
  PENDING_AREA,
  ROWS_AREA,
  ROW_MEMO,
  ROW_NEXT,
  SCRATCH_AREA,
  TYPE,
} from '../abi'
import { copyMinute } from './minutes'
import { arena } from './state'
import { copy } from './vectors'

const NUMBER_SIZE: usize = 4
const LONGEST_VALUE: usize = 127
/** In the byte for a value's length. */
const IS_BRANCH: u32 = 128
/** While a batch is looked up: the size and the hash of the entry that a row would get. */
const ROW_ENTRY_SIZE: usize = ROW_MEMO + 4
const ROW_HASH: usize = ROW_MEMO + 8
/** The entry that is most likely the row's. */
const ROW_LIKELY: usize = ROW_MEMO + 12

/**
 * The index is small, so that more of it stays in the cache. A slot is a tag of the hash's highest bits, and an entry's
 * place in vectors. Four slots make a bucket, which is searched at once.
 */
const SLOT_SIZE: usize = 4
const BUCKET_SIZE: usize = 16
const PLACE_BITS: u32 = 20
const FIRST_INDEX_SIZE: usize = 1 << 14
const LARGEST_INDEX_SIZE: usize = 1 << 21
/** After the index lie the hash and address of each entry, from which a larger one is filled. */
const LISTED_SIZE: usize = 8

let indexSize: usize = 0
let count: usize = 0
let entriesEnd: usize = 0

export function clearMemo(): void {
  count = 0
  // A free slot points to the first vector, which as zeros is like no entry.
  v128.store(arena + MEMO_ENTRIES_AREA, i32x4.splat(0))
  entriesEnd = arena + MEMO_ENTRIES_AREA + 16
  fillIndex(FIRST_INDEX_SIZE)
}

/**
 * Sets each row's `ROW_MEMO`, to 0 where a value is long or the table full. `cells` is the length of the list of
 * cells. Gives the number of rows that found no older entry.
 */
export function recallRows(rowsEnd: usize, cells: usize): u32 {
  const first = arena + ROWS_AREA
  let at = arena + SCRATCH_AREA
  for (let row = first; row < rowsEnd; row = load<usize>(row, ROW_NEXT)) {
    const size = writeEntry(at, row, cells)
    store<usize>(row, at, ROW_MEMO)
    store<usize>(row, size, ROW_ENTRY_SIZE)
    at += size
  }
  for (let row = first; row < rowsEnd; row = load<usize>(row, ROW_NEXT))
    store<u32>(row, hashOf(load<usize>(row, ROW_MEMO), load<usize>(row, ROW_ENTRY_SIZE)), ROW_HASH)
  findLikely(first, rowsEnd)

  let misses: u32 = 0
  for (let row = first; row < rowsEnd; row = load<usize>(row, ROW_NEXT)) {
    const written = load<usize>(row, ROW_MEMO)
    const size = load<usize>(row, ROW_ENTRY_SIZE)
    let entry = load<usize>(row, ROW_LIKELY)
    if (!size || !isSame(entry, written, size)) {
      const hash = load<u32>(row, ROW_HASH)
      entry = size ? find(hash, written, size) : 0
      misses += !entry as u32
      if (!entry) entry = add(hash, written, size)
    }
    store<usize>(row, entry, ROW_MEMO)
  }
  return misses
}

/** In loops that decide nothing, the processor waits for the memory of many rows at once. */
function findLikely(first: usize, rowsEnd: usize): void {
  for (let row = first; row < rowsEnd; row = load<usize>(row, ROW_NEXT)) {
    const hash = load<u32>(row, ROW_HASH)
    const bucket = bucketAt(hash * BUCKET_SIZE)
    const slot = bucket + (ctz(matchesIn(bucket, tagOf(hash))) & 3) * SLOT_SIZE
    store<usize>(row, entryIn(slot), ROW_LIKELY)
  }
  let fetched: u32 = 0
  for (let row = first; row < rowsEnd; row = load<usize>(row, ROW_NEXT))
    fetched ^= load<u32>(load<usize>(row, ROW_LIKELY))
  // Or the loop would be dropped.
  store<u32>(arena + MEMO_ENTRIES_AREA, fetched)
}

/** Gives its size, or 0. */
// @inline
function writeEntry(start: usize, row: usize, cells: usize): usize {
  store<u32>(start, 0)
  let at = start + NUMBER_SIZE + 1
  let parts: u32 = 1
  for (let index: usize = 0; index < cells; index++) {
    const listed = load<u32>(arena + MEMO_CELLS_AREA + (index << 2))
    const cell = row + (listed & ~(MEMO_BRANCH | MEMO_MINUTE))
    const kind = load<u32>(cell, CELL_KIND)
    if (listed & MEMO_BRANCH) if ((kind & TYPE) == OBJECT) continue
    const from = select<usize>(0, load<usize>(cell, CELL_START), kind == ABSENT)
    const length = select<usize>(0, load<usize>(cell, CELL_END) - from, kind == ABSENT)
    if (length > LONGEST_VALUE) return 0
    store<u8>(at, kind)
    const end = listed & MEMO_MINUTE ? copyMinute(at + 2, from, length, kind) : copy(at + 2, from, length)
    store<u8>(at, ((end - at - 2) as u32) | ((listed & MEMO_BRANCH) * IS_BRANCH), 1)
    at = end
    parts++
  }
  store<u8>(start, parts, NUMBER_SIZE)
  v128.store(at, i32x4.splat(0))
  return (at - start + 15) & ~15
}

// @inline
function hashOf(entry: usize, size: usize): u32 {
  const SCATTER: u64 = ((0x9e3779b9 as u64) << 32) | 0x7f4a7c15
  let hash: u64 = 0
  for (let at = entry; at < entry + size; at += 16) {
    hash = (rotl<u64>(hash, 29) ^ load<u64>(at)) * SCATTER
    hash = (rotl<u64>(hash, 29) ^ load<u64>(at, 8)) * SCATTER
  }
  return (((hash ^ (hash >> 32)) * SCATTER) >> 32) as u32
}

/** Never 0, which is the tag of a free slot. */
// @inline
function tagOf(hash: u32): u32 {
  return (hash >> PLACE_BITS) | 1
}

// @inline
function bucketAt(offset: usize): usize {
  return arena + MEMO_INDEX_AREA + (offset & (indexSize - 1))
}

/** A bit for each slot with this tag. */
// @inline
function matchesIn(bucket: usize, tag: u32): u32 {
  return i32x4.bitmask(i32x4.eq(i32x4.shr_u(v128.load(bucket), PLACE_BITS), i32x4.splat(tag)))
}

// @inline
function entryIn(slot: usize): usize {
  return arena + MEMO_ENTRIES_AREA + ((load<usize>(slot) & ((1 << PLACE_BITS) - 1)) << 4)
}

// @inline
function isSame(entry: usize, written: usize, size: usize): bool {
  let differences = v128.xor(i32x4.replace_lane(v128.load(entry), 0, 0), v128.load(written))
  for (let at: usize = 16; at < size; at += 16)
    differences = v128.or(differences, v128.xor(v128.load(entry + at), v128.load(written + at)))
  return !v128.any_true(differences)
}

function find(hash: u32, written: usize, size: usize): usize {
  let offset = hash * BUCKET_SIZE
  while (true) {
    const bucket = bucketAt(offset)
    for (let matches = matchesIn(bucket, tagOf(hash)); matches; matches &= matches - 1) {
      const entry = entryIn(bucket + ctz(matches) * SLOT_SIZE)
      if (isSame(entry, written, size)) return entry
    }
    if (matchesIn(bucket, 0)) return 0
    offset += BUCKET_SIZE
  }
}

function add(hash: u32, written: usize, size: usize): usize {
  if (!size || entriesEnd + 2 * size + (1 << 12) > arena + PENDING_AREA) return 0
  // A small index is kept sparse, since a full bucket costs more than the memory.
  const slotsEach: usize = indexSize < 1 << 17 ? 4 : 2
  if (count * slotsEach * SLOT_SIZE >= indexSize) {
    if (indexSize == LARGEST_INDEX_SIZE) return 0
    fillIndex(indexSize << 1)
  }
  const entry = entriesEnd
  entriesEnd = copy(entry, written, size)
  store<u32>(listedAt(count), hash)
  store<usize>(listedAt(count++), entry, 4)
  place(hash, entry)
  return entry
}

// @inline
function listedAt(number: usize): usize {
  return arena + MEMO_INDEX_AREA + LARGEST_INDEX_SIZE + number * LISTED_SIZE
}

// @inline
function place(hash: u32, entry: usize): void {
  let offset = hash * BUCKET_SIZE
  while (!matchesIn(bucketAt(offset), 0)) offset += BUCKET_SIZE
  const slot = bucketAt(offset) + ctz(matchesIn(bucketAt(offset), 0)) * SLOT_SIZE
  store<u32>(slot, (tagOf(hash) << PLACE_BITS) | ((entry - arena - MEMO_ENTRIES_AREA) >> 4))
}

function fillIndex(size: usize): void {
  indexSize = size
  memory.fill(arena + MEMO_INDEX_AREA, 0, size)
  for (let number: usize = 0; number < count; number++)
    place(load<u32>(listedAt(number)), load<usize>(listedAt(number), 4))
}
