/** Walks a value as `JSON.stringify` would see it, but exactly, and without using the call stack. */
import { type Fields, keysOf, spellingOf } from '../../values/layout.ts'
import { rawTextOf } from '../../values/raw-json.ts'
import { jsonView } from '../json-view.ts'

export interface WalkOptions {
  /** Only these keys, in this order, at every depth. */
  readonly keep?: readonly string[]
  readonly sortKeys?: boolean
}

/** The parts of a value, in the order of its text. A `literal` is `true`, `false` or `null`. */
export type Part =
  'startObject' | 'endObject' | 'startArray' | 'endArray' | 'key' | 'string' | 'number' | 'literal'

interface Open {
  readonly holder: object
  /** Absent for an array. */
  readonly keys: readonly string[] | undefined
  next: number
}

/** A value that holds itself gets deeper than this soon enough, so shallower ones need no check. */
const UNCHECKED_DEPTH = 32

export class ValueWalk {
  /** The current key, string, number or literal. A string has no quotes or escapes. */
  text = ''
  readonly #options: WalkOptions
  readonly #keep: readonly string[] | undefined
  readonly #open: Open[] = []
  #deepHolders: Set<object> | undefined
  /** What `next` gives before it moves on: the root, or the value after a key. */
  #due: unknown
  #dueSpelling: string | undefined

  constructor(value: unknown, options: WalkOptions = {}) {
    this.#options = options
    this.#keep = options.keep && [...new Set(options.keep)]
    this.#due = jsonView(value)
    if (typeof this.#due === 'number') this.#dueSpelling = rawTextOf(value)
  }

  next(): Part | undefined {
    const due = this.#due
    if (due !== undefined) {
      this.#due = undefined
      return this.#begin(due, this.#dueSpelling)
    }
    const open = this.#open.at(-1)
    if (!open) return undefined
    const { holder, keys } = open
    if (!keys && open.next < (holder as unknown[]).length) {
      const index = open.next++
      const element = jsonView((holder as unknown[])[index], index) ?? null
      return this.#begin(element, typeof element === 'number' ? spellingOf(holder, index) : undefined)
    }
    while (keys && open.next < keys.length) {
      const key = keys[open.next++]
      this.#due = jsonView((holder as Fields)[key], key)
      if (this.#due === undefined) continue
      this.#dueSpelling = typeof this.#due === 'number' ? spellingOf(holder, key) : undefined
      this.text = key
      return 'key'
    }
    this.#open.pop()
    this.#deepHolders?.delete(holder)
    return keys ? 'endObject' : 'endArray'
  }

  #begin(value: unknown, spelling: string | undefined): Part {
    if (typeof value === 'object' && value !== null) return this.#enter(value)
    if (typeof value === 'number' && spelling === undefined && !Number.isFinite(value)) value = null
    this.text = spelling ?? String(value)
    if (typeof value === 'string') return 'string'
    return value === null || typeof value === 'boolean' ? 'literal' : 'number'
  }

  #enter(holder: object): Part {
    if (this.#open.length >= UNCHECKED_DEPTH) {
      this.#deepHolders ??= new Set()
      if (this.#deepHolders.has(holder)) throw new TypeError('a circular value cannot be written as JSON')
      this.#deepHolders.add(holder)
    }
    const keys = Array.isArray(holder) ? undefined : this.#keysOf(holder)
    this.#open.push({ holder, keys, next: 0 })
    return keys ? 'startObject' : 'startArray'
  }

  #keysOf(object: object): string[] {
    const keys = this.#keep?.filter((key) => Object.hasOwn(object, key)) ?? keysOf(object)
    return this.#options.sortKeys ? keys.sort() : keys
  }
}
