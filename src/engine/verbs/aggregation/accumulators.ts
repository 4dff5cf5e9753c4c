/** What one group remembers for one aggregator. Merging saved accumulators in order equals adding their values. */
import { copyOf } from '../../values/copy.ts'
import type { Numeric } from '../../values/decimal.ts'
import { ExactSum, type SavedSum } from '../../values/exact-sum.ts'
import { compareKeys, detachedKey, type Direction, type SortKey } from '../../values/order.ts'
import { ValueMap } from '../../values/value-map.ts'

/** As much of an accumulator as the window of `rolling` needs. */
export interface Moving<Value = unknown> {
  /** Takes what the aggregator's `read` gave, and does not throw. */
  add(value: Value): void
  /** Takes the oldest value out again. After `false` the state is spoilt, and must be built anew. */
  remove?(value: Value): boolean
  result(): unknown
}

export interface Accumulator<Value = unknown, Saved = unknown> extends Moving<Value> {
  /** The state, as a value that can be packed. */
  save(): Saved
  merge(saved: Saved): void
}

export class Count implements Accumulator<unknown, number> {
  #count = 0

  add(): void {
    this.#count++
  }
  remove(): boolean {
    this.#count--
    return true
  }
  result(): number {
    return this.#count
  }
  save(): number {
    return this.#count
  }
  merge(count: number): void {
    this.#count += count
  }
}

export class Sum extends ExactSum implements Accumulator<Numeric, SavedSum> {
  remove(value: Numeric): boolean {
    this.add(-value)
    // An infinity cannot be taken back, and a BigInt changes the kind of the result.
    return Number.isFinite(value)
  }
  result(): Numeric {
    return this.total()
  }
}

export class Mean implements Accumulator<Numeric, [number, SavedSum]> {
  readonly #sum = new Sum()
  #count = 0

  add(value: Numeric): void {
    this.#sum.add(value)
    this.#count++
  }
  remove(value: Numeric): boolean {
    this.#count--
    return this.#sum.remove(value)
  }
  result(): number | null {
    return this.#count === 0 ? null : this.#sum.dividedBy(this.#count)
  }
  save(): [number, SavedSum] {
    return [this.#count, this.#sum.save()]
  }
  merge([count, sum]: [number, SavedSum]): void {
    this.#count += count
    this.#sum.merge(sum)
  }
}

/** A number or text is its own key. A date, an array or an object comes with one. */
export type Ranked = Numeric | string | boolean | { readonly key: SortKey; readonly value: unknown }

/** The value that a sort in this direction would put first. */
export class Extreme implements Accumulator<Ranked, Ranked | null> {
  readonly #direction: Direction
  #best: Ranked | null = null
  #bestKey: SortKey = null

  constructor(direction: Direction) {
    this.#direction = direction
  }

  add(ranked: Ranked): void {
    const key = typeof ranked === 'object' ? ranked.key : ranked
    if (compareKeys(key, this.#bestKey, this.#direction) >= 0) return
    this.#best = typeof ranked === 'number' ? ranked : copyOf(ranked)
    this.#bestKey = detachedKey(key)
  }
  result(): unknown {
    return typeof this.#best === 'object' ? (this.#best?.value ?? null) : this.#best
  }
  save(): Ranked | null {
    return this.#best
  }
  merge(best: Ranked | null): void {
    if (best !== null) this.add(best)
  }
}

/** `valueAt` gives the values in ascending order. */
export function percentileOf(
  percent: number,
  count: number,
  valueAt: (rank: number) => Numeric,
): Numeric | null {
  if (count === 0) return null
  // Counted in hundredths, so that a whole percentage gives an exact rank.
  const rank = percent * (count - 1)
  const below = Math.floor(rank / 100)
  const share = (rank - below * 100) / 100
  return share > 0 ? between(valueAt(below), valueAt(below + 1), share) : valueAt(below)
}

function between(low: Numeric, high: Numeric, share: number): Numeric {
  if (low === high) return low
  if (typeof low === 'bigint' && typeof high === 'bigint') {
    const step = Number(high - low) * share
    if (Number.isSafeInteger(step)) return low + BigInt(step)
  }
  const [from, to] = [Number(low), Number(high)]
  return Number.isFinite(to - from) ? from + (to - from) * share : from * (1 - share) + to * share
}

export class First implements Accumulator {
  protected kept: unknown = null

  add(value: unknown): void {
    this.kept ??= copyOf(value)
  }
  result(): unknown {
    return this.kept
  }
  save(): unknown {
    return this.kept
  }
  merge(value: unknown): void {
    if (value !== null) this.add(value)
  }
}

export class Last extends First {
  override add(value: unknown): void {
    this.kept = copyOf(value)
  }
}

export class List implements Accumulator<unknown, unknown[]> {
  readonly #values: unknown[] = []

  add(value: unknown): void {
    this.#values.push(copyOf(value))
  }
  result(): unknown[] {
    return this.#values
  }
  save(): unknown[] {
    return this.#values
  }
  merge(values: unknown[]): void {
    for (const value of values) this.add(value)
  }
}

export class Distinct extends List {
  readonly #seen = new ValueMap<true>()

  override add(value: unknown): void {
    if (this.#seen.get(value)) return
    this.#seen.add(value, true)
    super.add(value)
  }
}
