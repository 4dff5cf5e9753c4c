/**
 * JavaScript's own results for common work on text, without the trip out of optimised code that it takes. No
 * separator is empty.
 */
import { EXACT_DIGITS, parseDecimal, POWERS_OF_TEN } from '../../values/decimal.ts'

// V8 has many kinds of string, and looks a method up slowly at a place that has met more than four.
const indexIn = (text: string, sought: string, from: number): number =>
  String.prototype.indexOf.call(text, sought, from)
const sliceOf = (text: string, start: number, end?: number): string =>
  String.prototype.slice.call(text, start, end)

/** Stands in for the receiver of a method whose result is known. */
export class Answer {
  readonly #result: unknown

  constructor(result: unknown) {
    this.#result = result
  }

  split(): unknown {
    return this.#result
  }
  toFixed(): unknown {
    return this.#result
  }
}

/** `text.split(separator)`. */
export function piecesOf(text: string, separator: string): string[] {
  const pieces: string[] = []
  let start = 0
  for (let end; (end = indexIn(text, separator, start)) >= 0; start = end + separator.length)
    pieces.push(sliceOf(text, start, end))
  pieces.push(sliceOf(text, start))
  return pieces
}

/** `text.split(separator)[index]`. */
export function pieceOf(text: string, separator: string, index: number): string | undefined {
  let start = 0
  for (let skipped = 0; skipped < index; skipped++) {
    const end = indexIn(text, separator, start)
    if (end < 0) return undefined
    start = end + separator.length
  }
  const end = indexIn(text, separator, start)
  return sliceOf(text, start, end < 0 ? undefined : end)
}

/** `text.split(separator).length`. */
export function pieceCount(text: string, separator: string): number {
  let count = 1
  for (let at = 0; (at = indexIn(text, separator, at)) >= 0; at += separator.length) count++
  return count
}

/** Below this, a product is off by far less than `TIE_MARGIN`. */
const LARGEST_SCALED = 2 ** 31 - 1
const TIE_MARGIN = 1e-5

/** `number.toFixed(digits)`, for at most `EXACT_DIGITS` digits. */
export function fixed(number: number, digits: number): string {
  const scale = POWERS_OF_TEN[digits]
  const scaled = Math.abs(number) * scale
  const rounded = Math.round(scaled)
  // Near a tie, the product's own rounding may have crossed it.
  if (!(scaled < LARGEST_SCALED && Math.abs(scaled - rounded) < 0.5 - TIE_MARGIN))
    return number.toFixed(digits)
  const whole = (rounded / scale) | 0
  const sign = number < 0 ? '-' : ''
  return digits === 0 ? sign + whole : `${sign}${whole}.${`${scale + rounded - whole * scale}`.slice(1)}`
}

/** `Number(value)`. */
export function toNumber(value: unknown): number {
  return shortDecimal(value) ?? Number(value)
}

/** `parseFloat(value)`. */
export function toFloat(value: unknown): number {
  return shortDecimal(value) ?? Number.parseFloat(value as string)
}

/** Text this short gives no BigInt. */
function shortDecimal(value: unknown): number | undefined {
  const isShort = typeof value === 'string' && value.length <= EXACT_DIGITS
  return isShort ? (parseDecimal(value) as number | undefined) : undefined
}
