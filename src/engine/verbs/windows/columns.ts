/** The windows of all groups for one aggregator. Groups are numbered from 0 as they come. */
import { copyOf } from '../../values/copy.ts'
import { errorOfAdding, NEAR_OVERFLOW } from '../../values/exact-sum.ts'
import type { Measure } from '../aggregation/aggregators.ts'
import { withRoom } from '../grouping/growth.ts'
import { createWindow, type Window } from './window.ts'

/** Like a `Window`, which `resultWith` chooses. */
export interface WindowColumn extends Omit<Window, 'resultWith'> {
  resultWith(group: number, value: unknown): unknown
  /** Reads what these groups will need, which are known or -1. In such a loop, the processor waits for all at once. */
  fetch?(groups: Int32Array, count: number): void
}

/** Each group gets room for a full ring at once, which would be wasted on many small groups. */
const LARGEST_RING = 32
const LARGEST_ONLY_RING = 2 ** 20

export function windowColumn(measure: Measure, size: number, hasGroups: boolean): WindowColumn {
  const { name } = measure
  if (name === 'prev') return new Previous()
  const isTotal = name === 'count' || name === 'sum' || name === 'mean'
  const fits = size === Infinity || size <= (hasGroups ? LARGEST_RING : LARGEST_ONLY_RING)
  return isTotal && fits ? new Totals(measure, size) : new WindowForEach(measure, size)
}

class WindowForEach implements WindowColumn {
  readonly #create: () => Window
  readonly #windows: Window[] = []
  #chosen: Window | undefined

  constructor(measure: Measure, size: number) {
    this.#create = () => createWindow(measure, size)
  }

  resultWith(group: number, value: unknown): unknown {
    while (this.#windows.length <= group) this.#windows.push(this.#create())
    return (this.#chosen = this.#windows[group]).resultWith(value)
  }
  keep(): void {
    this.#chosen!.keep()
  }
  undo(): void {
    this.#chosen!.undo()
  }
}

class Previous implements WindowColumn {
  readonly #values: unknown[] = []
  #group = 0
  #latest: unknown

  resultWith(group: number, value: unknown): unknown {
    while (this.#values.length <= group) this.#values.push(undefined)
    this.#group = group
    this.#latest = value
    return this.#values[group]
  }
  keep(): void {
    this.#values[this.#group] = typeof this.#latest === 'number' ? this.#latest : copyOf(this.#latest)
  }
  undo(): void {}
}

// A group's fields. The first two are those of an `ExactSum`, which hold any ordinary sum.
const HIGH = 0
const MIDDLE = 1
/** Of its values. NaN once the group has a `Window` instead. */
const COUNT = 2
/** The place in the ring of the next record, plus the ring's size once that is full. */
const NEXT = 3
/** The last values, with NaN for a record that had none. */
const RING = 4

/** A count, a sum or a mean. A group's numbers lie together, so a record waits for memory once, and not for each object. */
class Totals implements WindowColumn {
  readonly #measure: Measure
  readonly #size: number
  /** 0 for `running`. */
  readonly #ringSize: number
  readonly #isCount: boolean
  readonly #isMean: boolean
  #numbers = new Float64Array(0)
  /** The first three fields as they will be, and the value. */
  readonly #coming = new Float64Array(4)
  #at = 0
  /** For groups that have met a BigInt, an infinity, or more digits than two doubles hold. */
  readonly #windows = new Map<number, Window>()
  #chosen: Window | undefined

  constructor(measure: Measure, size: number) {
    this.#measure = measure
    this.#size = size
    this.#ringSize = size === Infinity ? 0 : size
    this.#isCount = measure.name === 'count'
    this.#isMean = measure.name === 'mean'
  }

  resultWith(group: number, value: unknown): unknown {
    const ringSize = this.#ringSize
    const at = (this.#at = group * (RING + ringSize))
    if (at >= this.#numbers.length - RING - ringSize)
      this.#numbers = withRoom(this.#numbers, at + RING + ringSize)
    const numbers = this.#numbers
    const coming = this.#coming
    coming[HIGH] = numbers[at + HIGH]
    coming[MIDDLE] = numbers[at + MIDDLE]
    coming[COUNT] = numbers[at + COUNT]
    const term = value === undefined ? NaN : this.#isCount ? 0 : value
    const next = numbers[at + NEXT] - ringSize
    const leaving = ringSize > 0 && next >= 0 ? numbers[at + RING + next] : NaN
    const isOrdinary =
      typeof term === 'number' &&
      coming[COUNT] >= 0 &&
      addTerm(coming, term, 1) &&
      addTerm(coming, -leaving, -1)
    if (!isOrdinary) return (this.#chosen = this.#windowOf(group)).resultWith(value)
    this.#chosen = undefined
    coming[NEXT] = term
    const total = coming[HIGH] + coming[MIDDLE]
    if (this.#isMean) return coming[COUNT] === 0 ? null : total / coming[COUNT]
    return this.#isCount ? coming[COUNT] : total
  }
  keep(): void {
    if (this.#chosen) return this.#chosen.keep()
    const numbers = this.#numbers
    const coming = this.#coming
    const at = this.#at
    const ringSize = this.#ringSize
    numbers[at + HIGH] = coming[HIGH]
    numbers[at + MIDDLE] = coming[MIDDLE]
    numbers[at + COUNT] = coming[COUNT]
    if (ringSize === 0) return
    const next = numbers[at + NEXT]
    numbers[at + RING + (next < ringSize ? next : next - ringSize)] = coming[NEXT]
    numbers[at + NEXT] = next + 1 < 2 * ringSize ? next + 1 : ringSize
  }
  undo(): void {
    this.#chosen?.undo()
  }
  fetch(groups: Int32Array, count: number): void {
    const numbers = this.#numbers
    const stride = RING + this.#ringSize
    let fetched = 0
    for (let at = 0; at < count; at++) {
      const start = Math.max(groups[at], 0) * stride
      fetched += numbers[start] + numbers[start + (stride >> 1)] + numbers[start + stride - 1]
    }
    // Or V8 would drop the loop.
    this.#coming[HIGH] = fetched
  }

  #windowOf(group: number): Window {
    const known = this.#windows.get(group)
    if (known) return known
    const window = createWindow(this.#measure, this.#size)
    for (const value of this.#valuesSoFar()) {
      window.resultWith(Number.isNaN(value) ? undefined : value)
      window.keep()
    }
    this.#numbers[this.#at + COUNT] = NaN
    this.#windows.set(group, window)
    return window
  }

  /** Or, without a ring, as many with the same sum. */
  *#valuesSoFar(): Iterable<number> {
    const ringSize = this.#ringSize
    const own = this.#numbers.subarray(this.#at, this.#at + RING + ringSize)
    if (ringSize === 0) for (let at = 0; at < own[COUNT]; at++) yield at <= MIDDLE ? own[at] : 0
    else
      for (let at = Math.max(0, own[NEXT] - ringSize); at < own[NEXT]; at++) yield own[RING + (at % ringSize)]
  }
}

/** NaN is no term. Gives false if the two parts cannot hold the sum. */
function addTerm(total: Float64Array, term: number, count: number): boolean {
  if (term !== term) return true
  const high = total[HIGH] + term
  const error = errorOfAdding(total[HIGH], term, high)
  const middle = total[MIDDLE] + error
  const isExact = errorOfAdding(total[MIDDLE], error, middle) === 0 && Math.abs(high) < NEAR_OVERFLOW
  total[HIGH] = high
  total[MIDDLE] = middle
  total[COUNT] += count
  return isExact
}
