/** Numbers that arrive as text, as the cells of delimited input do. */
import { DOT, MINUS, NINE, ZERO } from '../system/ascii.ts'

export type Numeric = number | bigint

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/
const INTEGER = /^[+-]?\d+$/

// Up to 15 digits and these powers are exact doubles, so their quotient is rounded once, as `Number` rounds.
export const EXACT_DIGITS = 15
export const POWERS_OF_TEN = [
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
]

/** Digits with an optional sign, fraction and exponent. Not white space, hexadecimal, `NaN` or `Infinity`. */
export function isDecimal(text: string): boolean {
  return DECIMAL.test(text)
}

/** The number that a decimal string stands for: a BigInt for digits beyond 2^53. Nothing for other text. */
export function parseDecimal(text: string): Numeric | undefined {
  const { length } = text
  if (length === 0 || text.charCodeAt(0) > NINE) return undefined
  if (length > EXACT_DIGITS) return parseAnyDecimal(text)

  const start = text.charCodeAt(0) === MINUS ? 1 : 0
  let digits = 0
  let dotAt = -1
  for (let at = start; at < length; at++) {
    const code = text.charCodeAt(at)
    if (code >= ZERO && code <= NINE) digits = digits * 10 + (code - ZERO)
    else if (code === DOT && dotAt < 0 && at > start) dotAt = at
    else return parseAnyDecimal(text)
  }
  if (length === start) return undefined
  const size = dotAt < 0 ? digits : digits / POWERS_OF_TEN[length - 1 - dotAt]
  return start === 0 ? size : -size
}

function parseAnyDecimal(text: string): Numeric | undefined {
  if (!isDecimal(text)) return undefined
  const number = Number(text)
  return Number.isSafeInteger(number) || !INTEGER.test(text) ? number : BigInt(text)
}

/** So many always fit into 32 bits. */
export const SMALL_DIGITS = 9

/** The whole number of which this is the only spelling, if it is small. */
export function smallNumberIn(text: string): number | undefined {
  const { length } = text
  if (length === 0 || length > SMALL_DIGITS || (length > 1 && text.charCodeAt(0) === ZERO)) return undefined
  let number = 0
  for (let at = 0; at < length; at++) {
    const code = text.charCodeAt(at)
    if (code < ZERO || code > NINE) return undefined
    number = number * 10 + (code - ZERO)
  }
  return number
}
