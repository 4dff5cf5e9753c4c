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
const NEAR_UNDERFLOW = 1e-200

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

  addProduct(a: Numeric, b: Numeric): void {
    if (typeof a !== 'number' || typeof b !== 'number') {
      for (const partOfA of doublesOf(a))
        for (const partOfB of doublesOf(b)) this.addProduct(partOfA, partOfB)
      return
    }
    const product = a * b
    this.add(product)
    const error = errorOfMultiplying(a, b, product)
    if (error !== 0 && Number.isFinite(error)) this.add(error)
  }

  /** Of a sample of `count` pairs, from the sums of their products and of their parts. It is rounded once. */
  static covariance(products: ExactSum, a: ExactSum, b: ExactSum, count: number): number {
    if (products.#infinite !== 0 || a.#infinite !== 0 || b.#infinite !== 0) return NaN
    return ExactSum.quickCovariance(products, a, b, count) ?? ExactSum.exactCovariance(products, a, b, count)
  }

  static exactCovariance(products: ExactSum, a: ExactSum, b: ExactSum, count: number): number {
    const n = BigInt(count)
    const sumOfA = a.#exact()
    const crossed = (sumOfA * (a === b ? sumOfA : b.#exact())) >> SCALE
    return nearestDouble((n * products.#exact() - crossed) / (n * (n - 1n)))
  }

  /** The same in about twice a double's precision. It gives nothing unless that surely settles the last bit. */
  static quickCovariance(products: ExactSum, a: ExactSum, b: ExactSum, count: number): number | undefined {
    if (!products.#isAllDoubles() || !a.#isAllDoubles() || !b.#isAllDoubles()) return undefined
    const divisor = count * (count - 1)
    const first = count * products.#high
    const second = a.#high * b.#high
    if (!Number.isSafeInteger(divisor) || Math.min(Math.abs(first), Math.abs(second)) < NEAR_UNDERFLOW)
      return undefined
    const difference = first - second
    const quotient = difference / divisor
    const undone = quotient * divisor
    const restOfA = a.#middle + a.#low
    const restOfB = b.#middle + b.#low
    const smallTerms = [
      difference - undone,
      -errorOfMultiplying(quotient, divisor, undone),
      errorOfAdding(first, -second, difference),
      errorOfMultiplying(count, products.#high, first),
      -errorOfMultiplying(a.#high, b.#high, second),
      count * (products.#middle + products.#low),
      -a.#high * restOfB,
      -b.#high * restOfA,
      -restOfA * restOfB,
    ]
    let remainder = 0
    let doubt = 0
    for (const term of smallTerms) {
      remainder += term
      doubt += Math.abs(term) * 2 ** -46
    }
    const least = quotient + (remainder - doubt) / divisor
    return least === quotient + (remainder + doubt) / divisor ? least : undefined
  }

  #isAllDoubles(): boolean {
    return this.#rest === null && this.#integers === null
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

/** Dekker's two-product: what rounding took from `a * b`. The halves of two doubles multiply exactly. */
export function errorOfMultiplying(a: number, b: number, product: number): number {
  const highOfA = upperHalf(a)
  const highOfB = upperHalf(b)
  const lowOfA = a - highOfA
  const lowOfB = b - highOfB
  return highOfA * highOfB - product + highOfA * lowOfB + lowOfA * highOfB + lowOfA * lowOfB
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
