/**
 * Records as they were when they were written, as bytes that can wait on disk until the schema is known. A value is a
 * tag and its data. An array's items, and an object's keys and values, are followed by `END`.
 */
import type { Bytes } from '../../../system/bytes.ts'
import { isPlainObject } from '../../../values/kinds.ts'
import { type Fields, keysOf, layoutOf, spellingOf } from '../../../values/layout.ts'
import { checkWriteDepth, jsonView } from '../../json-view.ts'
import { ByteList } from './byte-list.ts'

export const END = 0
export const NULL = 1
export const FALSE = 2
export const TRUE = 3
/** These two are followed by a double, and the next three by text. */
export const NUMBER = 4
export const DATE = 5
export const TEXT = 6
export const BIG_INTEGER = 7
/** A number that was read in a spelling of its own. */
export const SPELLING = 8
export const ARRAY = 9
export const OBJECT = 10
/** Followed by two bytes, its place among the known keys. Other keys are `TEXT`. */
const KNOWN_KEY = 11

const MOST_KNOWN_KEYS = 2 ** 16
const LONGEST_KNOWN_KEY = 200

export class Tape {
  readonly list = new ByteList()
  readonly #maxDepth: number
  readonly #keys: string[] = []
  readonly #places = new Map<string, number>()
  /** By a key's place: that of the key that came next the last time, and mostly does again. */
  readonly #followers: number[] = []
  #latestKey = 0

  constructor(maxDepth: number) {
    this.#maxDepth = maxDepth
  }

  /** Throws for a record that holds itself, and leaves a part of it. */
  add(value: unknown, depth = 1): void {
    const { list } = this
    if (value instanceof Date) {
      list.byte(Number.isNaN(value.getTime()) ? NULL : DATE)
      if (!Number.isNaN(value.getTime())) list.double(value.getTime())
      return
    }
    const view = jsonView(value)
    if (typeof view === 'number') {
      list.byte(NUMBER)
      list.double(view)
    } else if (typeof view === 'string') this.#addText(TEXT, view)
    else if (typeof view === 'boolean') list.byte(view ? TRUE : FALSE)
    else if (typeof view === 'bigint') this.#addText(BIG_INTEGER, String(view))
    else if (view === null || view === undefined) list.byte(NULL)
    else this.#addContainer(view, depth)
  }

  /** `bytes` are what `list` holds or held. */
  cursor(bytes: Bytes, at: number): Cursor {
    return new Cursor(bytes, at, this.#keys)
  }

  #addContainer(container: object, depth: number): void {
    checkWriteDepth(depth, this.#maxDepth)
    this.list.byte(Array.isArray(container) ? ARRAY : OBJECT)
    if (Array.isArray(container))
      for (let index = 0; index < container.length; index++)
        this.#addMember(container, index, container[index], depth)
    // V8 reads the fields of such a loop without looking their keys up.
    else if (isPlainObject(container) && !layoutOf(container))
      for (const key in container) this.#addField(container, key, container[key], depth)
    else
      for (const key of keysOf(container)) this.#addField(container, key, (container as Fields)[key], depth)
    this.list.byte(END)
  }

  #addField(holder: object, key: string, value: unknown, depth: number): void {
    if (value === undefined) return
    this.#addKey(key)
    if (typeof value === 'string') this.#addText(TEXT, value)
    else this.#addMember(holder, key, value, depth)
  }

  #addMember(holder: object, key: string | number, value: unknown, depth: number): void {
    const spelling = typeof value === 'number' ? spellingOf(holder, key) : undefined
    if (spelling === undefined) this.add(value, depth + 1)
    else this.#addText(SPELLING, spelling)
  }

  #addKey(key: string): void {
    const follower = this.#followers[this.#latestKey] ?? 0
    let place = this.#keys[follower] === key ? follower : this.#places.get(key)
    if (place === undefined) {
      if (this.#keys.length === MOST_KNOWN_KEYS || key.length > LONGEST_KNOWN_KEY)
        return this.#addText(TEXT, key)
      this.#places.set(key, (place = this.#keys.push(key) - 1))
    }
    this.#followers[this.#latestKey] = place
    this.#latestKey = place
    const at = this.list.extend(3)
    this.list.bytes.buffer[at] = KNOWN_KEY
    this.list.bytes.view.setUint16(at + 1, place, true)
  }

  #addText(tag: number, text: string): void {
    this.list.byte(tag)
    this.list.text(text)
  }
}

export class Cursor {
  readonly bytes: Bytes
  at: number
  readonly #keys: readonly string[]

  constructor(bytes: Bytes, at: number, keys: readonly string[]) {
    this.bytes = bytes
    this.at = at
    this.#keys = keys
  }

  /** Takes the next byte if it is this tag. */
  takes(tag: number): boolean {
    if (this.bytes.buffer[this.at] !== tag) return false
    this.at++
    return true
  }

  tag(): number {
    return this.bytes.buffer[this.at++]
  }

  double(): number {
    return this.bytes.view.getFloat64((this.at += 8) - 8, true)
  }

  text(): string {
    const start = this.at + 4
    this.skipData(TEXT)
    return this.bytes.buffer.toString('utf8', start, this.at)
  }

  key(): string {
    return this.tag() === TEXT ? this.text() : this.#keys[this.bytes.view.getUint16((this.at += 2) - 2, true)]
  }

  /** Passes over what follows a tag. */
  skipData(tag: number): void {
    if (tag === NUMBER || tag === DATE) this.at += 8
    else if (tag >= TEXT && tag <= SPELLING) this.at += 4 + this.bytes.view.getInt32(this.at, true)
    else if (tag === KNOWN_KEY) this.at += 2
    else if (tag >= ARRAY) while (!this.takes(END)) this.skipData(this.tag())
  }

  /** The value that follows a tag, as JSON. */
  json(tag: number): string {
    if (tag === NUMBER) return JSON.stringify(this.double())
    if (tag === DATE) return JSON.stringify(new Date(this.double()))
    if (tag === TEXT) return JSON.stringify(this.text())
    if (tag === BIG_INTEGER || tag === SPELLING) return this.text()
    if (tag < NUMBER) return tag === NULL ? 'null' : String(tag === TRUE)
    const parts: string[] = []
    while (!this.takes(END))
      parts.push((tag === OBJECT ? `${JSON.stringify(this.key())}:` : '') + this.json(this.tag()))
    return tag === OBJECT ? `{${parts.join()}}` : `[${parts.join()}]`
  }
}
