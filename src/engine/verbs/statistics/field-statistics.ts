/**
 * What the fields of a run of records hold, gathered in bounded memory.
 *
 * Which fields have to be estimated depends on the order in which their values come. So a value's hash first goes
 * into a log, and is counted from there. A worker hands its log to the main thread, which counts as if it had read
 * the records itself.
 */
import { Bytes, RawText } from '../../system/bytes.ts'
import type { Room } from '../../system/room.ts'
import { detached } from '../../values/copy.ts'
import { isPlainObject, jsonFormOf, shortened, typeOf } from '../../values/kinds.ts'
import { keysOf, layoutOf, type Fields } from '../../values/layout.ts'
import type { SortKey } from '../../values/order.ts'
import { CannotPack } from '../../values/pack.ts'
import { identityOf } from '../../values/value-map.ts'
import { withRoom } from '../grouping/growth.ts'
import { Field, type FieldSummary, type Steps } from './field.ts'
import { keepable } from './range.ts'
import { hash, hashBytes, hashNumber, OF_IDENTITY, OF_TEXT } from './value-hash.ts'

export interface LocatedSummary extends FieldSummary {
  readonly path: Steps
}

export interface StatisticsLimits {
  /** Fields beyond these share one summary, named `OTHER_FIELDS`. */
  readonly fields: number
  /** How many different values all fields together count exactly. */
  readonly exactValues: number
}

/** Fit for `structuredClone`. */
export interface SavedStatistics {
  readonly fields: readonly (Pick<Field, 'parent' | 'path' | 'types' | 'count' | 'example'> & {
    readonly bounds: readonly SortKey[]
  })[]
  readonly log: Int32Array
}

export const OTHER_FIELDS = '(other fields)'

const DEFAULT_LIMITS: StatisticsLimits = { fields: 10_000, exactValues: 500_000 }
const LONGEST_NAME = 1000

/** An entry of the log is a field's number and a hash, or else that number, 0 and the index of a new type. */
const ENTRY = 3
/** More entries than a block has values, so that a worker only ever logs. */
const LONGEST_LOG = ENTRY * 2 ** 19
const RECENT_SLOTS = 2 ** 12

export class FieldStatistics {
  readonly #limits: StatisticsLimits
  #fields!: Field[]
  #root!: Field
  #others!: Field
  #exactValues = 0
  /** Whether nothing has been counted yet. */
  #isAllLogged = true

  #log = new Int32Array(ENTRY * 64)
  #logged = 0
  /** Hashes that were lately logged. A value that has come before changes nothing but the count. */
  readonly #recent = new Int32Array(2 * RECENT_SLOTS)
  readonly #encoded = new RawText(Bytes.ofSize(256))

  constructor(limits: StatisticsLimits = DEFAULT_LIMITS) {
    this.#limits = limits
    this.#clear()
  }

  /** It may hold `RawText` in place of strings. */
  add(record: unknown): void {
    this.#visit(this.#root, record)
  }

  /** Counts what has been logged. */
  settle(): void {
    const log = this.#log
    for (let at = 0; at < this.#logged; at += ENTRY)
      if (log[at + 1] !== 0) this.#count(this.#fields[log[at]], log[at + 1], log[at + 2])
    this.#logged = 0
    this.#isAllLogged = false
  }

  /** Gives all that was added, and forgets it. */
  save(room: Room): SavedStatistics {
    if (!this.#isAllLogged || this.#others.types.length > 0) throw new CannotPack()
    const fields = this.#fields.map(({ parent, path, types, count, example, range }) => ({
      parent,
      path,
      types,
      count,
      example,
      bounds: [range.min, range.max],
    }))
    const log = room.copy(this.#log, this.#logged)
    this.#clear()
    return { fields, log }
  }

  /** As if the saved records were added now. */
  merge({ fields, log }: SavedStatistics): void {
    this.settle()
    const targets = this.#fields.slice(0, 2)
    for (const { parent, path } of fields.slice(2)) targets.push(this.#innerOf(targets[parent], path.at(-1)!))
    fields.forEach(({ count, bounds }, number) => {
      targets[number].count += count
      for (const key of bounds) targets[number].range.addKey(key)
    })
    for (let at = 0; at < log.length; at += ENTRY) {
      const target = targets[log[at]]
      if (log[at + 1] === 0) this.#noteType(target, fields[log[at]].types[log[at + 2]])
      else {
        target.example ??= fields[log[at]].example
        this.#count(target, log[at + 1], log[at + 2])
      }
    }
  }

  /** Each field comes before those inside it, and otherwise as first seen. */
  summaries(): FieldSummary[] {
    this.settle()
    const fields = [...this.#root.withInner(), this.#others]
    return fields.filter((field) => field.isWorthShowing()).map((field) => field.summary())
  }

  locatedSummaries(): LocatedSummary[] {
    this.settle()
    const fields = this.#root.withInner().filter((field) => field.isWorthShowing())
    return fields.map((field) => ({ ...field.summary(), path: field.path }))
  }

  #clear(): void {
    this.#fields = [new Field(0, ''), new Field(1, OTHER_FIELDS)]
    ;[this.#root, this.#others] = this.#fields
    this.#logged = 0
    this.#recent.fill(0)
  }

  #visit(field: Field, given: unknown): void {
    if (given instanceof RawText) return this.#addText(field, given)
    const value = typeof given === 'object' && given !== null ? jsonFormOf(given) : given
    if (typeof value === 'string') return this.#addString(field, value)
    if (value === undefined || typeof value === 'function' || typeof value === 'symbol') return
    this.#noteType(field, typeOf(value))
    if (value === null) return
    field.count++
    if (typeof value !== 'object') this.#addScalar(field, value)
    else if (Array.isArray(value)) {
      const items = value.length > 0 ? this.#innerOf(field, null) : field
      for (const item of value) this.#visit(items, item)
    } else if (isPlainObject(value) && !layoutOf(value)) this.#visitPlain(field, value)
    else for (const key of keysOf(value)) this.#visit(this.#innerOf(field, key), (value as Fields)[key])
  }

  /** Objects mostly have the keys of the one before. Then nothing is looked up. */
  #visitPlain(field: Field, object: Fields): void {
    const { latestKeys, latestMembers } = field
    let index = 0
    for (const key in object) {
      if (latestKeys[index] !== key) {
        latestMembers[index] = this.#innerOf(field, key)
        latestKeys[index] = key
      }
      const value = object[key]
      if (value instanceof RawText) this.#addText(latestMembers[index++], value)
      else this.#visit(latestMembers[index++], value)
    }
  }

  #addText(field: Field, text: RawText): void {
    this.#noteType(field, 'string')
    if (text.start === text.end) return
    field.count++
    hashBytes(text, OF_TEXT)
    if (!this.#logValue(field)) return
    field.range.addText(text)
    field.example ??= keepable(text.toString())
  }

  #addString(field: Field, text: string): void {
    if (String.prototype.isWellFormed.call(text)) return this.#addText(field, this.#encoded.encoding(text))
    // Half a surrogate pair has no UTF-8.
    this.#noteType(field, 'string')
    field.count++
    this.#addScalar(field, text)
  }

  #addScalar(field: Field, value: unknown): void {
    if (typeof value === 'number' && Math.abs(value) <= Number.MAX_SAFE_INTEGER) hashNumber(value)
    else if (typeof value === 'bigint' && Number.isSafeInteger(Number(value))) hashNumber(Number(value))
    else hashBytes(this.#encoded.encoding(identityOf(value)), OF_IDENTITY)
    if (!this.#logValue(field)) return
    field.range.add(value)
    field.example ??= keepable(value)
  }

  #noteType(field: Field, type: string): void {
    if (type === field.latestType) return
    field.latestType = type
    if (!field.types.includes(type)) this.#addEntry(field, 0, field.types.push(type) - 1)
  }

  /** Logs the latest `hash`, and gives true, unless it is known to have come before. */
  #logValue(field: Field): boolean {
    const recent = this.#recent
    const high = hash[0]
    const marked = hash[1] + Math.imul(field.number, 0x9e3779b1)
    const slot = 2 * (marked & (RECENT_SLOTS - 1))
    if (recent[slot] === high && recent[slot + 1] === (marked | 0)) return false
    recent[slot] = high
    recent[slot + 1] = marked
    this.#addEntry(field, high, hash[1])
    return true
  }

  #addEntry({ number }: Field, first: number, second: number): void {
    if (this.#logged === LONGEST_LOG) this.settle()
    const at = this.#logged
    const log = (this.#log = withRoom(this.#log, (this.#logged += ENTRY)))
    log[at] = number
    log[at + 1] = first
    log[at + 2] = second
  }

  #count(field: Field, high: number, low: number): void {
    if (!field.distinct.add(high, low) || ++this.#exactValues <= this.#limits.exactValues) return
    const exact = this.#fields.map(({ distinct }) => distinct).filter(({ isExact }) => isExact)
    const largest = exact.reduce((a, b) => (b.count() > a.count() ? b : a))
    this.#exactValues -= largest.count()
    largest.startEstimating()
  }

  #innerOf(parent: Field, step: string | null): Field {
    const known = parent.inner.get(step)
    if (known) return known
    if (this.#fields.length - 1 > this.#limits.fields) return this.#others
    const key = step && detached(step)
    const name = key === null ? `${parent.name}[]` : parent === this.#root ? key : `${parent.name}.${key}`
    const field = new Field(this.#fields.length, shortened(name, LONGEST_NAME), parent.number, [
      ...parent.path,
      key,
    ])
    this.#fields.push(field)
    parent.inner.set(key, field)
    return field
  }
}
