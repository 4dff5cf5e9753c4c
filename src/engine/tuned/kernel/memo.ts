/**
 * A hash table from the bytes of some cells to an entry, in which the caller notes a number. Rows with the same
 * bytes get the same entry, so what a pure function of those cells gives need be worked out only once.
 *
 * An entry is the caller's number and then the kind, length and bytes of each cell, padded to whole vectors:
 *
 *     "Oban", 7      0000  STRING 4 Oban  INTEGER 1 7  1 00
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
/** Fewer stay in the processor's cache by themselves. */
const CACHED_ENTRIES: usize = 1024

/** A slot is a hash and an entry's address. The index lies as far into its area as it is long, so it can double. */
const SLOT_SIZE: usize = 8
const FIRST_INDEX_SIZE: usize = 1 << 15
const LARGEST_INDEX_SIZE: usize = 1 << 22

let indexSize: usize = 0
let count: usize = 0
let entriesEnd: usize = 0

export function clearMemo(): void {
  indexSize = FIRST_INDEX_SIZE
  memory.fill(arena + MEMO_INDEX_AREA + indexSize, 0, indexSize)
  count = 0
  entriesEnd = arena + MEMO_ENTRIES_AREA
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
  if (count > CACHED_ENTRIES) fetchEntries(first, rowsEnd)

  let misses: u32 = 0
  for (let row = first; row < rowsEnd; row = load<usize>(row, ROW_NEXT)) {
    const written = load<usize>(row, ROW_MEMO)
    const size = load<usize>(row, ROW_ENTRY_SIZE)
    const hash = load<u32>(row, ROW_HASH)
    let entry = size ? find(hash, written, size) : 0
    if (!entry) {
      misses++
      entry = add(hash, written, size)
    }
    store<usize>(row, entry, ROW_MEMO)
  }
  return misses
}

/** Reads what the lookups will need. In loops that decide nothing, the processor waits for all of it at once. */
function fetchEntries(first: usize, rowsEnd: usize): void {
  const index = arena + MEMO_INDEX_AREA + indexSize
  let sum: u32 = 0
  for (let row = first; row < rowsEnd; row = load<usize>(row, ROW_NEXT))
    sum ^= load<u32>(index + ((load<usize>(row, ROW_HASH) * SLOT_SIZE) & (indexSize - 1)))
  for (let row = first; row < rowsEnd; row = load<usize>(row, ROW_NEXT)) {
    const slot = index + ((load<usize>(row, ROW_HASH) * SLOT_SIZE) & (indexSize - 1))
    const isFirst = load<u32>(slot) == load<u32>(row, ROW_HASH)
    sum ^= load<u32>(select<usize>(load<usize>(slot, 4), load<usize>(slot, SLOT_SIZE + 4), isFirst))
  }
  // Or the loops would be dropped.
  store<u32>(first, sum, ROW_HASH + 4)
}

/** Gives its size, or 0. */
// @inline
function writeEntry(start: usize, row: usize, cells: usize): usize {
  store<u32>(start, 0)
  let at = start + NUMBER_SIZE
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
  }
  // An absent value is all zeros, like the padding, so the end needs a mark.
  store<u8>(at, 1)
  v128.store(at, i32x4.splat(0), 1)
  return (at - start + 16) & ~15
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

// @inline
function find(hash: u32, written: usize, size: usize): usize {
  const index = arena + MEMO_INDEX_AREA + indexSize
  let slot = (hash as usize) * SLOT_SIZE - SLOT_SIZE
  while (true) {
    slot = (slot + SLOT_SIZE) & (indexSize - 1)
    const entry = load<usize>(index + slot, 4)
    if (!entry) return 0
    if (load<u32>(index + slot) != hash) continue
    let differences = v128.xor(i32x4.replace_lane(v128.load(entry), 0, 0), v128.load(written))
    for (let at: usize = 16; at < size; at += 16)
      differences = v128.or(differences, v128.xor(v128.load(entry + at), v128.load(written + at)))
    if (!v128.any_true(differences)) return entry
  }
}

function add(hash: u32, written: usize, size: usize): usize {
  if (!size || entriesEnd + 2 * size + (1 << 12) > arena + PENDING_AREA) return 0
  // A small index is kept sparse, since a collision costs more than the memory.
  const slotsEach: usize = indexSize < 1 << 18 ? 8 : 3
  if (count * slotsEach * SLOT_SIZE >= indexSize) {
    if (indexSize == LARGEST_INDEX_SIZE) return 0
    spread()
  }
  const entry = entriesEnd
  entriesEnd = copy(entry, written, size)
  count++
  place(hash, entry)
  return entry
}

// @inline
function place(hash: u32, entry: usize): void {
  const index = arena + MEMO_INDEX_AREA + indexSize
  let slot = ((hash as usize) * SLOT_SIZE) & (indexSize - 1)
  while (load<usize>(index + slot, 4)) slot = (slot + SLOT_SIZE) & (indexSize - 1)
  store<u32>(index + slot, hash)
  store<usize>(index + slot, entry, 4)
}

function spread(): void {
  const old = arena + MEMO_INDEX_AREA + indexSize
  const oldEnd = old + indexSize
  indexSize <<= 1
  memory.fill(oldEnd, 0, indexSize)
  for (let slot = old; slot < oldEnd; slot += SLOT_SIZE)
    if (load<usize>(slot, 4)) place(load<u32>(slot), load<usize>(slot, 4))
}
