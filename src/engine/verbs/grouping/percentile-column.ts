/**
 * Each group's values, in a chain of chunks that double in size up to a limit. They are dealt out as they are merged,
 * while the workers still read, so that little is left for the end.
 *
 *     link 4.5 2 7 0.5    link 1 1 9 3    link 2 8 8 0 …
 */
import type { Numeric } from '../../values/decimal.ts'
import { ASCENDING, compareKeys } from '../../values/order.ts'
import { percentileOf } from '../aggregation/accumulators.ts'
import type { SavedColumn } from './columns.ts'
import { withRoom } from './growth.ts'
import { Ranks } from './ranks.ts'
import { ValueLog } from './value-columns.ts'

const FIRST_CHUNK = 4
const LARGEST_CHUNK = 128

export class PercentileColumn extends ValueLog<Numeric> {
  readonly bytesPerGroup = 48
  readonly #percent: number
  readonly #isFinal: boolean
  /** A link is where the chunk before it ends. NaN stands for the group's next big integer. */
  #chunks = new Float64Array(0)
  #used = 0
  /** For each group: how many values it has, and where they end. */
  #piles = new Int32Array(0)
  readonly #bigIntegers = new Map<number, bigint[]>()
  #gathered = new Float64Array(0)

  /** Unless it `isFinal`, it only logs its values. */
  constructor(percent: number, isFinal: boolean) {
    super()
    this.#percent = percent
    this.#isFinal = isFinal
  }

  override reserve(groups: number): void {
    if (this.#isFinal) this.#piles = withRoom(this.#piles, 2 * groups)
  }
  override merge(saved: SavedColumn, targets: Int32Array): void {
    if (!this.#isFinal) return super.merge(saved, targets)
    const [groups, numbers] = saved.arrays as [Int32Array, Float64Array]
    for (let at = 0; at < groups.length; at = this.#deal(groups, numbers, targets, at))
      this.#chunks = withRoom(this.#chunks, this.#used + LARGEST_CHUNK + 1)
    const others = saved.values as bigint[]
    for (let at = 0, other = 0; other < others.length; at++)
      if (Number.isNaN(numbers[at])) this.#noteBig(targets[groups[at]], others[other++])
  }
  result(group: number): Numeric | null {
    const count = this.#gather(group)
    const big = this.#bigIntegers.size > 0 ? this.#bigIntegers.get(group)?.values() : undefined
    if (!big) {
      const ranks = new Ranks(this.#gathered, count)
      return percentileOf(this.#percent, count, (rank) => ranks.at(rank))
    }
    const all = Array.from(this.#gathered.subarray(0, count), (number) =>
      number === number ? number : big.next().value!,
    )
    all.sort((a, b) => compareKeys(a, b, ASCENDING))
    return percentileOf(this.#percent, count, (rank) => all[rank])
  }

  /** Gives the first value for which there is no room. */
  #deal(groups: Int32Array, numbers: Float64Array, targets: Int32Array, at: number): number {
    const [chunks, piles] = [this.#chunks, this.#piles]
    let used = this.#used
    for (; at < groups.length; at++) {
      const pile = 2 * targets[groups[at]]
      if (pile < 0) continue
      const count = piles[pile]
      let end = piles[pile + 1]
      const size = Math.min(Math.max(count, FIRST_CHUNK), LARGEST_CHUNK)
      if ((count & (size - 1)) === 0) {
        if (used + size >= chunks.length) break
        chunks[used] = end
        end = used + 1
        used = end + size
      }
      chunks[end] = numbers[at]
      piles[pile] = count + 1
      piles[pile + 1] = end + 1
    }
    this.#used = used
    return at
  }

  /** Copies them to `#gathered`, in their order, and gives how many they are. */
  #gather(group: number): number {
    const chunks = this.#chunks
    const count = this.#piles[2 * group]
    const gathered = (this.#gathered = withRoom(this.#gathered, count))
    for (let left = count, end = this.#piles[2 * group + 1]; left > 0; end = chunks[end - 1]) {
      const before =
        left > LARGEST_CHUNK ? (left - 1) & -LARGEST_CHUNK : highestBitOf((left - 1) & -FIRST_CHUNK)
      while (left > before) gathered[--left] = chunks[--end]
    }
    return count
  }

  #noteBig(group: number, integer: bigint): void {
    if (group < 0) return
    if (!this.#bigIntegers.has(group)) this.#bigIntegers.set(group, [])
    this.#bigIntegers.get(group)!.push(integer)
  }
}

function highestBitOf(integer: number): number {
  return integer === 0 ? 0 : 1 << (31 - Math.clz32(integer))
}
