/** Accumulators that give a result after every value, and can lose their oldest. */
import { Queue } from '../../system/queue.ts'
import type { Numeric } from '../../values/decimal.ts'
import { compareKeys, type Direction, type SortKey } from '../../values/order.ts'
import { percentileOf, type Accumulator, type Moving, type Ranked } from '../aggregation/accumulators.ts'
import { firstIndex } from '../support/search.ts'

export class SlidingEnd implements Moving {
  readonly #end: 'first' | 'last'
  readonly #values = new Queue<unknown>()

  constructor(end: 'first' | 'last') {
    this.#end = end
  }

  add(value: unknown): void {
    this.#values.add(value)
  }
  remove(): boolean {
    this.#values.take()
    return true
  }
  result(): unknown {
    return this.#values[this.#end]() ?? null
  }
}

/** Keeps the values that no later one beats. The oldest of them is the best. */
export class SlidingExtreme implements Moving<Ranked> {
  readonly #direction: Direction
  readonly #contenders: Ranked[] = []
  #oldest = 0

  constructor(direction: Direction) {
    this.#direction = direction
  }

  add(ranked: Ranked): void {
    const contenders = this.#contenders
    while (contenders.length > this.#oldest && this.#compare(ranked, contenders[contenders.length - 1]) < 0)
      contenders.pop()
    contenders.push(ranked)
  }
  remove(ranked: Ranked): boolean {
    if (this.#compare(ranked, this.#contenders[this.#oldest]) === 0) this.#oldest++
    if (this.#oldest > 32 && 2 * this.#oldest > this.#contenders.length) {
      this.#contenders.splice(0, this.#oldest)
      this.#oldest = 0
    }
    return true
  }
  result(): unknown {
    const best = this.#contenders.at(this.#oldest) ?? null
    return typeof best === 'object' && best !== null ? best.value : best
  }

  #compare(a: Ranked, b: Ranked): number {
    const keyOf = (ranked: Ranked): SortKey => (typeof ranked === 'object' ? ranked.key : ranked)
    return compareKeys(keyOf(a), keyOf(b), this.#direction)
  }
}

const LARGEST_BLOCK = 512

/** Keeps the values sorted, in blocks, so that an insertion moves few of them. */
export class MovingPercentile implements Accumulator<Numeric, Numeric[]> {
  readonly #percent: number
  readonly #blocks: Numeric[][] = [[]]
  #count = 0
  /** The block that was read last, and the number of values before it. The wanted rank moves slowly. */
  #cursor = 0
  #before = 0

  constructor(percent: number) {
    this.#percent = percent
  }

  add(value: Numeric): void {
    const index = this.#blockFor(value)
    const block = this.#blocks[index]
    block.splice(
      firstIndex(block.length, (at) => block[at] >= value),
      0,
      value,
    )
    this.#count++
    if (index < this.#cursor) this.#before++
    if (block.length <= LARGEST_BLOCK) return
    this.#blocks.splice(index + 1, 0, block.splice(LARGEST_BLOCK / 2))
    if (index < this.#cursor) this.#cursor++
  }
  remove(value: Numeric): boolean {
    const index = this.#blockFor(value)
    const block = this.#blocks[index]
    block.splice(
      firstIndex(block.length, (at) => block[at] >= value),
      1,
    )
    this.#count--
    if (index < this.#cursor) this.#before--
    if (block.length > 0 || this.#blocks.length === 1) return true
    this.#blocks.splice(index, 1)
    this.#cursor = this.#before = 0
    return true
  }
  result(): Numeric | null {
    return percentileOf(this.#percent, this.#count, (rank) => this.#at(rank))
  }
  save(): Numeric[] {
    return this.#blocks.flat()
  }
  merge(values: Numeric[]): void {
    for (const value of values) this.add(value)
  }

  #blockFor(value: Numeric): number {
    const blocks = this.#blocks
    return firstIndex(blocks.length - 1, (at) => blocks[at][blocks[at].length - 1] >= value)
  }

  #at(rank: number): Numeric {
    const blocks = this.#blocks
    while (rank < this.#before) this.#before -= blocks[--this.#cursor].length
    while (rank >= this.#before + blocks[this.#cursor].length) this.#before += blocks[this.#cursor++].length
    return blocks[this.#cursor][rank - this.#before]
  }
}
