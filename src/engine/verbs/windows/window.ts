/** What one group of `running` or `rolling` remembers. A record that turns out bad must leave no trace in it. */
import { copyOf } from '../../values/copy.ts'
import type { Accumulator, Moving } from '../aggregation/accumulators.ts'
import type { Measure } from '../aggregation/aggregators.ts'

/** For each measure, what its `read` gave. A window may put a copy in a value's place. */
export type Row = unknown[]

export interface Window {
  /** The results with this row. `keep` or `undo` follows. They may be parts of the window itself. */
  resultsWith(row: Row): unknown[]
  keep(row: Row): void
  undo(): void
}

function addRow(accumulators: readonly Moving[], row: Row): void {
  for (let index = 0; index < row.length; index++)
    if (row[index] !== undefined) accumulators[index].add(row[index])
}

export class GrowingWindow implements Window {
  readonly #measures: readonly Measure[]
  /** These get a row only once its record is known to be good. */
  readonly #kept: Accumulator[]
  #moving: Moving[]

  constructor(measures: readonly Measure[]) {
    this.#measures = measures
    this.#kept = measures.map((measure) => measure.create())
    this.#moving = measures.map((measure) => measure.create())
  }

  resultsWith(row: Row): unknown[] {
    addRow(this.#moving, row)
    return this.#moving.map((each) => each.result())
  }
  keep(row: Row): void {
    addRow(this.#kept, row)
  }
  undo(): void {
    this.#moving = this.#measures.map((measure, index) => {
      const restored = measure.create()
      restored.merge(this.#kept[index].save())
      return restored
    })
  }
}

export class SlidingWindow implements Window {
  readonly #measures: readonly Measure[]
  readonly #size: number
  /** Row after row, and a ring once it is full. An array for each row would keep the garbage collector busy. */
  readonly #values: unknown[] = []
  #oldest = 0
  #moving: Moving[]

  constructor(measures: readonly Measure[], size: number) {
    this.#measures = measures
    this.#size = size * measures.length
    this.#moving = measures.map((measure) => measure.createSliding())
  }

  resultsWith(row: Row): unknown[] {
    const isFull = this.#values.length === this.#size
    return this.#moving.map((moving, index) => {
      if (row[index] !== undefined) moving.add((row[index] = copyOf(row[index])))
      const leaving = isFull ? this.#values[this.#oldest + index] : undefined
      if (leaving === undefined || moving.remove?.(leaving)) return moving.result()
      return (this.#moving[index] = this.#rebuilt(index, [
        ...this.#inOrder(index).slice(1),
        row[index],
      ])).result()
    })
  }
  keep(row: Row): void {
    const values = this.#values
    for (const value of row) values[values.length < this.#size ? values.length : this.#oldest++] = value
    if (this.#oldest === this.#size) this.#oldest = 0
  }
  undo(): void {
    this.#moving = this.#measures.map((_, index) => this.#rebuilt(index, this.#inOrder(index)))
  }

  /** The values of one measure. */
  #inOrder(index: number): unknown[] {
    const [values, width] = [this.#values, this.#measures.length]
    const inOrder: unknown[] = []
    for (let at = index; at < values.length; at += width)
      inOrder.push(values[(this.#oldest + at) % values.length])
    return inOrder
  }

  #rebuilt(index: number, values: readonly unknown[]): Moving {
    const accumulator = this.#measures[index].createSliding()
    for (const value of values) if (value !== undefined) accumulator.add(value)
    return accumulator
  }
}
