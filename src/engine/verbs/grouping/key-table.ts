/**
 * Gives each different key a number, from 0 in the order in which they come. Keys are equal as in a `ValueMap`.
 *
 * A key is written as words (key-words.ts) directly behind the keys that are known. If it is new it stays there, and
 * otherwise the next key overwrites it. So no key is ever a JavaScript value until it is asked for, and text can be
 * written straight from the input's bytes.
 */
import type { KeySink } from '../../model/gathering.ts'
import type { Room } from '../../system/room.ts'
import { copyOf } from '../../values/copy.ts'
import { withRoom } from './growth.ts'
import { hashOf, KeyReader } from './key-words.ts'
import { KeyWriter } from './key-writer.ts'
import { INTEGER } from './word-kinds.ts'

const FIRST_SLOTS = 64
/**
 * A large table is mostly outside the processor's cache, and a lookup then waits a hundred times as long as it works.
 * In a loop that only reads and decides nothing, the processor waits for many places at once. So the places of this
 * many keys are fetched before they are looked up.
 */
export const FETCHED_TOGETHER = 128

/** For each of those keys: the number of a known one with its hash, or -1, and where that one's words start. */
const likely = new Int32Array(FETCHED_TOGETHER)
const places = new Int32Array(FETCHED_TOGETHER + 1)

/** A table's keys, fit for `structuredClone`. */
interface KeyWords {
  readonly words: Int32Array
  /** Where each key starts, and last where they end. */
  readonly starts: Int32Array
}

export interface SavedKeys extends KeyWords {
  readonly hashes: Int32Array
}

export type Originals = readonly (readonly [key: number, values: unknown[]])[]

export class KeyTable extends KeyWriter implements KeySink {
  size = 0
  /** The values of the keys that their words would not give back, such as objects. */
  readonly originals = new Map<number, unknown[]>()

  #starts = new Int32Array(1)
  /** Pairs of a hash and a key's number plus one. At most two thirds are taken. */
  #slots = new Int32Array(4)
  /** The values of the key being written that the words would not give back, after their positions. */
  #inexact: [number, unknown][] | undefined
  /** No two integers share a hash, so then a key's words need not be fetched. */
  #hasOnlyIntegers = true
  #reader: KeyReader | undefined

  readonly #givesValues: boolean

  /** Without `givesValues` it only numbers the keys. */
  constructor(givesValues = true) {
    super()
    this.#givesValues = givesValues
  }

  get bytes(): number {
    return 4 * (this.#starts[this.size] + this.size + this.#slots.length)
  }

  begin(): void {
    this.at = this.#starts[this.size]
    this.#inexact = undefined
  }

  /** Throws for a value that cannot be compared. `position` counts the key's values. */
  value(value: unknown, position: number): void {
    if (!this.write(value)) (this.#inexact ??= []).push([position, value])
  }

  /** Whether the words of the key that has been written give back its very values. */
  get isExact(): boolean {
    return this.#inexact === undefined
  }

  /** The number of the key that has been written. Without `adds` it is -1 for a new one. */
  finish(adds = true): number {
    const words = this.words
    const start = this.#starts[this.size]
    const hash = hashOf(words, start, this.at)
    const number = this.#find(hash, words, start, this.at)
    if (number >= 0 || !adds) return Math.max(number, -1)
    this.#slots[~number] = hash
    this.#slots[~number + 1] = this.size + 1
    this.#hasOnlyIntegers &&= isInteger(words, start, this.at)
    this.#reserveSlots(this.size + 1)
    return this.append()
  }

  /** Gives the key that has been written a new number, without looking for it. `finish` will not find it there. */
  append(): number {
    const number = this.size++
    if (this.size === this.#starts.length) this.#starts = withRoom(this.#starts, this.size + 1)
    this.#starts[this.size] = this.at
    this.#reader = undefined
    if (this.#inexact && this.#givesValues) this.keepOriginals(number)
    return number
  }

  /** The number of a key of one value. Throws for one that cannot be compared. */
  numberOf(value: unknown, adds = true): number {
    this.begin()
    this.value(value, 0)
    return this.finish(adds)
  }

  /** Makes the values that have just been written and finished those that this key gives back. */
  keepOriginals(key: number): void {
    const values = new KeyReader(this.words).values(this.#starts[key], this.#starts[key + 1])
    for (const [position, value] of this.#inexact ?? []) values[position] = copyOf(value)
    this.originals.set(key, values.map(copyOf))
  }

  /** Gives the numbers of another table's keys. They are -1 where `numbers` is so already, and without `adds` for new ones. */
  take(
    saved: SavedKeys,
    adds: boolean,
    numbers: Int32Array = new Int32Array(saved.hashes.length),
  ): Int32Array {
    // Saved keys from another thread are objects of another layout, at which V8 would drop the code of the loops.
    const { words, starts, hashes } = saved
    for (let from = 0; from < numbers.length; from += FETCHED_TOGETHER) {
      const to = Math.min(numbers.length, from + FETCHED_TOGETHER)
      if (adds) this.#reserve(to - from, starts[to] - starts[from])
      findLikely(this.#slots, hashes, from, to)
      if (this.#hasOnlyIntegers) likely.fill(-1)
      else confirmLikely(this.words, this.#starts, words, starts, from, to)
      this.#takeSome(words, starts, hashes, from, to, numbers, adds)
    }
    return numbers
  }

  /** The same for keys that start with an integer, which is first changed to its item of `integers`, unless that is -1. */
  takeRenumbered(saved: KeyWords, integers: Int32Array): Int32Array {
    const { starts } = saved
    const words = saved.words.slice()
    const [hashes, numbers] = [0, 1].map(() => new Int32Array(starts.length - 1))
    renumber(words, starts, integers, numbers)
    return this.take({ words, starts, hashes: hashesOf(words, starts, hashes) }, true, numbers)
  }

  /** Keeps the saved keys' `originals` where `take` has just added them, to the `known` keys that there were. */
  takeOriginals(originals: Originals, numbers: Int32Array, known: number): void {
    if (originals.length === 0) return
    const byKey = new Map(originals)
    let next = known
    numbers.forEach((number, key) => {
      if (number !== next) return
      if (byKey.has(key)) this.originals.set(number, byKey.get(key)!)
      next++
    })
  }

  /** For a key that starts with an integer. */
  firstInteger(key: number): number {
    return this.words[this.#starts[key] + 1]
  }

  valuesOf(key: number): unknown[] {
    if (!this.isExactAt(key)) return this.originals.get(key)!
    return (this.#reader ??= new KeyReader(this.words)).values(this.#starts[key], this.#starts[key + 1])
  }

  /** Whether the key's words give back its very values. */
  isExactAt(key: number): boolean {
    return this.originals.size === 0 || !this.originals.has(key)
  }

  /** In words. */
  lengthOf(key: number): number {
    return this.#starts[key + 1] - this.#starts[key]
  }

  /** Those of the keys from `first` to before `end`. */
  wordsBetween(first: number, end: number): Int32Array {
    return this.words.subarray(this.#starts[first], this.#starts[end])
  }

  /** A copy of the keys with these numbers, by default of all. */
  copy(room: Room, numbers?: Int32Array): SavedKeys {
    const { words, starts } = this.copyWithoutHashes(room, numbers)
    return { words, starts, hashes: hashesOf(words, starts, room.array(starts, starts.length - 1)) }
  }

  copyWithoutHashes(room: Room, numbers?: Int32Array): KeyWords {
    const own = this.#starts
    const starts = numbers ? room.array(own, numbers.length + 1) : room.copy(own, this.size + 1)
    const words = numbers ? this.#wordsOf(room, numbers, starts) : room.copy(this.words, own[this.size])
    return { words, starts }
  }

  clear(): void {
    // Slots that have grown far beyond the need would be slow to empty, and miss the cache.
    if (this.#slots.length > 64 * Math.max(this.size, FIRST_SLOTS))
      this.#slots = new Int32Array(2 * FIRST_SLOTS)
    else this.#slots.fill(0)
    this.size = 0
    this.originals.clear()
  }

  /** Fills in the copies' `starts`. */
  #wordsOf(room: Room, numbers: Int32Array, starts: Int32Array): Int32Array {
    const own = this.#starts
    starts[0] = 0
    for (let key = 0; key < numbers.length; key++)
      starts[key + 1] = starts[key] + own[numbers[key] + 1] - own[numbers[key]]
    const words = room.array(own, starts[numbers.length])
    for (let key = 0, at = 0; key < numbers.length; key++)
      for (let from = own[numbers[key]]; at < starts[key + 1];) words[at++] = this.words[from++]
    return words
  }

  #reserve(keys: number, words: number): void {
    this.begin()
    this.room(words)
    this.#starts = withRoom(this.#starts, this.size + keys + 1)
    this.#reserveSlots(this.size + keys)
    this.#reader = undefined
  }

  /** There is room for all, so that the loop calls nothing, and V8 checks each array only once. */
  #takeSome(
    words: Int32Array,
    starts: Int32Array,
    hashes: Int32Array,
    from: number,
    to: number,
    numbers: Int32Array,
    adds: boolean,
  ): void {
    const slots = this.#slots
    const ownStarts = this.#starts
    const own = this.words
    let { size } = this
    for (let key = from; key < to; key++) {
      if (numbers[key] < 0) continue
      const start = starts[key]
      const end = starts[key + 1]
      const number = likely[key - from] >= 0 ? likely[key - from] : this.#find(hashes[key], words, start, end)
      if (number >= 0 || !adds) {
        numbers[key] = Math.max(number, -1)
        continue
      }
      const offset = ownStarts[size] - start
      for (let at = start; at < end; at++) own[at + offset] = words[at]
      this.#hasOnlyIntegers &&= isInteger(words, start, end)
      numbers[key] = size++
      ownStarts[size] = end + offset
      slots[~number] = hashes[key]
      slots[~number + 1] = size
    }
    this.size = size
  }

  /** The key's number, or the complement of the free slot where it belongs. */
  #find(hash: number, words: Int32Array, start: number, end: number): number {
    const slots = this.#slots
    const own = this.words
    const mask = slots.length - 2
    for (let slot = (hash >>> 1) & mask; ; slot = (slot + 2) & mask) {
      const number = slots[slot + 1] - 1
      if (number < 0) return ~slot
      if (slots[slot] !== hash) continue
      if (this.#hasOnlyIntegers && isInteger(words, start, end)) return number
      // No key's words begin with another's, so the lengths need no comparing.
      const offset = this.#starts[number] - start
      let at = start
      while (at < end && own[at + offset] === words[at]) at++
      if (at === end) return number
    }
  }

  #reserveSlots(keys: number): void {
    while (3 * keys > this.#slots.length) this.#slots = spread(this.#slots)
  }
}

function findLikely(slots: Int32Array, hashes: Int32Array, from: number, to: number): void {
  const mask = slots.length - 2
  let fetched = 0
  for (let key = from; key < to; key++) {
    const first = (hashes[key] >>> 1) & mask
    fetched ^= slots[first] ^ slots[(first + 4) & mask]
  }
  // Or V8 would drop the loop.
  places[FETCHED_TOGETHER] = fetched
  for (let key = from; key < to; key++) {
    const hash = hashes[key]
    let slot = (hash >>> 1) & mask
    while (slots[slot] !== hash && slots[slot + 1] !== 0) slot = (slot + 2) & mask
    likely[key - from] = slots[slot + 1] - 1
  }
}

/** Leaves in `likely` only the keys whose words are the same. */
function confirmLikely(
  own: Int32Array,
  ownStarts: Int32Array,
  words: Int32Array,
  starts: Int32Array,
  from: number,
  to: number,
): void {
  const last = own.length - 1
  let fetched = 0
  for (let index = 0; index < to - from; index++) places[index] = ownStarts[Math.max(likely[index], 0)]
  for (let index = 0, key = from; key < to; index++, key++)
    fetched ^= own[places[index]] ^ own[Math.min(places[index] + starts[key + 1] - starts[key] - 1, last)]
  places[FETCHED_TOGETHER] = fetched
  for (let index = 0, key = from; key < to; index++, key++) {
    const end = likely[index] < 0 ? starts[key] : starts[key + 1]
    const offset = places[index] - starts[key]
    let at = starts[key]
    while (at < end && own[at + offset] === words[at]) at++
    likely[index] |= (at - end) >> 31
  }
}

function isInteger(words: Int32Array, start: number, end: number): boolean {
  return end - start === 2 && words[start] === INTEGER
}

/** Larger slots, filled in the order of the old ones, which keeps the writes close to one another. */
function spread(old: Int32Array): Int32Array<ArrayBuffer> {
  const slots = new Int32Array(old.length * (old.length < 2 ** 18 ? 4 : 2))
  const mask = slots.length - 2
  // A page that is read before it is written costs two faults.
  slots.fill(0)
  // Whether a slot is taken cannot be predicted, so the taken ones are first moved together without a branch.
  let taken = 0
  for (let from = 0; from < old.length; from += 2) {
    const number = old[from + 1]
    old[taken] = old[from]
    old[taken + 1] = number
    taken += 2 * Number(number !== 0)
  }
  for (let from = 0; from < taken; from += 2) {
    let slot = (old[from] >>> 1) & mask
    while (slots[slot + 1] !== 0) slot = (slot + 2) & mask
    slots[slot] = old[from]
    slots[slot + 1] = old[from + 1]
  }
  return slots
}

function hashesOf(words: Int32Array, starts: Int32Array, hashes: Int32Array): Int32Array {
  for (let key = 0; key < hashes.length; key++) hashes[key] = hashOf(words, starts[key], starts[key + 1])
  return hashes
}

function renumber(words: Int32Array, starts: Int32Array, integers: Int32Array, changed: Int32Array): void {
  for (let key = 0; key < changed.length; key++)
    changed[key] = words[starts[key] + 1] = integers[words[starts[key] + 1]]
}
