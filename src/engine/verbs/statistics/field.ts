/** What is known of one field, and where it lies among the others. */
import { DistinctCounter } from './distinct-counter.ts'
import { Range } from './range.ts'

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

/** The keys from the record down. `null` stands for each element of an array. */
export type Steps = readonly (string | null)[]

export class Field {
  /** Its index among all fields, and its parent's. */
  readonly number: number
  readonly parent: number
  readonly name: string
  readonly path: Steps
  /** By their last step. */
  readonly inner = new Map<string | null, Field>()
  /** Of the latest object, by position. */
  readonly latestKeys: string[] = []
  readonly latestMembers: Field[] = []

  readonly types: string[] = []
  latestType = ''
  count = 0
  example: unknown = null
  readonly range = new Range()
  readonly distinct = new DistinctCounter()

  constructor(number: number, name: string, parent = -1, path: Steps = []) {
    this.number = number
    this.name = name
    this.parent = parent
    this.path = path
  }

  /** Members come before items. */
  withInner(): Field[] {
    const members = [...this.inner].flatMap(([step, field]) => (step === null ? [] : field))
    const items = this.inner.get(null)
    return [this, ...[...members, ...(items ? [items] : [])].flatMap((field) => field.withInner())]
  }

  /** An object that is always one is told by its members. */
  isWorthShowing(): boolean {
    const hasMembers = this.inner.size > (this.inner.has(null) ? 1 : 0)
    return this.types.length > (this.types.includes('object') && hasMembers ? 1 : 0)
  }

  summary(): FieldSummary {
    const holdsOnlyContainers = this.count > 0 && this.example === null
    return {
      field: this.name || '.',
      types: [...this.types],
      count: this.count,
      distinct: holdsOnlyContainers ? null : Math.min(this.distinct.count(), this.count),
      min: this.range.min,
      max: this.range.max,
      example: this.example,
      ...(this.distinct.isExact ? {} : { estimated: true }),
    }
  }
}
