/** Columns for the aggregators that need each value, and not only a total. */
import type { Room } from '../../system/room.ts'
import { copyOf } from '../../values/copy.ts'
import type { Moving } from '../aggregation/accumulators.ts'
import type { Column, SavedColumn } from './columns.ts'
import { withRoom } from './growth.ts'

/** More than a block has rows, so that a worker only ever notes values. */
const MOST_NOTED = 2 ** 20

/** Values in the order of their arrival, each with its group. It is a column that does nothing until it must. */
export abstract class ValueLog<Value> implements Column<Value> {
  abstract readonly bytesPerGroup: number
  protected length = 0
  protected groups = new Int32Array(0)
  /** NaN stands for the next of `others`. */
  protected numbers = new Float64Array(0)
  protected others: unknown[] = []

  abstract result(group: number): unknown

  reserve(_groups: number): void {}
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
