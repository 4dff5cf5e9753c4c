/** `Date`'s own results for the usual shapes of ISO 8601, without the trip out of optimised code that it takes. */
import { COLON, COMMA, DOT, MINUS, ZERO } from '../../system/ascii.ts'
import { DAY, dateOfDay, HOUR, MINUTE, SECOND } from '../../values/time/calendar.ts'
import { quickInstant } from '../../values/time/quick-text.ts'
import type { Zone } from '../../values/time/zone.ts'

const LETTER_T = 0x54
const LETTER_Z = 0x5a
/** The first instants of the years 0 and 10000. Others are written with six digits. */
const [YEAR_0, YEAR_10000] = [-62_167_219_200_000, 253_402_300_800_000]

/** For `Date`, a day by itself is in UTC, and a time without an offset is local, which is left to it. */
const UTC = { instantOf: (wall: number): number => wall } as Zone
const UNKNOWN_ZONE = { instantOf: (_wall: number): number => NaN } as Zone

/** The instant that `Date` reads from this value, or else the value itself. */
export function dateArgument(value: unknown): unknown {
  if (typeof value !== 'string' || value.charCodeAt(4) !== MINUS) return value
  const { length } = value
  // `Date` has rules of its own for a space, a comma, and more than nine digits of a second.
  const isShort = length <= 30 || (length <= 35 && value.charCodeAt(length - 3) === COLON)
  const isUsual =
    length === 10 || (isShort && value.charCodeAt(10) === LETTER_T && value.charCodeAt(19) !== COMMA)
  const instant = isUsual ? quickInstant(value, length === 10 ? UTC : UNKNOWN_ZONE) : NaN
  return Number.isNaN(instant) ? value : instant
}

/** `Date.parse(value)`. */
export function parseDate(value: unknown): number {
  const instant = dateArgument(value)
  return typeof instant === 'number' && typeof value === 'string' ? instant : Date.parse(value as string)
}

/** `new Date(value).getTime()`. */
export function timeOf(value: unknown): number {
  const instant = dateArgument(value)
  const isExact =
    Number.isInteger(instant) && (instant as number) > YEAR_0 && (instant as number) < YEAR_10000
  // Adding 0 turns -0 into 0, as `Date` does.
  return isExact ? (instant as number) + 0 : new Date(value as string).getTime()
}

/** Stands for `new Date(value)` in an ordering. An invalid one stays a `Date`, to be warned of. */
export function orderedDate(value: unknown): number | Date {
  const instant = timeOf(value)
  return Number.isNaN(instant) ? new Date(NaN) : instant
}

// Neighbouring records are mostly of one day.
let latestDay = NaN
let latestDate = { year: 0, month: 0, day: 0 }

/** `new Date(value).toISOString()`. */
export function isoTextOf(value: unknown): string {
  if (typeof value === 'string' && value.length === 24 && CANONICAL.test(value)) return value
  const instant = timeOf(value)
  if (!(instant >= YEAR_0 && instant < YEAR_10000)) return new Date(instant).toISOString()
  const days = Math.floor(instant / DAY)
  if (days !== latestDay) [latestDay, latestDate] = [days, dateOfDay(days)]
  const { year, month, day } = latestDate
  const time = (instant - days * DAY) | 0
  const hour = (time / HOUR) | 0
  const minute = ((time / MINUTE) | 0) % 60
  const second = ((time / SECOND) | 0) % 60
  // prettier-ignore
  return String.fromCharCode(
    digit(year, 1000), digit(year, 100), digit(year, 10), digit(year, 1), MINUS,
    digit(month, 10), digit(month, 1), MINUS, digit(day, 10), digit(day, 1), LETTER_T,
    digit(hour, 10), digit(hour, 1), COLON, digit(minute, 10), digit(minute, 1), COLON,
    digit(second, 10), digit(second, 1), DOT, digit(time, 100), digit(time, 10), digit(time, 1), LETTER_Z,
  )
}

/** Days beyond the 28th are left out, since not every month has them. One pattern is quicker than reading each character. */
const CANONICAL = /^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d\.\d{3}Z$/

function digit(number: number, place: number): number {
  return ZERO + (((number / place) | 0) % 10)
}
