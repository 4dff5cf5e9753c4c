/**
 * Variance and correlation. They come from exact sums of the values and their products, so a large mean cancels
 * without loss, and neither the order of the records nor their split among threads can change a digit.
 */
import type { Numeric } from '../../values/decimal.ts'
import { ExactSum, type SavedSum } from '../../values/exact-sum.ts'
import type { Accumulator } from './accumulators.ts'

type Saved = [count: number, ...sums: SavedSum[]]
export type Pair = readonly [Numeric, Numeric]

abstract class Moments {
  protected count = 0
  protected readonly sums: ExactSum[]

  constructor(sumCount: number) {
    this.sums = Array.from({ length: sumCount }, () => new ExactSum())
  }

  save(): Saved {
    return [this.count, ...this.sums.map((sum) => sum.save())]
  }
  merge([count, ...sums]: Saved): void {
    this.count += count
    this.sums.forEach((sum, index) => sum.merge(sums[index]))
  }
}

export class Variance extends Moments implements Accumulator<Numeric, Saved> {
  constructor() {
    super(2)
  }

  add(value: Numeric): void {
    this.count++
    this.sums[0].add(value)
    this.sums[1].addProduct(value, value)
  }
  remove(value: Numeric): boolean {
    this.count--
    this.sums[0].add(-value)
    this.sums[1].addProduct(-value, value)
    return isModest(value)
  }
  result(): number | null {
    const [sum, squares] = this.sums
    return this.count < 2 ? null : varianceOf(sum, squares, this.count)
  }
}

/** Of a sample of at least two. */
export function varianceOf(sum: ExactSum, squares: ExactSum, count: number): number {
  return Math.max(0, ExactSum.covariance(squares, sum, sum, count))
}

export class Deviation extends Variance {
  override result(): number | null {
    const variance = super.result()
    return variance === null ? null : Math.sqrt(variance)
  }
}

export class Correlation extends Moments implements Accumulator<Pair, Saved> {
  constructor() {
    super(5)
  }

  add([a, b]: Pair): void {
    this.count++
    this.#addTerms(a, b, a, b)
  }
  remove([a, b]: Pair): boolean {
    this.count--
    this.#addTerms(-a, -b, a, b)
    return isModest(a) && isModest(b)
  }
  #addTerms(signedA: Numeric, signedB: Numeric, a: Numeric, b: Numeric): void {
    const { sums } = this
    sums[0].add(signedA)
    sums[1].add(signedB)
    sums[2].addProduct(signedA, a)
    sums[3].addProduct(signedB, b)
    sums[4].addProduct(signedA, b)
  }
  result(): number | null {
    return correlationOf(this.sums, this.count)
  }
}

/** From the sums of both parts, of their squares, and of their products. */
export function correlationOf([a, b, aa, bb, ab]: readonly ExactSum[], count: number): number | null {
  if (count < 2) return null
  const [ofA, ofB] = [ExactSum.covariance(aa, a, a, count), ExactSum.covariance(bb, b, b, count)]
  if (ofA <= 0 || ofB <= 0) return null
  const product = ofA * ofB
  const scale = product > 1e-300 && product < Infinity ? Math.sqrt(product) : Math.sqrt(ofA) * Math.sqrt(ofB)
  return Math.max(-1, Math.min(1, ExactSum.covariance(ab, a, b, count) / scale))
}

/** Its square is finite, and so can be taken out of a sum again. */
function isModest(value: Numeric): boolean {
  return value > -1e150 && value < 1e150
}
