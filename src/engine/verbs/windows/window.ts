/** What one group of `running` or `rolling` remembers for one aggregator. A bad record must leave no trace in it. */
import { copyOf } from '../../values/copy.ts'
import type { Accumulator, Moving } from '../aggregation/accumulators.ts'
import type { Measure } from '../aggregation/aggregators.ts'

/** A value is what the measure's `read` gave. */
export interface Window {
  /** `keep` or `undo` follows. The result may be a part of the window itself. */
  resultWith(value: unknown): unknown
  keep(): void
  undo(): void
}

/** `size` is infinite for `running`. */
export function createWindow(measure: Measure, size: number): Window {
  return size === Infinity ? new GrowingWindow(measure) : new SlidingWindow(measure, size)
}

class GrowingWindow implements Window {
  readonly #measure: Measure
  /** This gets a value only once its record is known to be good. */
  readonly #kept: Accumulator
  #moving: Accumulator
  #latest: unknown

  constructor(measure: Measure) {
    this.#measure = measure
    this.#kept = measure.create()
    this.#moving = measure.create()
  }

  resultWith(value: unknown): unknown {
    if ((this.#latest = value) !== undefined) this.#moving.add(value)
    return this.#moving.result()
  }
  keep(): void {
    if (this.#latest !== undefined) this.#kept.add(this.#latest)
    this.#latest = undefined
  }
  undo(): void {
    this.#moving = this.#measure.create()
    this.#moving.merge(this.#kept.save())
  }
}

class SlidingWindow implements Window {
  readonly #measure: Measure
  readonly #size: number
  /** A ring once it is full. */
  readonly #values: unknown[] = []
  #oldest = 0
  #moving: Moving
  #latest: unknown

  constructor(measure: Measure, size: number) {
    this.#measure = measure
    this.#size = size
    this.#moving = measure.createSliding()
  }

  resultWith(value: unknown): unknown {
    const latest = (this.#latest = copyOf(value))
    if (latest !== undefined) this.#moving.add(latest)
    const leaving = this.#values.length === this.#size ? this.#values[this.#oldest] : undefined
    if (leaving !== undefined && !this.#moving.remove?.(leaving))
      this.#rebuild([...this.#inOrder().slice(1), latest])
    return this.#moving.result()
  }
  keep(): void {
    const values = this.#values
    values[values.length < this.#size ? values.length : this.#oldest++] = this.#latest
    if (this.#oldest === this.#size) this.#oldest = 0
  }
  undo(): void {
    this.#rebuild(this.#inOrder())
  }

  #inOrder(): unknown[] {
    return [...this.#values.slice(this.#oldest), ...this.#values.slice(0, this.#oldest)]
  }

  #rebuild(values: readonly unknown[]): void {
    this.#moving = this.#measure.createSliding()
    for (const value of values) if (value !== undefined) this.#moving.add(value)
  }
}
