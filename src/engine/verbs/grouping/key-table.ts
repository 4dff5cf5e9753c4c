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
import { FETCHED_TOGETHER } from './fetching.ts'
import { withRoom } from './growth.ts'
import { hashOf, INTEGER, KeyReader } from './key-words.ts'
import { KeyWriter } from './key-writer.ts'

const FIRST_SLOTS = 64

const places = new Int32Array(FETCHED_TOGETHER)

/** A table's keys, fit for `structuredClone`. */
export interface SavedKeys {
  readonly words: Int32Array
  /** Where each key starts, and last where they end. */
  readonly starts: Int32Array
  readonly hashes: Int32Array
}

export class KeyTable extends KeyWriter implements KeySink {
  size = 0
  /** The values of the keys that their words would not give back, such as objects. */
  readonly originals = new Map<number, unknown[]>()

  #starts = new Int32Array(1)
  #hashes = new Int32Array(1)
  /** Pairs of a hash and a key's number plus one. At most half are taken. */
  #slots = new Int32Array(2)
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
    return 4 * (this.#starts[this.size] + 2 * this.size + this.#slots.length)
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
    const added = this.#add(hash, ~number)
    if (this.#inexact && this.#givesValues) this.keepOriginals(added)
    return added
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

  /** The numbers of another table's keys, with -1 for those that are not `wanted`, and without `adds` for new ones. */
  take(saved: SavedKeys, adds: boolean, wanted?: (key: number) => boolean): Int32Array {
    const numbers = new Int32Array(saved.hashes.length).fill(-1)
    for (let from = 0; from < numbers.length; from += FETCHED_TOGETHER) {
      this.#fetch(saved.hashes, from)
      this.#takeSome(saved, from, numbers, adds, wanted)
    }
    return numbers
  }

  #takeSome(
    { words, starts, hashes }: SavedKeys,
    from: number,
    numbers: Int32Array,
    adds: boolean,
    wanted: ((key: number) => boolean) | undefined,
  ): void {
    for (let key = from, to = Math.min(numbers.length, from + FETCHED_TOGETHER); key < to; key++) {
      if (wanted && !wanted(key)) continue
      const number = this.#find(hashes[key], words, starts[key], starts[key + 1])
      if (number >= 0) numbers[key] = number
      else if (adds) {
        this.begin()
        this.#copy(words, starts[key], starts[key + 1])
        numbers[key] = this.#add(hashes[key], ~number)
      }
    }
  }

  /** The same for keys that start with an integer, which is first changed to its item of `integers`, unless that is -1. */
  takeRenumbered(saved: SavedKeys, integers: Int32Array): Int32Array {
    const { words, starts, hashes } = saved
    const changed = { words: words.slice(), starts, hashes: hashes.slice() }
    renumber(changed, integers)
    return this.take(changed, true, (key) => changed.words[starts[key] + 1] >= 0)
  }

  /** For a key that starts with an integer. */
  firstInteger(key: number): number {
    return this.words[this.#starts[key] + 1]
  }

  valuesOf(key: number): unknown[] {
    return this.#originalsOf(key) ?? this.#readerNow().values(this.#starts[key], this.#starts[key + 1])
  }

  /** The same with `RawText` for strings. It holds until the next call. */
  rawValuesOf(key: number): unknown[] {
    return this.#originalsOf(key) ?? this.#readerNow().rawValues(this.#starts[key], this.#starts[key + 1])
  }

  #originalsOf(key: number): unknown[] | undefined {
    return this.originals.size > 0 ? this.originals.get(key) : undefined
  }

  #readerNow(): KeyReader {
    return (this.#reader ??= new KeyReader(this.words))
  }

  /** A copy of the keys with these numbers, by default of all. */
  copy(room: Room, numbers?: Int32Array): SavedKeys {
    const { size } = this
    const own = this.#starts
    if (!numbers)
      return {
        words: room.copy(this.words, own[size]),
        starts: room.copy(own, size + 1),
        hashes: room.copy(this.#hashes, size),
      }
    const starts = room.array(own, numbers.length + 1)
    const hashes = room.array(own, numbers.length)
    starts[0] = 0
    for (let key = 0; key < numbers.length; key++) {
      starts[key + 1] = starts[key] + own[numbers[key] + 1] - own[numbers[key]]
      hashes[key] = this.#hashes[numbers[key]]
    }
    const words = room.array(own, starts[numbers.length])
    for (let key = 0, at = 0; key < numbers.length; key++)
      for (let from = own[numbers[key]]; at < starts[key + 1];) words[at++] = this.words[from++]
    return { words, starts, hashes }
  }

  clear(): void {
    // Slots that have grown far beyond the need would be slow to empty, and miss the cache.
    if (this.#slots.length > 64 * Math.max(this.size, FIRST_SLOTS))
      this.#slots = new Int32Array(2 * FIRST_SLOTS)
    else this.#slots.fill(0)
    this.size = 0
    this.originals.clear()
  }

  /** Fetches the slots of the next keys, then where the keys in those slots start, and then their words. */
  #fetch(hashes: Int32Array, from: number): void {
    const slots = this.#slots
    const mask = slots.length - 2
    const count = Math.min(hashes.length - from, FETCHED_TOGETHER)
    for (let key = 0; key < count; key++) places[key] = slots[((hashes[from + key] >>> 1) & mask) + 1]
    for (let key = 0; key < count; key++) {
      const slot = (hashes[from + key] >>> 1) & mask
      const found = places[key] & -Number(slots[slot] === hashes[from + key])
      places[key] = this.#starts[Math.max(found, 1) - 1]
    }
    for (let key = 0; key < count; key++) places[key] = this.words[places[key] + 1]
  }

  /** The key's number, or the complement of the free slot where it belongs. */
  #find(hash: number, words: Int32Array, start: number, end: number): number {
    const slots = this.#slots
    const own = this.words
    const mask = slots.length - 2
    const isInteger = end - start === 2 && words[start] === INTEGER
    for (let slot = (hash >>> 1) & mask; ; slot = (slot + 2) & mask) {
      const number = slots[slot + 1] - 1
      if (number < 0) return ~slot
      if (slots[slot] !== hash) continue
      if (isInteger && this.#hasOnlyIntegers) return number
      // No key's words begin with another's, so the lengths need no comparing.
      const offset = this.#starts[number] - start
      let at = start
      while (at < end && own[at + offset] === words[at]) at++
      if (at === end) return number
    }
  }

  #add(hash: number, slot: number): number {
    const number = this.size++
    this.#reader = undefined
    this.#hasOnlyIntegers &&= this.at - this.#starts[number] === 2 && this.words[this.at - 2] === INTEGER
    if (this.size === this.#starts.length) {
      this.#starts = withRoom(this.#starts, this.size + 1)
      this.#hashes = withRoom(this.#hashes, this.size + 1)
    }
    this.#starts[this.size] = this.at
    this.#hashes[number] = this.#slots[slot] = hash
    this.#slots[slot + 1] = this.size
    if (4 * this.size > this.#slots.length) this.#spread()
    return number
  }

  /** In the order of the old slots, which keeps the writes close to one another. */
  #spread(): void {
    const old = this.#slots
    const slots = (this.#slots = new Int32Array(old.length * (old.length < 2 ** 16 ? 4 : 2)))
    const mask = slots.length - 2
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue
      let slot = (old[from] >>> 1) & mask
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask
      slots[slot] = old[from]
      slots[slot + 1] = old[from + 1]
    }
  }

  #copy(from: Int32Array, start: number, end: number): void {
    const words = this.room(end - start)
    let at = this.at
    while (start < end) words[at++] = from[start++]
    this.at = at
  }
}

function renumber({ words, starts, hashes }: SavedKeys, integers: Int32Array): void {
  for (let key = 0; key < hashes.length; key++) {
    words[starts[key] + 1] = integers[words[starts[key] + 1]]
    hashes[key] = hashOf(words, starts[key], starts[key + 1])
  }
}
