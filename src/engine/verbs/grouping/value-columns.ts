/** Columns for the aggregators that need each value, and not only a total. */
import type { Room } from '../../system/room.ts'
import { copyOf } from '../../values/copy.ts'
import type { Numeric } from '../../values/decimal.ts'
import { ASCENDING, compareKeys } from '../../values/order.ts'
import { percentileOf, type Moving } from '../aggregation/accumulators.ts'
import type { Column, SavedColumn } from './columns.ts'
import { withRoom } from './growth.ts'

/** More than a block has rows, so that a worker only ever notes values. */
const MOST_NOTED = 2 ** 20

/** Values in the order of their arrival, each with its group. It is a column that does nothing until it must. */
abstract class ValueLog<Value> implements Column<Value> {
  abstract readonly bytesPerGroup: number
  protected length = 0
  protected groups = new Int32Array(0)
  /** NaN stands for the next of `others`. */
  protected numbers = new Float64Array(0)
  protected others: unknown[] = []

  abstract result(group: number): unknown

  reserve(): void {}
  add(group: number, value: Value): void {
    const at = this.length++
    if (at === this.groups.length) {
      this.groups = withRoom(this.groups, at + 1)
      this.numbers = withRoom(this.numbers, at + 1)
    }
    const isNumber = typeof value === 'number' && value === value
    this.groups[at] = group
    this.numbers[at] = isNumber ? value : NaN
    if (!isNumber) this.others.push(copyOf(value))
  }
  save(_groups: number, room: Room): SavedColumn {
    const { length, others } = this
    this.length = 0
    this.others = []
    return { arrays: [room.copy(this.groups, length), room.copy(this.numbers, length)], values: others }
  }
  merge({ arrays: [groups, numbers], values }: SavedColumn, targets: Int32Array): void {
    for (let at = 0, other = 0; at < groups.length; at++) {
      const number = numbers[at]
      const group = targets[groups[at]]
      if (number === number) {
        if (group >= 0) this.add(group, number as Value)
      } else if (group >= 0) this.add(group, (values as Value[])[other++])
      else other++
    }
  }
}

/** For each group, where its items start when all are put in the order of their groups, and last where they end. */
export function startsByGroup(groupAt: (index: number) => number, length: number): Int32Array {
  let counts = new Int32Array(2)
  let last = 1
  for (let index = 0; index < length; index++) {
    const after = groupAt(index) + 1
    if (after > last) counts = withRoom(counts, (last = after) + 1)
    counts[after]++
  }
  const starts = counts.subarray(0, last + 1)
  for (let group = 1; group < starts.length; group++) starts[group] += starts[group - 1]
  return starts
}

export class PercentileColumn extends ValueLog<Numeric> {
  readonly bytesPerGroup = 20
  readonly #percent: number
  #starts: Int32Array | undefined
  readonly #bigIntegers = new Map<number, bigint[]>()

  constructor(percent: number) {
    super()
    this.#percent = percent
  }

  result(group: number): Numeric | null {
    const starts = (this.#starts ??= this.#arrange())
    const values =
      group + 1 < starts.length ? this.numbers.subarray(starts[group], starts[group + 1]) : new Float64Array()
    const big = this.#bigIntegers.get(group)
    if (!big) return percentileOf(this.#percent, values.length, (rank) => select(values, rank))
    const all = Array.from(values, (number) => (number === number ? number : big.shift()!))
    all.sort((a, b) => compareKeys(a, b, ASCENDING))
    return percentileOf(this.#percent, all.length, (rank) => all[rank])
  }

  #arrange(): Int32Array {
    const { groups, numbers, length } = this
    const starts = startsByGroup((index) => groups[index], length)
    const next = starts.slice()
    const arranged = (this.numbers = new Float64Array(length))
    for (let index = 0, other = 0; index < length; index++) {
      const group = groups[index]
      arranged[next[group]++] = numbers[index]
      if (numbers[index] === numbers[index]) continue
      if (!this.#bigIntegers.has(group)) this.#bigIntegers.set(group, [])
      this.#bigIntegers.get(group)!.push(this.others[other++] as bigint)
    }
    return starts
  }
}

/** Quickselect: the value that a sort would put at `rank`. It reorders the values. */
function select(values: Float64Array, rank: number): number {
  let [low, high] = [0, values.length - 1]
  for (let rounds = 0; high - low > 16; rounds++) {
    // Values that defeat the choice of pivots are sorted instead.
    if (rounds === 64) break
    const pivot = values[(low + high) >> 1]
    let [left, right] = [low, high]
    while (left <= right) {
      while (values[left] < pivot) left++
      while (values[right] > pivot) right--
      if (left > right) break
      const moved = values[left]
      values[left++] = values[right]
      values[right--] = moved
    }
    if (rank <= right) high = right
    else if (rank >= left) low = left
    else return pivot + 0
  }
  // Which of 0 and -0 comes here depends on their order, so neither keeps its sign.
  return values.subarray(low, high + 1).sort()[rank - low] + 0
}

/** Any aggregator, by an accumulator for each group. They are made only on the main thread, and need no merging. */
export class AccumulatorColumn extends ValueLog<unknown> {
  readonly bytesPerGroup = 256
  readonly #create: () => Moving
  readonly #isFinal: boolean
  readonly #accumulators: Moving[] = []

  /** Unless it `isFinal`, its state will be saved. */
  constructor(create: () => Moving, isFinal: boolean) {
    super()
    this.#create = create
    this.#isFinal = isFinal
  }

  override add(group: number, value: unknown): void {
    super.add(group, value)
    if (this.length === MOST_NOTED && this.#isFinal) this.#accumulate()
  }
  result(group: number): unknown {
    if (this.length > 0) this.#accumulate()
    return (this.#accumulators[group] ?? this.#create()).result()
  }

  #accumulate(): void {
    const { groups, numbers, others, length } = this
    const accumulators = this.#accumulators
    for (let at = 0, other = 0; at < length; at++) {
      while (accumulators.length <= groups[at]) accumulators.push(this.#create())
      accumulators[groups[at]].add(numbers[at] === numbers[at] ? numbers[at] : others[other++])
    }
    this.length = 0
    this.others = []
  }
}
