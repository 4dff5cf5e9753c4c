/** When two keys match in a join: as in any group, but a number also matches its digits. */
import { NINE, ZERO } from '../../system/ascii.ts'
import type { RawText } from '../../system/bytes.ts'
import { identityOf } from '../../values/value-map.ts'

/** Whole numbers of up to this many digits stay numbers, which are quicker to look up than text. */
const MOST_DIGITS = 9

/** A key for a `KeyTable`, or `undefined` for one that matches nothing. */
export function joinKeyOf(value: unknown): unknown {
  if (typeof value === 'string') return smallNumberIn(value) ?? value
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value < 10 ** MOST_DIGITS)
    return value
  if (hasMissingPart(value)) return undefined
  const identity = identityOf(value, true)
  return identity.startsWith('"') ? joinKeyOf(JSON.parse(identity)) : [identity]
}

/** The same for a string that is still bytes. */
export function rawKeyOf(text: RawText): RawText | number {
  const { start, end } = text
  const bytes = text.bytes.buffer
  if (end === start || end - start > MOST_DIGITS || (end - start > 1 && bytes[start] === ZERO)) return text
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

function smallNumberIn(text: string): number | undefined {
  const { length } = text
  if (length === 0 || length > MOST_DIGITS || (length > 1 && text.charCodeAt(0) === ZERO)) return undefined
  let number = 0
  for (let at = 0; at < length; at++) {
    const code = text.charCodeAt(at)
    if (code < ZERO || code > NINE) return undefined
    number = number * 10 + (code - ZERO)
  }
  return number
}

function hasMissingPart(key: unknown): boolean {
  return (
    key === undefined || key === null || Number.isNaN(key) || (Array.isArray(key) && key.some(hasMissingPart))
  )
}
