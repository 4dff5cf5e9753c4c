/** Which values are numbers or times, as `histogram` reads them. */
import { isDecimal } from '../../engine/values/decimal.ts'
import { clockOf, readInstant } from '../../engine/values/time/instant.ts'
import type { Clock } from '../../engine/values/time/parts.ts'

export function isNumeric(value: unknown): boolean {
  return typeof value === 'string' ? isDecimal(value) : typeof value === 'number' || typeof value === 'bigint'
}

/** Milliseconds since 1970. A number is no time here, since most are not. */
export function timeOf(value: unknown, clock: Clock = clockOf({})): number | undefined {
  const mayBeTime = value instanceof Date || (typeof value === 'string' && !isDecimal(value.trim()))
  const instant = mayBeTime ? readInstant(value, clock) : undefined
  return Number.isNaN(instant) ? undefined : instant
}
