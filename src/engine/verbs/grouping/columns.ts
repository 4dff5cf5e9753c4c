/**
 * What all groups remember for one aggregator, in arrays indexed by a group's number. Ordinary numbers lie in typed
 * arrays. Only a group that meets something else gets an accumulator of its own.
 */
import type { Room } from '../../system/room.ts'
import { copyOf } from '../../values/copy.ts'
import type { Direction } from '../../values/order.ts'
import { Extreme, type Ranked } from '../aggregation/accumulators.ts'
import { withRoom } from './growth.ts'

/** A column's state. Its arrays are cloned as they are, and `values` are packed. */
export interface SavedColumn {
  readonly arrays: readonly (Int32Array | Float64Array)[]
  readonly values?: unknown
}

export interface Column<Value = unknown> {
  /** About what it takes for each group. */
  readonly bytesPerGroup: number
  /** Makes room for this many groups, before any of them is used. */
  reserve(groups: number): void
  /** Takes what the aggregator's `read` gave, and does not throw. */
  add(group: number, value: Value): void
  /** Where order does not matter: adds each row's number to its group, unless that is -1. */
  addAll?(groups: Int32Array, numbers: Float64Array, count: number): void
  /** Only for a column that has taken all its values by `merge`. */
  result(group: number): unknown
  /** Gives the state of the first `groups`, and forgets it. */
  save(groups: number, room: Room): SavedColumn
  /** As if the saved values were added now. `targets` has a group's number here for each there, or -1 to skip it. */
  merge(saved: SavedColumn, targets: Int32Array): void
}

/** Gives the first `length`, and leaves zeros. */
export function takeAll(numbers: Float64Array, length: number, room: Room): Float64Array {
  const taken = room.copy(numbers, length)
  numbers.fill(0, 0, length)
  return taken
}

export class CountColumn implements Column {
  readonly bytesPerGroup = 8
  counts = new Float64Array(0)

  reserve(groups: number): void {
    this.counts = withRoom(this.counts, groups)
  }
  add(group: number): void {
    this.counts[group]++
  }
  addAll(groups: Int32Array, _: Float64Array, count: number): void {
    const { counts } = this
    for (let row = 0; row < count; row++) if (groups[row] >= 0) counts[groups[row]]++
  }
  result(group: number): number {
    return this.counts[group]
  }
  save(groups: number, room: Room): SavedColumn {
    return { arrays: [takeAll(this.counts, groups, room)] }
  }
  merge({ arrays: [counts] }: SavedColumn, targets: Int32Array): void {
    const own = this.counts
    for (let from = 0; from < targets.length; from++)
      if (targets[from] >= 0) own[targets[from]] += counts[from]
  }
}

// What an `ExtremeColumn` knows of a group.
const NO_VALUE = 0
const ONLY_NUMBERS = 1
const OTHER_VALUES = 2

export class ExtremeColumn implements Column<Ranked> {
  readonly bytesPerGroup = 16
  readonly #direction: Direction
  /** For each group: what is known, and the best number. */
  #pairs = new Float64Array(0)
  #others: Extreme[] = []

  constructor(direction: Direction) {
    this.#direction = direction
  }

  reserve(groups: number): void {
    this.#pairs = withRoom(this.#pairs, 2 * groups)
  }
  add(group: number, value: Ranked): void {
    const pairs = this.#pairs
    const known = pairs[2 * group]
    if (typeof value !== 'number' || known === OTHER_VALUES) return this.#addOther(group, value)
    if (known === ONLY_NUMBERS && !(value * this.#direction < pairs[2 * group + 1] * this.#direction)) return
    pairs[2 * group] = ONLY_NUMBERS
    pairs[2 * group + 1] = value
  }
  result(group: number): unknown {
    const known = this.#pairs[2 * group]
    return known === NO_VALUE
      ? null
      : known === ONLY_NUMBERS
        ? this.#pairs[2 * group + 1]
        : this.#others[group].result()
  }
  save(groups: number, room: Room): SavedColumn {
    const values = this.#others.flatMap((other) => [other.save()])
    this.#others = []
    return { arrays: [takeAll(this.#pairs, 2 * groups, room)], values }
  }
  merge({ arrays: [pairs], values }: SavedColumn, targets: Int32Array): void {
    for (let from = 0, other = 0; from < targets.length; from++) {
      const known = pairs[2 * from]
      const value = known === OTHER_VALUES ? (values as Ranked[])[other++] : pairs[2 * from + 1]
      if (known !== NO_VALUE && targets[from] >= 0) this.add(targets[from], value)
    }
  }

  #addOther(group: number, value: Ranked): void {
    const other = (this.#others[group] ??= new Extreme(this.#direction))
    if (this.#pairs[2 * group] === ONLY_NUMBERS) other.add(this.#pairs[2 * group + 1])
    this.#pairs[2 * group] = OTHER_VALUES
    other.add(value)
  }
}

/** `first` and `last`. */
export class EndColumn implements Column {
  readonly bytesPerGroup = 48
  readonly #keepsFirst: boolean
  #kept: unknown[] = []

  constructor(keepsFirst: boolean) {
    this.#keepsFirst = keepsFirst
  }

  reserve(groups: number): void {
    while (this.#kept.length < groups) this.#kept.push(null)
  }
  add(group: number, value: unknown): void {
    if (!this.#keepsFirst || this.#kept[group] === null) this.#kept[group] = copyOf(value)
  }
  result(group: number): unknown {
    return this.#kept[group]
  }
  save(groups: number): SavedColumn {
    const values = this.#kept.slice(0, groups)
    this.#kept.fill(null, 0, groups)
    return { arrays: [], values }
  }
  merge({ values }: SavedColumn, targets: Int32Array): void {
    ;(values as unknown[]).forEach(
      (value, from) => value !== null && targets[from] >= 0 && this.add(targets[from], value),
    )
  }
}
