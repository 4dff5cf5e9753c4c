/** What the fields of a run of records hold, gathered in bounded memory. */
import { QUOTE } from '../../system/ascii.ts'
import { detached } from '../../values/copy.ts'
import { isPlainObject, jsonFormOf, shortened, typeOf } from '../../values/kinds.ts'
import { keysOf, layoutOf, type Fields } from '../../values/layout.ts'
import { ASCENDING, compareKeys, DESCENDING, sortKeyOf, type SortKey } from '../../values/order.ts'
import { identityOf } from '../../values/value-map.ts'
import { DistinctCounter } from './distinct-counter.ts'

export interface FieldSummary {
  /** Such as `req.status` or `tags[]`. The record itself is `.`. */
  readonly field: string
  /** JSON's names, as first seen. */
  readonly types: string[]
  /** How many values it had, other than `null` and `""`. */
  readonly count: number
  /** This and what follows speak of the strings, numbers and booleans among them. */
  readonly distinct: number | null
  readonly min: unknown
  readonly max: unknown
  readonly example: unknown
  /** Present if `distinct` is an estimate. */
  readonly estimated?: true
}

export interface LocatedSummary extends FieldSummary {
  /** The keys from the record down. `null` stands for each element of an array. */
  readonly path: readonly (string | null)[]
}

export interface StatisticsLimits {
  /** Fields beyond these share one summary, named `OTHER_FIELDS`. */
  readonly fields: number
  /** How many different values all fields together count exactly. */
  readonly exactValues: number
}

export const OTHER_FIELDS = '(other fields)'

const DEFAULT_LIMITS: StatisticsLimits = { fields: 10_000, exactValues: 500_000 }
const LONGEST_TEXT = 100
const LONGEST_NAME = 1000

export class FieldStatistics {
  readonly #limits: StatisticsLimits
  readonly #root = new Field('')
  readonly #others = new Field(OTHER_FIELDS)
  readonly #fields = [this.#root]
  #exactValues = 0

  constructor(limits: StatisticsLimits = DEFAULT_LIMITS) {
    this.#limits = limits
  }

  add(record: unknown): void {
    this.#visit(this.#root, record)
  }

  /** Each field comes before those inside it, and otherwise as first seen. */
  summaries(): FieldSummary[] {
    const fields = [...this.#root.withInner(), this.#others]
    return fields.filter((field) => field.isWorthShowing()).map((field) => field.summary())
  }

  locatedSummaries(): LocatedSummary[] {
    const fields = this.#root.withInner().filter((field) => field.isWorthShowing())
    return fields.map((field) => ({ ...field.summary(), path: field.path }))
  }

  #visit(field: Field, given: unknown): void {
    const value = typeof given === 'object' && given !== null ? jsonFormOf(given) : given
    if (value === undefined || typeof value === 'function' || typeof value === 'symbol') return
    if (field.add(value)) this.#countExactValue()
    if (Array.isArray(value)) {
      if (value.length > 0) field.items ??= this.#newField(`${field.name}[]`, field, null)
      for (const item of value) this.#visit(field.items as Field, item)
    } else if (typeof value === 'object' && value !== null) {
      if (isPlainObject(value) && !layoutOf(value)) this.#visitPlain(field, value)
      else for (const key of keysOf(value)) this.#visit(this.#memberOf(field, key), (value as Fields)[key])
    }
  }

  /** Objects mostly have the keys of the one before, and cells are text. Then nothing is looked up or built. */
  #visitPlain(field: Field, object: Fields): void {
    const { latestKeys, latestMembers } = field
    let index = 0
    for (const key in object) {
      if (latestKeys[index] !== key) {
        latestMembers[index] = this.#memberOf(field, key)
        latestKeys[index] = key
      }
      const member = latestMembers[index++]
      const value = object[key]
      if (typeof value !== 'string') this.#visit(member, value)
      else if (member.addText(value)) this.#countExactValue()
    }
  }

  #countExactValue(): void {
    if (++this.#exactValues > this.#limits.exactValues) this.#estimateLargest()
  }

  #memberOf(field: Field, key: string): Field {
    const known = field.members.get(key)
    if (known) return known
    const member = this.#newField(field === this.#root ? key : `${field.name}.${key}`, field, key)
    if (member !== this.#others) field.members.set(detached(key), member)
    return member
  }

  #newField(name: string, parent: Field, step: string | null): Field {
    if (this.#fields.length > this.#limits.fields) return this.#others
    const field = new Field(detached(shortened(name, LONGEST_NAME)), [...parent.path, step && detached(step)])
    this.#fields.push(field)
    return field
  }

  #estimateLargest(): void {
    const exact = [...this.#fields, this.#others]
      .map((field) => field.distinct)
      .filter((each) => each.isExact)
    const largest = exact.reduce((a, b) => (b.count() > a.count() ? b : a))
    this.#exactValues -= largest.count()
    largest.startEstimating()
  }
}

class Field {
  readonly name: string
  readonly path: LocatedSummary['path']
  readonly members = new Map<string, Field>()
  /** Of the latest object, by position. */
  readonly latestKeys: string[] = []
  readonly latestMembers: Field[] = []
  items: Field | undefined
  readonly distinct = new DistinctCounter()
  readonly #types = new Set<string>()
  #latestType = ''
  #count = 0
  #min: SortKey = null
  #max: SortKey = null
  #example: unknown = null

  constructor(name: string, path: LocatedSummary['path'] = []) {
    this.name = name
    this.path = path
  }

  /** Whether counting it took memory. */
  add(value: unknown): boolean {
    if (typeof value === 'string') return this.addText(value)
    this.#addType(typeOf(value))
    if (value === null) return false
    this.#count++
    return typeof value !== 'object' && this.#addScalar(value, this.distinct.add(identityOf(value)))
  }

  addText(text: string): boolean {
    this.#addType('string')
    if (text === '') return false
    this.#count++
    return this.#addScalar(text, this.distinct.add(text, QUOTE))
  }

  #addType(type: string): void {
    if (type !== this.#latestType) this.#types.add((this.#latestType = type))
  }

  #addScalar(value: unknown, isNew: boolean): boolean {
    // A value that has come before cannot widen the range.
    if (!isNew && this.distinct.isExact) return false
    const key = sortKeyOf(value)
    if (compareKeys(key, this.#min, ASCENDING) < 0) this.#min = keepable(key)
    if (compareKeys(key, this.#max, DESCENDING) < 0) this.#max = keepable(key)
    this.#example ??= keepable(value)
    return isNew
  }

  withInner(): Field[] {
    const inner = [...this.members.values(), ...(this.items ? [this.items] : [])]
    return [
      this,
      ...inner.filter((field) => field.name !== OTHER_FIELDS).flatMap((field) => field.withInner()),
    ]
  }

  /** An object that is always one is told by its members. */
  isWorthShowing(): boolean {
    return this.#types.size > (this.#types.has('object') && this.members.size > 0 ? 1 : 0)
  }

  summary(): FieldSummary {
    const holdsOnlyContainers = this.#count > 0 && this.#example === null
    return {
      field: this.name || '.',
      types: [...this.#types],
      count: this.#count,
      distinct: holdsOnlyContainers ? null : Math.min(this.distinct.count(), this.#count),
      min: this.#min,
      max: this.#max,
      example: this.#example,
      ...(this.distinct.isExact ? {} : { estimated: true }),
    }
  }
}

function keepable<Value>(value: Value): Value | string {
  return typeof value === 'string' ? detached(shortened(value, LONGEST_TEXT)) : value
}
