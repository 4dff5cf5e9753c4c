/** What one group of `running` or `rolling` remembers. A record that turns out bad must leave no trace in it. */
import { copyOf } from '../../values/copy.ts'
import type { Accumulator, Moving } from '../aggregation/accumulators.ts'
import type { Measure } from '../aggregation/aggregators.ts'

/** For each measure, what its `read` gave. */
export type Row = readonly unknown[]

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
  /** A ring, once it is full. */
  readonly #rows: Row[] = []
  #oldest = 0
  #moving: Moving[]
  #newest: Row = []

  constructor(measures: readonly Measure[], size: number) {
    this.#measures = measures
    this.#size = size
    this.#moving = measures.map((measure) => measure.createSliding())
  }

  resultsWith(row: Row): unknown[] {
    this.#newest = copyOf(row)
    addRow(this.#moving, this.#newest)
    const leaving = this.#rows.length === this.#size ? this.#rows[this.#oldest] : undefined
    for (let index = 0; leaving && index < leaving.length; index++) {
      if (leaving[index] === undefined || this.#moving[index].remove?.(leaving[index])) continue
      this.#moving[index] = this.#rebuilt(index, [...this.#inOrder().slice(1), this.#newest])
    }
    return this.#moving.map((each) => each.result())
  }
  keep(): void {
    this.#rows[this.#rows.length < this.#size ? this.#rows.length : this.#oldest++] = this.#newest
    if (this.#oldest === this.#size) this.#oldest = 0
  }
  undo(): void {
    this.#moving = this.#measures.map((_, index) => this.#rebuilt(index, this.#inOrder()))
  }

  #inOrder(): Row[] {
    return this.#rows.slice(this.#oldest).concat(this.#rows.slice(0, this.#oldest))
  }

  #rebuilt(index: number, rows: readonly Row[]): Moving {
    const accumulator = this.#measures[index].createSliding()
    for (const row of rows) if (row[index] !== undefined) accumulator.add(row[index])
    return accumulator
  }
}
