/** When two keys match in a join: as in any group, but a number also matches its digits. */
import { NINE, ZERO } from '../../system/ascii.ts'
import type { RawText } from '../../system/bytes.ts'
import { SMALL_DIGITS, smallNumberIn } from '../../values/decimal.ts'
import { identityOf } from '../../values/value-map.ts'

/** A key for a `KeyTable`, or `undefined` for one that matches nothing. Small numbers are quicker to look up than text. */
export function joinKeyOf(value: unknown): unknown {
  if (typeof value === 'string') return smallNumberIn(value) ?? value
  if (isSmallKey(value)) return value
  if (hasMissingPart(value)) return undefined
  const identity = identityOf(value, true)
  return identity.startsWith('"') ? joinKeyOf(JSON.parse(identity)) : [identity]
}

/** Such a number is its own key. */
export function isSmallKey(value: unknown): value is number {
  return typeof value === 'number' && Number.isInteger(value) && value >= 0 && value < 10 ** SMALL_DIGITS
}

/** `joinKeyOf` for a string that is still bytes. */
export function rawKeyOf(text: RawText): RawText | number {
  const { start, end } = text
  const bytes = text.bytes.buffer
  if (end === start || end - start > SMALL_DIGITS || (end - start > 1 && bytes[start] === ZERO)) return text
  let number = 0
  for (let at = start; at < end; at++) {
    if (bytes[at] < ZERO || bytes[at] > NINE) return text
    number = number * 10 + (bytes[at] - ZERO)
  }
  return number
}

export function matchAsKeys(a: unknown, b: unknown): boolean {
  return a === b || identityOf(a, true) === identityOf(b, true)
}

function hasMissingPart(key: unknown): boolean {
  return (
    key === undefined || key === null || Number.isNaN(key) || (Array.isArray(key) && key.some(hasMissingPart))
  )
}
