/**
 * Keys compared by value. Arrays are equal if their items are, and objects if their fields are, in any order.
 * `undefined` equals `null`, and a BigInt the number of the same size.
 */
import { detached } from './copy.ts'
import { jsonFormOf } from './kinds.ts'
import type { Fields } from './layout.ts'

// A Map throws when it grows past 2^24 entries.
const LARGEST_MAP = 2 ** 24 - 1

/** Text that two values share exactly if they are equal. With `digitsAsText`, 7 also equals "7". */
export function identityOf(value: unknown, digitsAsText = false): string {
  if (typeof value === 'string') return JSON.stringify(value)
  if (typeof value === 'number' || typeof value === 'bigint') {
    const digits = String(Number.isInteger(value) && !Number.isSafeInteger(value) ? BigInt(value) : value)
    return digitsAsText ? `"${digits}"` : digits
  }
  if (value === undefined || value === null) return 'null'
  if (typeof value === 'boolean') return String(value)
  if (typeof value !== 'object') throw new Error(`a ${typeof value} cannot be a key`)

  const inner = (item: unknown): string => identityOf(item, digitsAsText)
  if (Array.isArray(value)) return `[${Array.from(value, inner).join()}]`
  if (value instanceof Map || value instanceof Set) return `<${[...value].map(inner).sort().join()}>`
  if (value instanceof RegExp) return `/${inner(String(value))}`
  const form = jsonFormOf(value)
  if (form !== value) return inner(form)
  const fields = value as Fields
  const keys = Object.keys(fields).filter((key) => fields[key] !== undefined)
  return `{${keys.sort().map((key) => `${JSON.stringify(key)}:${inner(fields[key])}`)}}`
}

/** A Map whose keys are compared by value, and which has no limit of size. Its values are never `undefined`. */
export class ValueMap<Value> {
  /** Strings, numbers and booleans stand for themselves. */
  readonly #simple = new LargeMap<Value>()
  /** Everything else goes by its identity. */
  #composite: LargeMap<Value> | undefined

  get(key: unknown): Value | undefined {
    if (typeof key === 'string' || typeof key === 'number') return this.#simple.get(key)
    const simple = simpleFormOf(key)
    if (simple !== undefined) return this.#simple.get(simple)
    const identity = identityOf(key)
    return this.#composite?.get(identity)
  }

  /** Only for a key that `get` did not find. */
  add(key: unknown, value: Value): void {
    const simple = simpleFormOf(key)
    if (simple !== undefined) this.#simple.add(simple, value)
    else (this.#composite ??= new LargeMap()).add(identityOf(key), value)
  }
}

function simpleFormOf(key: unknown): unknown {
  if (typeof key === 'string' || typeof key === 'number' || typeof key === 'boolean') return key
  if (key === undefined || key === null) return null
  if (typeof key !== 'bigint') return undefined
  const number = Number(key)
  return Number.isFinite(number) && BigInt(number) === key ? number : key
}

class LargeMap<Value> {
  #entries = new Map<unknown, Value>()
  #full: Map<unknown, Value>[] | undefined

  get(key: unknown): Value | undefined {
    return this.#entries.get(key) ?? this.#full?.find((entries) => entries.has(key))?.get(key)
  }

  add(key: unknown, value: Value): void {
    if (this.#entries.size === LARGEST_MAP) {
      this.#full = [...(this.#full ?? []), this.#entries]
      this.#entries = new Map()
    }
    this.#entries.set(typeof key === 'string' ? detached(key) : key, value)
  }
}
