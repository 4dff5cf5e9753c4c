/**
 * Merges a sort's runs into a block of texts, by a tournament as in ../../verbs/sorting/merge.ts. A run's head has
 * sixteen bytes of its next key, which decide nearly every match without a branch.
 */
import {
  BODY_LENGTH,
  HEADER_SIZE,
  INDEX,
  IS_TEXT,
  KEY_LENGTH,
  LINE,
  ORIGIN,
} from '../../verbs/sorting/entry-layout'
import {
  HEADS_AREA,
  HEAD_ENTRY,
  HEAD_FILLED,
  HEAD_IS_LAST,
  HEAD_SIZE,
  MERGE_ENDED,
  MERGE_FULL,
  MERGE_MET_RECORD,
  MERGE_NEEDS_BYTES,
  PLACES_AREA,
  PLACE_END,
  PLACE_INDEX,
  PLACE_LINE,
  PLACE_ORIGIN,
  PLACE_RUN,
  PLACE_SIZE,
  ROW_COUNT,
  TREE_AREA,
} from '../abi'
import { LF } from './characters'
import { keyBytes, sizeOf } from './sort'
import { arena } from './state'
import { copy } from './vectors'

/** How much of the key lies beyond the shared start, or `ENDED`. */
const HEAD_LENGTH: usize = 28
const ENDED: i32 = -1
const BYTES_IN_HEAD: u32 = 16

let runCount: usize = 0
let sharedLength: u32 = 0
/** The address of the head whose entry comes next. */
let winner: usize = 0
/** Whether that head has moved on since it won. */
let hasMoved = false

/** Each run's first entry must lie in its window. */
export function beginMerge(runs: usize, shared: u32): void {
  runCount = runs
  sharedLength = shared
  for (let run: usize = 0; run < runs; run++) readHead(arena + HEADS_AREA + run * HEAD_SIZE)
  winner = play(1)
  hasMoved = false
}

/** The run that `mergeTexts` has stopped at. */
export function winningRun(): usize {
  return (winner - arena - HEADS_AREA) / HEAD_SIZE
}

/** Passes over an entry that the caller has taken. */
export function skipEntry(): void {
  const entry = load<usize>(winner, HEAD_ENTRY)
  store<usize>(winner, entry + sizeOf(entry), HEAD_ENTRY)
  hasMoved = true
}

/**
 * Writes each text and a line end from `to` on, and its place. It takes at most `most` of them, and leaves how many in
 * `ROW_COUNT`. They stay below `limit`, but for a first one if `takesAny`. Gives why it has stopped.
 */
export function mergeTexts(to: usize, limit: usize, most: u32, takesAny: bool): i32 {
  let count: u32 = 0
  let reason = MERGE_FULL
  for (; count < most; count++) {
    if (hasMoved && !playAgain()) {
      reason = MERGE_NEEDS_BYTES
      break
    }
    const entry = load<usize>(winner, HEAD_ENTRY)
    const hasEnded = load<i32>(winner, HEAD_LENGTH) == ENDED
    if (hasEnded || !(load<u32>(entry, ORIGIN) & IS_TEXT)) {
      reason = hasEnded ? MERGE_ENDED : MERGE_MET_RECORD
      break
    }
    const length = load<usize>(entry, BODY_LENGTH)
    if (to + length >= limit && (count > 0 || !takesAny)) break
    to = copy(to, entry + HEADER_SIZE + load<usize>(entry, KEY_LENGTH), length)
    store<u8>(to++, LF)

    const place = arena + PLACES_AREA + count * PLACE_SIZE
    store<f64>(place, load<f64>(entry, LINE), PLACE_LINE)
    store<f64>(place, load<f64>(entry, INDEX), PLACE_INDEX)
    store<usize>(place, to, PLACE_END)
    store<usize>(place, winningRun(), PLACE_RUN)
    store<u32>(place, load<u32>(entry, ORIGIN), PLACE_ORIGIN)
    skipEntry()
  }
  store<u32>(arena + ROW_COUNT, count)
  return reason
}

/** False if the winner's next entry is not wholly in its window. */
// @inline
function playAgain(): bool {
  let head = winner
  const high = load<u64>(head)
  const low = load<u64>(head, 8)
  if (!readHead(head)) return false
  hasMoved = false
  // The same key again wins again.
  const isShort = load<u32>(head, HEAD_LENGTH) <= BYTES_IN_HEAD
  if (isShort && load<u64>(head) == high && load<u64>(head, 8) == low) return true
  for (let node = (winningRun() + runCount) >> 1; node > 0; node >>= 1) {
    const other = load<usize>(arena + TREE_AREA + (node << 2))
    const swap = (head ^ other) & (0 - (beats(other, head) as usize))
    store<usize>(arena + TREE_AREA + (node << 2), other ^ swap)
    head ^= swap
  }
  winner = head
  return true
}

// @inline
function readHead(head: usize): bool {
  const entry = load<usize>(head, HEAD_ENTRY)
  const left = load<usize>(head, HEAD_FILLED) - entry
  if (left >= (HEADER_SIZE as usize) && left >= sizeOf(entry)) {
    store<u64>(head, keyBytes(entry, sharedLength))
    store<u64>(head, keyBytes(entry, sharedLength + 8), 8)
    store<u32>(head, load<u32>(entry, KEY_LENGTH) - sharedLength, HEAD_LENGTH)
    return true
  }
  if (!load<u32>(head, HEAD_IS_LAST)) return false
  v128.store(head, i32x4.splat(-1))
  store<i32>(head, ENDED, HEAD_LENGTH)
  return true
}

/** Gives the winner below a node. The runs are the nodes after the last match. */
function play(node: usize): usize {
  if (node >= runCount) return arena + HEADS_AREA + (node - runCount) * HEAD_SIZE
  const left = play(2 * node)
  const right = play(2 * node + 1)
  const leftWins = beats(left, right)
  store<usize>(arena + TREE_AREA + (node << 2), leftWins ? right : left)
  return leftWins ? left : right
}

// @inline
function beats(head: usize, other: usize): bool {
  const isHighTied = load<u64>(head) == load<u64>(other)
  const ours = select<u64>(load<u64>(head, 8), load<u64>(head), isHighTied)
  const theirs = select<u64>(load<u64>(other, 8), load<u64>(other), isHighTied)
  return ours != theirs ? ours < theirs : winsTie(head, other)
}

function winsTie(head: usize, other: usize): bool {
  const length = load<i32>(head, HEAD_LENGTH)
  if (length == ENDED || load<i32>(other, HEAD_LENGTH) == ENDED) return length != ENDED
  for (let depth = BYTES_IN_HEAD; depth < (length as u32); depth += 8) {
    const ours = keyBytes(load<usize>(head, HEAD_ENTRY), sharedLength + depth)
    const theirs = keyBytes(load<usize>(other, HEAD_ENTRY), sharedLength + depth)
    if (ours != theirs) return ours < theirs
  }
  return head < other
}
