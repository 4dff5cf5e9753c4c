/**
 * Makes a run of a sort's pending entries. It sorts a list of 64-bit items, each of which is five bytes of an entry's
 * key and then the entry's offset. So the order is stable, and an entry is fetched again only where those bytes tie.
 */
import { BODY_LENGTH, HEADER_SIZE, KEY_LENGTH } from '../../verbs/sorting/entry-layout'
import { PENDING_AREA, RUN_SIZE, SCRATCH_AREA, SORTED_AREA, SORT_LISTS_AREA } from '../abi'
import { arena } from './state'
import { copy } from './vectors'

const ITEM_SIZE: usize = 8
const OFFSET_BITS: u64 = 24
const OFFSET: u64 = (1 << OFFSET_BITS) - 1
const BYTES_IN_ITEM: u32 = 5
/** No entry is shorter than a header. */
const LIST_SIZE: usize = (RUN_SIZE / HEADER_SIZE + 1) * 8
/** Below this, comparing items is quicker than counting their digits. */
const FEW: usize = 32 * 8

/** Writes the entries to `SORTED_AREA`, and gives the offset there of the last. */
export function sortEntries(size: usize): usize {
  const pending = arena + PENDING_AREA
  const list = arena + SORT_LISTS_AREA
  let listEnd = list
  for (let offset: usize = 0; offset < size; offset += sizeOf(pending + offset), listEnd += ITEM_SIZE)
    store<u64>(listEnd, offset as u64)
  sortFrom(0, list, listEnd)

  let last = arena + SORTED_AREA
  for (let item = list, to = last; item < listEnd; item += ITEM_SIZE) {
    last = to
    to = copy(to, entryOf(item), sizeOf(entryOf(item)))
  }
  return last - arena - SORTED_AREA
}

// @inline
export function sizeOf(entry: usize): usize {
  return load<usize>(entry, KEY_LENGTH) + load<usize>(entry, BODY_LENGTH) + HEADER_SIZE
}

/** Eight bytes of the key from `depth` on, as a number that compares as they do. Beyond its end they are zeros. */
// @inline
export function keyBytes(entry: usize, depth: u32): u64 {
  const left = (load<u32>(entry, KEY_LENGTH) - depth) as i32
  if (left <= 0) return 0
  const bytes = load<u64>(entry + depth, HEADER_SIZE)
  return bswap<u64>(left >= 8 ? bytes : bytes & (((1 as u64) << ((left as u64) << 3)) - 1))
}

// @inline
function entryOf(item: usize): usize {
  return arena + PENDING_AREA + ((load<u64>(item) & OFFSET) as usize)
}

/** The keys share their first `depth` bytes. No key begins with another, so if one has no more, all are equal. */
function sortFrom(depth: u32, from: usize, to: usize): void {
  // Keys that are all alike for long go round this loop, and so do not fill the stack.
  for (
    let isAllTied = true;
    isAllTied && depth < load<u32>(entryOf(from), KEY_LENGTH);
    depth += BYTES_IN_ITEM
  ) {
    for (let item = from; item < to; item += ITEM_SIZE)
      store<u64>(item, (keyBytes(entryOf(item), depth) & ~OFFSET) | (load<u64>(item) & OFFSET))
    sortItems(from, to)
    isAllTied = endOfTie(from, to, OFFSET_BITS) == to
    for (let tie = from; !isAllTied && tie < to;) {
      const end = endOfTie(tie, to, OFFSET_BITS)
      if (end - tie > ITEM_SIZE) sortFrom(depth + BYTES_IN_ITEM, tie, end)
      tie = end
    }
  }
}

/** The first item that differs from this one above its lowest `bits`. */
// @inline
function endOfTie(item: usize, to: usize, bits: u64): usize {
  const first = load<u64>(item) >> bits
  do item += ITEM_SIZE
  while (item < to && load<u64>(item) >> bits == first)
  return item
}

/** Deals the items out by the highest eight bits in which any differ, and does the same in each pile. */
function sortItems(from: usize, to: usize): void {
  if (to - from < FEW) return insertInOrder(from, to)
  let differences: u64 = 0
  for (let item = from; item < to; item += ITEM_SIZE) differences |= load<u64>(item) ^ load<u64>(from)
  if (differences <= OFFSET) return
  const shift = max<u64>(OFFSET_BITS, 56 - clz<u64>(differences))

  const piles = arena + SCRATCH_AREA
  for (let pile = piles; pile < piles + 1024; pile += 16) v128.store(pile, i32x4.splat(0))
  for (let item = from; item < to; item += ITEM_SIZE) {
    const pile = piles + (((load<u64>(item) >> shift) as usize & 0xff) << 2)
    store<usize>(pile, load<usize>(pile) + ITEM_SIZE)
  }
  for (let pile = piles, start = from + LIST_SIZE; pile < piles + 1024; pile += 4) {
    const size = load<usize>(pile)
    store<usize>(pile, start)
    start += size
  }
  for (let item = from; item < to; item += ITEM_SIZE) {
    const pile = piles + (((load<u64>(item) >> shift) as usize & 0xff) << 2)
    store<u64>(load<usize>(pile), load<u64>(item))
    store<usize>(pile, load<usize>(pile) + ITEM_SIZE)
  }
  for (let item = from; item < to; item += ITEM_SIZE) store<u64>(item, load<u64>(item + LIST_SIZE))
  for (let pile = from; pile < to;) {
    const end = endOfTie(pile, to, shift)
    if (end - pile > ITEM_SIZE) sortItems(pile, end)
    pile = end
  }
}

// @inline
function insertInOrder(from: usize, to: usize): void {
  for (let next = from + ITEM_SIZE; next < to; next += ITEM_SIZE) {
    const item = load<u64>(next)
    let at = next
    for (; at > from && load<u64>(at - ITEM_SIZE) > item; at -= ITEM_SIZE)
      store<u64>(at, load<u64>(at - ITEM_SIZE))
    store<u64>(at, item)
  }
}
