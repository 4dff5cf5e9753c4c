/**
 * The keys met so far, as a tree: each belongs to the key whose value held it. A key says which cell takes its
 * value, and predicts the member after it by that member's exact bytes up to the value, such as `, "status": `.
 * Records mostly repeat their key order, so most members cost one vector comparison, and any order still works.
 *
 * Three kinds of key have no name. A head predicts the first member of its owner's objects, and holds what new keys
 * there inherit. An items key owns the objects inside its owner's arrays. An alternative holds a further prediction
 * of a key, as where the next member is optional.
 */
import {
  CELL_KEY,
  CELL_MEMBER,
  CELL_SIZE,
  FRAGILE,
  KEYS_AREA,
  KEYS_END,
  KEYS_FULL,
  KEY_INDEX_AREA,
  KEY_NAME,
  KEY_NAMES_AREA,
  KEY_NAME_LENGTH,
  KEY_OWNER,
  KEY_SIZE,
  MOST_CELLS,
  NEXT_CELL,
  NO_CELL,
  PADDING,
  ROW_CELLS,
  ROW_LINE,
} from '../abi'
import { byteAt, isDigit } from './characters'
import { arena, fillCell, lines, row, rowEnd, setRow } from './state'
import { copy } from './vectors'

const LONGEST_PREDICTION: usize = 64
// The predicted bytes come first, then the fields named in abi.ts, then these.
export const PREDICTED_KEY: usize = 76
export const PREDICTED_LENGTH: usize = 80
/** A bit for each of the first sixteen bytes that must match. */
const PREDICTED_MASK: usize = 84
/** The flags that the predicted bytes bring, and from bit 16 up their line ends. */
export const PREDICTED_EXTRAS: usize = 88
export const CELL: usize = 92
export const FLAGS: usize = 96
const HEAD: usize = 104
const ITEMS: usize = 108
const SAME_HASH: usize = 112
const ALTERNATIVE: usize = 116

const MOST_KEYS: usize = 16_384
const MOST_ALTERNATIVES: u32 = 5
const INDEX_BITS: u32 = 14
// Bits of a mask that no comparison of sixteen bytes sets.
const NEVER_MATCHES: u32 = 1 << 16
const GOES_ON: u32 = 1 << 17

let nextKey: usize = 0
let nextName: usize = 0
let objectsSeen: u32 = 0

/** Forgets all keys. Gives the root, whose value is a whole line or element. */
export function resetKeys(): usize {
  nextKey = arena + KEYS_AREA
  nextName = arena + KEY_NAMES_AREA
  memory.fill(arena + KEY_INDEX_AREA, 0, 4 << INDEX_BITS)
  store<u32>(arena + KEYS_FULL, 0)
  const root = newKey(0, NO_CELL, 0)
  // tokens.ts hangs its own tree on this one.
  newKey(0, NO_CELL, 0)
  return root
}

export function usedKeys(): usize {
  return (nextKey - rootKey()) / KEY_SIZE
}

// @inline
export function rootKey(): usize {
  return arena + KEYS_AREA
}

export function setCell(key: usize, cell: i32): void {
  store<i32>(key, cell, CELL)
}

/** What keys that are first met under `owner` get. */
export function setNewKeys(owner: usize, cell: i32, flags: u32): void {
  const head = headOf(owner)
  store<i32>(head, cell, CELL)
  store<u32>(head, flags, FLAGS)
}

/** Like `keyIn`, for a key that the caller knows of, which inherits nothing. */
export function listKey(owner: usize, name: usize, length: usize): usize {
  const key = keyIn(owner, name, length)
  if (key) store<u32>(key, load<u32>(key, FLAGS) & FRAGILE, FLAGS)
  return key
}

/** The key of this name, added if it is new. Gives 0 if the table is full, as do `headOf` and `itemsOf`. */
export function keyIn(owner: usize, name: usize, length: usize, adds: bool = true): usize {
  const bucket = arena + KEY_INDEX_AREA + ((hashOf(owner, name, length) >> (32 - INDEX_BITS)) << 2)
  for (let key = load<usize>(bucket); key; key = load<usize>(key, SAME_HASH)) {
    const similar = load<usize>(key, KEY_OWNER) == owner && load<usize>(key, KEY_NAME_LENGTH) == length
    if (similar && sameBytes(load<usize>(key, KEY_NAME), name, length)) return key
  }

  if (!adds) return 0
  const head = headOf(owner)
  if (!head || nextName + length + PADDING > arena + KEY_INDEX_AREA) return full()
  const integerLike = length > 0 && isDigit(byteAt(name)) && isDigit(byteAt(name + length - 1))
  const key = newKey(owner, load<i32>(head, CELL), load<u32>(head, FLAGS) | (integerLike ? FRAGILE : 0))
  if (!key) return 0
  store<usize>(key, nextName, KEY_NAME)
  store<usize>(key, length, KEY_NAME_LENGTH)
  nextName = copy(nextName, name, length)
  store<usize>(key, load<usize>(bucket), SAME_HASH)
  store<usize>(bucket, key)
  return key
}

// @inline
export function headOf(owner: usize): usize {
  const head = load<usize>(owner, HEAD)
  return head ? head : addHead(owner)
}

function addHead(owner: usize): usize {
  const head = newKey(owner, load<i32>(owner, CELL) == NEXT_CELL ? NEXT_CELL : NO_CELL, 0)
  store<usize>(owner, head, HEAD)
  return head
}

export function itemsOf(owner: usize): usize {
  if (!load<usize>(owner, ITEMS)) store<usize>(owner, newKey(owner, NO_CELL, 0), ITEMS)
  return load<usize>(owner, ITEMS)
}

/** The key, or the alternative of it, that predicts the bytes at `at`. Otherwise 0. */
// @inline
export function predictorOf(key: usize, at: usize): usize {
  while (!predicts(key, at)) if (!(key = load<usize>(key, ALTERNATIVE))) break
  return key
}

// @inline
function predicts(key: usize, at: usize): bool {
  const matches = i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(key)))
  const missing = load<u32>(key, PREDICTED_MASK) & ~matches
  if (!missing) return true
  return missing == GOES_ON ? sameBytes(key + 16, at + 16, load<usize>(key, PREDICTED_LENGTH) - 16) : false
}

export function predict(key: usize, next: usize, bytes: usize, length: usize, extras: u32): void {
  if (length > LONGEST_PREDICTION) return
  key = freePredictor(key)
  copy(key, bytes, length)
  store<usize>(key, next, PREDICTED_KEY)
  store<usize>(key, length, PREDICTED_LENGTH)
  store<u32>(key, length <= 16 ? (1 << (length as u32)) - 1 : 0xffff | GOES_ON, PREDICTED_MASK)
  store<u32>(key, extras, PREDICTED_EXTRAS)
}

/** Predictions keep their order, which lets the processor learn each shape of record. Only the last is ever replaced. */
function freePredictor(key: usize): usize {
  if (load<u32>(key, PREDICTED_MASK) == NEVER_MATCHES) return key
  let count: u32 = 0
  for (; load<usize>(key, ALTERNATIVE); count++) key = load<usize>(key, ALTERNATIVE)
  if (count == MOST_ALTERNATIVES || usedKeys() > MOST_KEYS / 8) return key
  const alternative = newKey(0, NO_CELL, 0)
  store<usize>(key, alternative, ALTERNATIVE)
  return alternative
}

function newKey(owner: usize, cell: i32, flags: u32): usize {
  const key = nextKey
  if (key == arena + KEYS_AREA + MOST_KEYS * KEY_SIZE) return full()
  nextKey += KEY_SIZE
  store<usize>(arena + KEYS_END, nextKey)
  for (let field = LONGEST_PREDICTION; field < (KEY_SIZE as usize); field += 8) store<u64>(key + field, 0)
  store<usize>(key, owner, KEY_OWNER)
  store<u32>(key, NEVER_MATCHES, PREDICTED_MASK)
  store<i32>(key, cell, CELL)
  store<u32>(key, flags, FLAGS)
  return key
}

function full(): usize {
  store<u32>(arena + KEYS_FULL, 1)
  return 0
}

// @inline
function sameBytes(left: usize, right: usize, length: usize): bool {
  for (let done: usize = 0; done < length; done += 16) {
    const differences = i8x16.bitmask(i8x16.eq(v128.load(left + done), v128.load(right + done))) ^ 0xffff
    if (differences) return done + ctz(differences) >= length
  }
  return true
}

function hashOf(owner: usize, name: usize, length: usize): u32 {
  const SCATTER: u64 = ((0x9e3779b9 as u64) << 32) | 0x7f4a7c15
  let hash = ((owner + length) as u64) * SCATTER
  for (; length >= 8; length -= 8, name += 8) hash = (rotl<u64>(hash, 29) ^ load<u64>(name)) * SCATTER
  const tail = load<u64>(name) & (((1 as u64) << ((length as u64) << 3)) - 1)
  return (((rotl<u64>(hash, 29) ^ tail) * SCATTER) >> 32) as u32
}

/** A number for `KEY_LAST_OBJECT`. */
// @inline
export function newObject(): u32 {
  return ++objectsSeen
}

/** Fills the cell of this number with a member's value. False if the row is full. */
// @inline
export function takeMember(
  number: i32,
  key: usize,
  member: usize,
  start: usize,
  end: usize,
  kind: u32,
): bool {
  let cell = row + ROW_CELLS + (number as usize) * CELL_SIZE
  if (number <= 0) {
    if (number == 0) store<u32>(row, lines, ROW_LINE)
    else {
      cell = rowEnd
      if (cell >= row + MOST_CELLS * CELL_SIZE) return false
      setRow(row, cell + CELL_SIZE)
    }
  }
  fillCell(cell, start, end, kind)
  store<usize>(cell, key, CELL_KEY)
  store<usize>(cell, member, CELL_MEMBER)
  return true
}
