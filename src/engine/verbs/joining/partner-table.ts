/**
 * FILE's records by their keys, in memory that all threads share. As objects they would take five times the room, on
 * each thread, and the garbage collector would spend longer on them than the reader.
 *
 * An entry is a header, a key and a record's values, all as words (grouping/key-words.ts). A record becomes an object
 * only when it is matched.
 */
import type { TextMatches } from '../../model/gathering.ts'
import { RawText } from '../../system/bytes.ts'
import type { Fields } from '../../values/layout.ts'
import { pack, unpack, type Shelf } from '../../values/pack.ts'
import { hashOf } from '../grouping/key-words.ts'
import { NO_SHAPE, RecordReader, RecordWriter, withStrings } from '../grouping/record-words.ts'
import { joinKeyOf, rawKeyOf } from './keys.ts'

// The words of a header.
const NUMBER = 0
/** The entry before it with the same key, or -1. */
const PREVIOUS = 1
/** The index of the record's keys in `shapes`. With `NO_SHAPE`, the only value is the text of `pack`. */
const SHAPE = 2
const KEY_END = 3
const END = 4
const HEADER = 5

const MOST_NAMES = 64
/** Just under the 4 GB that an array can have. */
const MOST_WORDS = 2 ** 30 - 2 ** 27
/** The records of a smaller FILE are matched again and again, so their objects are kept. */
const MOST_KEPT = 2 ** 16

/** Fit for `structuredClone`, which copies no array. */
export interface SharedPartners {
  readonly words: Int32Array
  /** For each slot: a byte of its key's hash, which is never 0, or 0 if it is free. These fit into the cache. */
  readonly tags: Uint8Array
  /** For each slot: the last entry with its key. */
  readonly entries: Int32Array
  readonly shapes: readonly (readonly string[])[]
  readonly count: number
  /** The records' keys, unless they are many. */
  readonly names: readonly string[] | undefined
  /** Whether no two records have the same key, and all have the keys of one shape. */
  readonly isRegular: boolean
}

/** Most keys have one record, and an array around it would cost time. */
export type Matches = Fields | Fields[]

export class PartnerWriter {
  /** What only this thread can hold. */
  readonly shelf: Shelf = []
  readonly #writer = new RecordWriter(new SharedArrayBuffer(0))
  /** Of the records that are packed. */
  readonly #names = new Set<string>()
  #count = 0
  #hasPacked = false

  get isFull(): boolean {
    return this.#writer.at > MOST_WORDS
  }

  add(key: unknown, record: Fields | undefined): void {
    if (this.isFull) throw new RangeError('too many records')
    const writer = this.#writer
    const entry = writer.skip(HEADER)
    if (key instanceof RawText) writer.rawText(key)
    else writer.write(key)
    const keyEnd = writer.at
    const shape = record ? this.#writeValues(record) : 0
    const { words } = writer
    words[entry + NUMBER] = this.#count++
    words[entry + SHAPE] = shape
    words[entry + KEY_END] = keyEnd
    words[entry + END] = writer.at
  }

  finish(): SharedPartners {
    const { at: length, shapes } = this.#writer
    const slots = 2 ** Math.ceil(Math.log2(2 * this.#count + 1))
    const words = this.#writer.words.subarray(0, length)
    const index = {
      words,
      tags: new Uint8Array(new SharedArrayBuffer(slots)),
      entries: new Int32Array(new SharedArrayBuffer(4 * slots)),
    }
    const isUnique = fillIndex(index)
    const isRegular = isUnique && !this.#hasPacked && shapes.length <= 1
    const names = new Set([...shapes.flat(), ...this.#names])
    const count = this.#count
    return {
      ...index,
      shapes,
      count,
      names: names.size > MOST_NAMES ? undefined : [...names],
      isRegular,
    }
  }

  /** Gives the entry's shape. */
  #writeValues(record: Fields): number {
    const shape = this.#writer.record(record)
    if (shape !== NO_SHAPE) return shape
    this.#hasPacked = true
    if (this.#names.size <= MOST_NAMES) for (const name of Object.keys(record)) this.#names.add(name)
    this.#writer.write(pack(withStrings(record), this.shelf))
    return NO_SHAPE
  }
}

export class PartnerTable {
  /** Counts the calls of `find`. */
  lookups = 0
  readonly #shared: SharedPartners
  readonly #shelf: Shelf
  readonly #key = new RecordWriter()
  readonly #reader: RecordReader
  readonly #kept: (Matches | undefined)[] | undefined

  constructor(shared: SharedPartners, shelf: Shelf = []) {
    this.#shared = shared
    this.#shelf = shelf
    this.#reader = new RecordReader(shared.words, shared.shapes)
    this.#kept = shared.count <= MOST_KEPT ? Array.from({ length: shared.count }) : undefined
  }

  /** The last entry with this key, or -1. */
  find(key: unknown): number {
    const writer = this.#key
    this.lookups++
    writer.at = 0
    if (key instanceof RawText) writer.rawText(key)
    else writer.write(key)
    const slot = slotOf(this.#shared, writer.words, 0, writer.at, hashOf(writer.words, 0, writer.at))
    return slot < 0 ? -1 : this.#shared.entries[slot]
  }

  /** In the order of FILE. They may be given again, so they must not be changed. */
  matchesAt(entry: number): Matches {
    const kept = this.#kept
    return kept ? (kept[this.#shared.words[entry + NUMBER]] ??= this.#read(entry)) : this.#read(entry)
  }

  /** For a table that `isRegular`. The first record stands for all. */
  textMatches(): TextMatches | undefined {
    const { words, shapes, count } = this.#shared
    if (count === 0 || !Object.values(this.#recordAt(0)).every((value) => typeof value === 'string'))
      return undefined
    return {
      names: shapes[0],
      copyMatch: (value, into, at, limit) => {
        const key = value instanceof RawText ? rawKeyOf(value) : joinKeyOf(value)
        const entry = key === undefined ? -1 : this.find(key)
        if (entry < 0) return 0
        const start = words[entry + KEY_END]
        const length = words[entry + END] - start
        if (length === 0 || at + length > limit) return -1
        for (let index = 0; index < length; index++) into[at + index] = words[start + index]
        return length
      },
    }
  }

  #read(last: number): Matches {
    const { words } = this.#shared
    if (words[last + PREVIOUS] < 0) return this.#recordAt(last)
    const records: Fields[] = []
    for (let entry = last; entry >= 0; entry = words[entry + PREVIOUS]) records.push(this.#recordAt(entry))
    return records.reverse()
  }

  #recordAt(entry: number): Fields {
    const { words } = this.#shared
    const shape = words[entry + SHAPE]
    if (shape !== NO_SHAPE) return this.#reader.record(shape, words[entry + KEY_END], words[entry + END])
    const [packed] = this.#reader.values(words[entry + KEY_END], words[entry + END])
    return unpack(packed as string, this.#shelf) as Fields
  }
}

type Index = Pick<SharedPartners, 'words' | 'tags' | 'entries'>

/** Gives whether no key came twice. */
function fillIndex(index: Index): boolean {
  const { words, tags, entries } = index
  let isUnique = true
  for (let entry = 0; entry < words.length; entry = words[entry + END]) {
    const hash = hashOf(words, entry + HEADER, words[entry + KEY_END])
    const slot = slotOf(index, words, entry + HEADER, words[entry + KEY_END], hash)
    isUnique &&= slot < 0
    words[entry + PREVIOUS] = slot < 0 ? -1 : entries[slot]
    entries[slot < 0 ? ~slot : slot] = entry
    if (slot < 0) tags[~slot] = tagOf(hash)
  }
  return isUnique
}

/** The slot of the key in these words, or the complement of the free one where it belongs. */
function slotOf(
  { words, tags, entries }: Index,
  key: Int32Array,
  start: number,
  end: number,
  hash: number,
): number {
  const mask = tags.length - 1
  for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
    if (tags[slot] === 0) return ~slot
    if (tags[slot] !== tagOf(hash)) continue
    // No key's words begin with another's, so the lengths need no comparing.
    const offset = entries[slot] + HEADER - start
    let at = start
    while (at < end && words[at + offset] === key[at]) at++
    if (at === end) return slot
  }
}

/** Always odd. */
export function tagOf(hash: number): number {
  return (hash >>> 24) | 1
}
