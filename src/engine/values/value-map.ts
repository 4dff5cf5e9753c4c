/**
 * Keys compared by value. Arrays are equal if their items are, and objects if their fields are, in any order.
 * `undefined` equals `null`, and a BigInt the number of the same size.
 */
import { detached } from './copy.ts'
import { isPlainObject, jsonFormOf } from './kinds.ts'
import type { Fields } from './layout.ts'

// A Map throws when it grows past 2^24 entries.
const LARGEST_MAP = 2 ** 24 - 1
// V8 hashes longer text by its length alone, so that all such keys of one length would collide.
const LONGEST_HASHED = 16_383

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
  const form = comparedFormOf(value)
  if (form !== value) return inner(form)
  const fields = value as Fields
  const keys = Object.keys(fields).filter((key) => fields[key] !== undefined)
  return `{${keys.sort().map((key) => `${JSON.stringify(key)}:${inner(fields[key])}`)}}`
}

/** What stands for an object when it is compared. An instance of a class may show nothing in its fields. */
export function comparedFormOf(object: object): unknown {
  const form = jsonFormOf(object)
  if (form !== object || isPlainObject(object) || Object.getPrototypeOf(object) === null) return form
  if (object instanceof ArrayBuffer) return [...new Uint8Array(object)]
  if (Symbol.iterator in object) return [...(object as Iterable<unknown>)]
  const hasFields = Object.keys(object).length > 0
  if (object.toString !== Object.prototype.toString)
    return hasFields ? [String(object), { ...object }] : String(object)
  if (hasFields) return object
  throw new Error(
    `an instance of ${object.constructor.name || 'a class'} shows nothing to compare; use one of its properties`,
  )
}

/** A Map whose keys are compared by value, and which has no limit of size. Its values are never `undefined`. */
export class ValueMap<Value> {
  /** Strings, numbers and booleans stand for themselves. */
  readonly #simple = new LargeMap<Value>()
  /** By their times. */
  #dates: LargeMap<Value> | undefined
  #latestTime: number | undefined
  #latest: Value | undefined
  /** Everything else goes by its identity. */
  #composite: LargeMap<Value> | undefined

  get(key: unknown): Value | undefined {
    if (typeof key === 'string' || typeof key === 'number') return this.#simple.get(key)
    if (key instanceof Date) return this.#atTime(key.getTime())
    const simple = simpleFormOf(key)
    if (simple !== undefined) return this.#simple.get(simple)
    const identity = identityOf(key)
    return this.#composite?.get(identity)
  }

  /** Neighbouring records are mostly of one period, and a time is slow to hash. */
  #atTime(time: number): Value | undefined {
    if (time !== this.#latestTime || this.#latest === undefined) {
      this.#latestTime = time
      this.#latest = this.#dates?.get(time)
    }
    return this.#latest
  }

  /** Only for a key that `get` did not find. */
  add(key: unknown, value: Value): void {
    const simple = simpleFormOf(key)
    if (simple !== undefined) this.#simple.add(simple, value)
    else if (key instanceof Date) (this.#dates ??= new LargeMap()).add(key.getTime(), value)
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
  /** Very long text, by its digest. */
  #long: LargeMap<Value> | undefined

  get(key: unknown): Value | undefined {
    if (typeof key === 'string' && key.length > LONGEST_HASHED) return this.#long?.get(digestOf(key))
    return this.#entries.get(key) ?? this.#full?.find((entries) => entries.has(key))?.get(key)
  }

  add(key: unknown, value: Value): void {
    if (typeof key === 'string' && key.length > LONGEST_HASHED)
      return (this.#long ??= new LargeMap()).add(digestOf(key), value)
    if (this.#entries.size === LARGEST_MAP) {
      this.#full = [...(this.#full ?? []), this.#entries]
      this.#entries = new Map()
    }
    this.#entries.set(typeof key === 'string' ? detached(key) : key, value)
  }
}

function digestOf(text: string): string {
  return process.getBuiltinModule('node:crypto').createHash('sha256').update(text, 'utf16le').digest('base64')
}
