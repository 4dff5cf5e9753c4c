/**
 * Counts the different integers in each of many sets. A slot has a set's number, the high bits of some integers, and a
 * bit for each of those 32. Ids mostly lie close together, and then take little room.
 */
import type { Room } from '../../system/room.ts'
import { withRoom } from './growth.ts'
import { FETCHED_TOGETHER } from './key-table.ts'

const SLOT = 3
const FIRST_SLOTS = 64

const places = new Int32Array(FETCHED_TOGETHER)

/** Pairs of a set and an integer, as they came. */
export class IntegerLog {
  #pairs = new Int32Array(0)
  #length = 0

  add(set: number, integer: number): void {
    if (this.#length === this.#pairs.length) this.#pairs = withRoom(this.#pairs, this.#length + 2)
    this.#pairs[this.#length++] = set
    this.#pairs[this.#length++] = integer
  }

  /** Forgets them. */
  save(room: Room): Int32Array {
    const pairs = room.copy(this.#pairs, this.#length)
    this.#length = 0
    return pairs
  }
}

export class IntegerSets {
  /** Those without bits are free. At most half are taken. */
  #slots = new Int32Array(0)
  #taken = 0
  #counts = new Int32Array(0)

  countOf(set: number): number {
    return this.#counts[set] ?? 0
  }

  /** Takes pairs from an `IntegerLog`, whose sets are below `sets`. */
  addAll(pairs: Int32Array, sets: number): void {
    this.#counts = withRoom(this.#counts, sets)
    for (let from = 0; from < pairs.length; from += 2 * FETCHED_TOGETHER) {
      while (2 * SLOT * (this.#taken + FETCHED_TOGETHER) > this.#slots.length)
        this.#slots = spread(this.#slots)
      this.#taken += addSome(
        this.#slots,
        this.#counts,
        pairs,
        from,
        Math.min(pairs.length, from + 2 * FETCHED_TOGETHER),
      )
    }
  }
}

/** Gives how many slots it has taken. */
function addSome(slots: Int32Array, counts: Int32Array, pairs: Int32Array, from: number, to: number): number {
  const count = (to - from) >> 1
  const shift = shiftFor(slots)
  for (let pair = 0; pair < count; pair++)
    places[pair] = homeOf(pairs[from + 2 * pair], pairs[from + 2 * pair + 1] >> 5, shift)
  let [fetched, taken] = [0, 0]
  for (let pair = 0; pair < count; pair++) fetched ^= slots[places[pair] + 2]
  for (let pair = 0; pair < count; pair++) {
    const set = pairs[from + 2 * pair]
    const integer = pairs[from + 2 * pair + 1]
    const slot = claim(slots, places[pair], set, integer >> 5)
    const bits = slots[slot + 2]
    taken += Number(bits === 0)
    counts[set] += ~(bits >> integer) & 1
    slots[slot + 2] = bits | (1 << integer)
  }
  // Or V8 would drop the loop.
  places[0] = fetched
  return taken
}

const shiftFor = (slots: Int32Array): number => Math.clz32(slots.length / SLOT) + 1

function homeOf(set: number, high: number, shift: number): number {
  const product = Math.imul(high ^ Math.imul(set, 0x85ebca6b), 0x9e3779b1)
  return SLOT * (Math.imul(product ^ (product >>> 15), 0x85ebca6b) >>> shift)
}

/** The slot that has these two, from `slot` on. */
function claim(slots: Int32Array, slot: number, set: number, high: number): number {
  while (slots[slot + 2] !== 0 && (slots[slot] !== set || slots[slot + 1] !== high))
    slot = slot + SLOT === slots.length ? 0 : slot + SLOT
  slots[slot] = set
  slots[slot + 1] = high
  return slot
}

function spread(old: Int32Array): Int32Array<ArrayBuffer> {
  // A page that is read before it is written costs two faults.
  const slots = new Int32Array(old.length * (old.length < 2 ** 18 ? 4 : 2) || SLOT * FIRST_SLOTS).fill(0)
  const shift = shiftFor(slots)
  for (let from = 0; from < old.length; from += SLOT) {
    if (old[from + 2] === 0) continue
    const home = homeOf(old[from], old[from + 1], shift)
    slots[claim(slots, home, old[from], old[from + 1]) + 2] = old[from + 2]
  }
  return slots
}
