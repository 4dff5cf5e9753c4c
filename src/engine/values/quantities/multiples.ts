import { POWERS_OF_TEN } from '../decimal.ts'

/** The multiples of a step as they are written in decimal, so that three times 0.1 is 0.3. */
export class Multiples {
  readonly step: number
  /** The step is `digits` times ten to the `exponent`. */
  readonly #digits: number
  readonly #exponent: number

  constructor(step: number) {
    const [whole, fraction = '', exponent] = step
      .toExponential()
      .match(/^(\d)(?:\.(\d+))?e(.*)$/)!
      .slice(1)
    this.step = step
    this.#digits = Number(whole + fraction)
    this.#exponent = Number(exponent) - fraction.length
  }

  at(index: number): number {
    const digits = index * this.#digits
    const power = Math.abs(this.#exponent)
    // Both numbers are exact, so the result is rounded only once.
    if (Number.isSafeInteger(digits) && power < POWERS_OF_TEN.length)
      return this.#exponent < 0 ? digits / POWERS_OF_TEN[power] : digits * POWERS_OF_TEN[power]
    return Number(`${BigInt(index) * BigInt(this.#digits)}e${this.#exponent}`)
  }

  /** Of the greatest multiple that is not above the value. Nothing where multiples are too close to tell apart. */
  indexOf(value: number): number | undefined {
    const nearest = Math.round(value / this.step) + 0
    if (!Number.isSafeInteger(nearest)) return undefined
    return this.at(nearest) > value ? nearest - 1 : nearest
  }
}
