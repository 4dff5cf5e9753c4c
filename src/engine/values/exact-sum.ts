/**
 * A sum that loses nothing, so that neither the order of its terms nor their split among threads can change it.
 *
 * The true sum is always `high + middle + low + rest + integers`. A term goes into `high`. The error of that
 * addition is itself a double, and goes into `middle`, whose error goes into `low`. Whole numbers stop at the
 * first step, and measurements at the second. What the three cannot hold, or what could overflow them, goes into
 * `rest`: a BigInt that counts the smallest double, 2^-1074, of which every double is a multiple.
 */
import type { Numeric } from './decimal.ts'

const SCALE = 1074n
export const NEAR_OVERFLOW = 1e300

/** An `ExactSum` as plain data. */
export type SavedSum = [doubles: number[], rest: bigint | null, integers: bigint | null]

export class ExactSum {
  #high = 0
  #middle = 0
  #low = 0
  /** The sum of the infinite terms. */
  #infinite = 0
  #rest: bigint | null = null
  /** The sum of the BigInt terms, if there were any. */
  #integers: bigint | null = null

  add(term: Numeric): void {
    if (typeof term === 'bigint') {
      this.#integers = (this.#integers ?? 0n) + term
      return
    }
    const high = this.#high + term
    if (!(Math.abs(high) < NEAR_OVERFLOW)) return this.#addToRest(term)
    const error = errorOfAdding(this.#high, term, high)
    this.#high = high
    if (error === 0) return
    const middle = this.#middle + error
    const smallError = errorOfAdding(this.#middle, error, middle)
    this.#middle = middle
    if (smallError !== 0) this.#addToLow(smallError)
  }

  /** Dekker's two-product: the halves of two doubles multiply exactly, which gives what rounding took. */
  addProduct(a: Numeric, b: Numeric): void {
    if (typeof a !== 'number' || typeof b !== 'number') {
      for (const partOfA of doublesOf(a))
        for (const partOfB of doublesOf(b)) this.addProduct(partOfA, partOfB)
      return
    }
    const product = a * b
    this.add(product)
    const highOfA = upperHalf(a)
    const highOfB = upperHalf(b)
    const [lowOfA, lowOfB] = [a - highOfA, b - highOfB]
    const error = highOfA * highOfB - product + highOfA * lowOfB + lowOfA * highOfB + lowOfA * lowOfB
    if (error !== 0 && Number.isFinite(error)) this.add(error)
  }

  /** Of a sample of `count` pairs, from the sums of their products and of their parts. It is rounded once. */
  static covariance(products: ExactSum, a: ExactSum, b: ExactSum, count: number): number {
    if (products.#infinite !== 0 || a.#infinite !== 0 || b.#infinite !== 0) return NaN
    const n = BigInt(count)
    const sumOfA = a.#exact()
    const crossed = (sumOfA * (a === b ? sumOfA : b.#exact())) >> SCALE
    return nearestDouble((n * products.#exact() - crossed) / (n * (n - 1n)))
  }

  #addToLow(term: number): void {
    const low = this.#low + term
    const error = errorOfAdding(this.#low, term, low)
    this.#low = low
    if (error !== 0) this.#addToRest(error)
  }

  #addToRest(term: number): void {
    if (Number.isFinite(term)) this.#rest = (this.#rest ?? 0n) + scaled(term)
    else this.#infinite += term
  }

  /** The nearest double. If a term was a BigInt, a whole sum beyond 2^53 is one too. */
  total(): Numeric {
    if (this.#infinite !== 0) return this.#infinite
    if (this.#low === 0 && this.#rest === null && this.#integers === null) return this.#high + this.#middle
    const exact = this.#exact()
    const rounded = nearestDouble(exact)
    const staysWhole = this.#integers !== null && BigInt.asUintN(Number(SCALE), exact) === 0n
    return staysWhole && !Number.isSafeInteger(rounded) ? exact >> SCALE : rounded
  }

  dividedBy(count: number): number {
    const total = Number(this.total())
    const overflowed = !Number.isFinite(total) && this.#infinite === 0
    return overflowed ? nearestDouble(this.#exact() / BigInt(count)) : total / count
  }

  #exact(): bigint {
    const doubles = scaled(this.#high) + scaled(this.#middle) + scaled(this.#low)
    return doubles + (this.#rest ?? 0n) + ((this.#integers ?? 0n) << SCALE)
  }

  save(): SavedSum {
    const doubles = [this.#high, this.#middle, this.#low, this.#infinite].filter((part) => part !== 0)
    return [doubles, this.#rest, this.#integers]
  }

  merge([doubles, rest, integers]: SavedSum): void {
    for (const part of doubles) this.add(part)
    if (rest !== null) this.#rest = (this.#rest ?? 0n) + rest
    if (integers !== null) this.add(integers)
  }
}

/** Knuth's two-sum: what rounding took from `a + b`. */
export function errorOfAdding(a: number, b: number, sum: number): number {
  const partFromB = sum - a
  return a - (sum - partFromB) + (b - partFromB)
}

/** The leading 26 bits. */
function upperHalf(double: number): number {
  const spread = double * (2 ** 27 + 1)
  return spread - (spread - double)
}

/** Doubles that add up to it. */
function doublesOf(number: Numeric): number[] {
  const nearest = Number(number)
  if (typeof number === 'number' || !Number.isFinite(nearest)) return [nearest]
  return number === 0n ? [] : [nearest, ...doublesOf(number - BigInt(nearest))]
}

/** A finite double times 2^1074. */
function scaled(double: number): bigint {
  let whole = double
  let shift = SCALE
  for (; !Number.isInteger(whole); shift -= 64n) whole *= 2 ** 64
  // A negative shift drops only zeros.
  return BigInt(whole) << shift
}

/** The double nearest to `exact / 2^1074`, ties to even. */
function nearestDouble(exact: bigint): number {
  if (exact < 0n) return -nearestDouble(-exact)
  // Keep about 64 bits, and set the last if any was dropped: that is all that rounding to 53 looks at.
  const dropped = Math.max(0, exact.toString(16).length * 4 - 64)
  const sticky = BigInt.asUintN(dropped, exact) === 0n ? 0n : 1n
  return Number((exact >> BigInt(dropped)) | sticky) * 2 ** (dropped - Number(SCALE))
}
