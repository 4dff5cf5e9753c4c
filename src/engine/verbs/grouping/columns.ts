/**
 * What all groups remember for one aggregator, in arrays indexed by a group's number. Ordinary numbers lie in typed
 * arrays. Only a group that meets something else gets an accumulator of its own.
 */
import type { Room } from '../../system/room.ts'
import { copyOf } from '../../values/copy.ts'
import type { Numeric } from '../../values/decimal.ts'
import { errorOfAdding, ExactSum, NEAR_OVERFLOW, type SavedSum } from '../../values/exact-sum.ts'
import type { Direction } from '../../values/order.ts'
import { Extreme, type Ranked } from '../aggregation/accumulators.ts'
import { FETCHED_TOGETHER, fetchItems } from './fetching.ts'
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
  /** Only once all values have been added. */
  result(group: number): unknown
  /** Gives the state of the first `groups`, and forgets it. */
  save(groups: number, room: Room): SavedColumn
  /** As if the saved values were added now. `targets` has a group's number here for each there, or -1 to skip it. */
  merge(saved: SavedColumn, targets: Int32Array): void
}

function takeAll(numbers: Float64Array, length: number, room: Room): Float64Array {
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
    for (let from = 0; from < targets.length; from++)
      if (targets[from] >= 0) this.counts[targets[from]] += counts[from]
  }
}

/** The first two parts of an `ExactSum` for each group, which hold any ordinary sum, and with `isMean` a count. */
export class SumColumn implements Column<Numeric> {
  readonly bytesPerGroup: number
  readonly #stride: number
  #parts = new Float64Array(0)
  /** What the two parts could not hold. */
  readonly #rests = new Map<number, ExactSum>()

  constructor(isMean: boolean) {
    this.#stride = isMean ? 3 : 2
    this.bytesPerGroup = 8 * this.#stride
  }

  reserve(groups: number): void {
    this.#parts = withRoom(this.#parts, groups * this.#stride)
  }
  add(group: number, term: Numeric): void {
    if (this.#stride === 3) this.#parts[3 * group + 2]++
    if (typeof term === 'number') this.#addTerm(group, term, 0)
    else this.#restOf(group).add(term)
  }
  addAll(groups: Int32Array, numbers: Float64Array, count: number): void {
    const parts = this.#parts
    const stride = this.#stride
    const limit = NEAR_OVERFLOW
    for (let row = 0; row < count; row++) {
      const group = groups[row]
      if (group < 0) continue
      const at = group * stride
      const total = parts[at]
      const term = numbers[row]
      const sum = total + term
      if (stride === 3) parts[at + 2]++
      // Both differences hold only if nothing was rounded.
      if (sum - total === term && sum - term === total && Math.abs(sum) < limit) parts[at] = sum
      else this.#addTerm(group, term, 0)
    }
  }
  result(group: number): Numeric | null {
    const at = group * this.#stride
    const parts = this.#parts
    const count = this.#stride === 3 ? parts[at + 2] : undefined
    if (count === 0) return null
    const rest = this.#rests.size > 0 ? this.#rests.get(group) : undefined
    if (!rest) return (parts[at] + parts[at + 1]) / (count ?? 1)
    rest.add(parts[at])
    rest.add(parts[at + 1])
    parts[at] = parts[at + 1] = 0
    return count === undefined ? rest.total() : rest.dividedBy(count)
  }
  /** For a mean. */
  countOf(group: number): number {
    return this.#parts[3 * group + 2]
  }
  addTo(sum: ExactSum, group: number): ExactSum {
    sum.add(this.#parts[group * this.#stride])
    sum.add(this.#parts[group * this.#stride + 1])
    if (this.#rests.size > 0 && this.#rests.has(group)) sum.merge(this.#restOf(group).save())
    return sum
  }
  addBigSquare(group: number, integer: bigint): void {
    this.#restOf(group).addProduct(integer, integer)
  }
  save(groups: number, room: Room): SavedColumn {
    const values = [...this.#rests].map(([group, rest]) => [group, rest.save()])
    this.#rests.clear()
    return { arrays: [takeAll(this.#parts, groups * this.#stride, room)], values }
  }
  merge({ arrays: [parts], values }: SavedColumn, targets: Int32Array): void {
    this.#mergeParts(parts as Float64Array, targets)
    for (const [from, rest] of values as [number, SavedSum][])
      if (targets[from] >= 0) this.#restOf(targets[from]).merge(rest)
  }

  #mergeParts(parts: Float64Array, targets: Int32Array): void {
    const stride = this.#stride
    for (let from = 0, at = 0; from < targets.length; from++, at += stride) {
      if (from % FETCHED_TOGETHER === 0) fetchItems(this.#parts, stride, targets, from)
      const group = targets[from]
      if (group < 0) continue
      this.#addTerm(group, parts[at], parts[at + 1])
      if (stride === 3) this.#parts[3 * group + 2] += parts[at + 2]
    }
  }

  /** `small` is a second term, like the error of a sum. Whether a sum is exact cannot be predicted, so no branch asks. */
  #addTerm(group: number, term: number, small: number): void {
    const parts = this.#parts
    const at = group * this.#stride
    const high = parts[at] + term
    if (!(Math.abs(high) < NEAR_OVERFLOW)) return this.#addRests(group, term, small)
    const error = errorOfAdding(parts[at], term, high)
    const errors = error + small
    const middle = parts[at + 1] + errors
    const firstRest = errorOfAdding(error, small, errors)
    const secondRest = errorOfAdding(parts[at + 1], errors, middle)
    parts[at] = high
    parts[at + 1] = middle
    if (firstRest !== 0 || secondRest !== 0) this.#addRests(group, firstRest, secondRest)
  }

  #addRests(group: number, first: number, second: number): void {
    const rest = this.#restOf(group)
    rest.add(first)
    rest.add(second)
  }

  #restOf(group: number): ExactSum {
    let rest = this.#rests.get(group)
    if (!rest) this.#rests.set(group, (rest = new ExactSum()))
    return rest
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
