/** The instant that a value names, for the helpers and verbs that take times. */
import { parseDecimal, type Numeric } from '../decimal.ts'
import { wordsFor } from '../kinds.ts'
import { isMissingValue } from '../quantities/missing.ts'
import { LAST_INSTANT } from './calendar.ts'
import type { Clock } from './parts.ts'
import { quickInstant } from './quick-text.ts'
import { instantOfText } from './text.ts'
import { zoneNamed } from './zone.ts'

/** The options that bear on times. `startedAt` is the same on every thread of a run. */
export interface TimeOptions {
  readonly tz?: unknown
  readonly startedAt?: unknown
}

/** Throws a `UsageError` for an unknown zone. */
export function clockOf({ tz = 'UTC', startedAt }: TimeOptions): Clock {
  return { zone: zoneNamed(String(tz)), now: typeof startedAt === 'number' ? startedAt : Date.now() }
}

/** `null` for a missing value. Throws for one that cannot be read, in the name of `helper`. */
export function instantOf(value: unknown, clock: Clock, helper: string): number | null {
  const instant = readInstant(value, clock)
  if (instant !== undefined && Math.abs(instant) <= LAST_INSTANT) return instant
  if (isMissingValue(value)) return null
  if (value instanceof Date) throw new Error(`${helper} was given an invalid Date; read the text with date()`)
  const problem = instant === undefined ? adviceFor(value) : ': there is no such time'
  throw new Error(`${helper} cannot read ${wordsFor(value)}${problem}`)
}

/** `undefined` for a value that has no shape of a time, and `NaN` if there is no such time. */
export function readInstant(value: unknown, clock: Clock): number | undefined {
  if (typeof value === 'string') {
    const instant = quickInstant(value, clock.zone)
    if (!Number.isNaN(instant)) return instant
    const text = value.trim()
    const count = parseDecimal(text)
    if (count === undefined) return instantOfText(text, clock)
    return formatOfDigits(text) === undefined ? instantOfCount(count) : undefined
  }
  if (typeof value === 'number' || typeof value === 'bigint') return instantOfCount(value)
  return value instanceof Date ? value.getTime() : undefined
}

/** A count since 1970, whose size tells its unit. What is finer than a millisecond is dropped. */
function instantOfCount(count: Numeric): number {
  if (typeof count === 'bigint') {
    const size = count < 0n ? -count : count
    if (size < 10n ** 14n) return instantOfCount(Number(count))
    const unit = size < 10n ** 17n ? 1000n : 1_000_000n
    return Number(count / unit - (count % unit < 0n ? 1n : 0n))
  }
  // 1700000000.123 is a little less as a double, so the nearest millisecond is tried first.
  const size = Math.abs(count)
  if (size < 1e11) {
    const nearest = Math.round(count * 1000)
    return nearest / 1000 > count ? nearest - 1 : nearest
  }
  const unit = size < 1e14 ? 1 : size < 1e17 ? 1e3 : 1e6
  const nearest = Math.round(count / unit)
  return nearest * unit > count ? nearest - 1 : nearest
}

/** For digits that are a date as likely as a count. */
function formatOfDigits(text: string): string | undefined {
  if (text.length !== 4 && text.length !== 8 && text.length !== 14) return undefined
  if (/^\d{4}(?:\d{4})?$/.test(text)) return text.length === 4 ? '%Y' : '%Y%m%d'
  return /^(?:19|20)\d\d[01]\d[0-3]\d[0-2]\d[0-5]\d[0-5]\d$/.test(text) ? '%Y%m%d%H%M%S' : undefined
}

/** The formats that may be meant by text such as `03/02/2024 14:05`, where the day may come first or second. */
export function likelyFormats(text: string): string[] {
  const [, first, mark, second, year, time = ''] =
    /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)(,? \d\d?:\d\d(?::\d\d)?(?: ?[AP]M)?)?$/i.exec(text) ?? []
  if (first === undefined) return []
  const clock = time
    .replace(/\d+:\d+/, /M$/i.test(time) ? '%I:%M' : '%H:%M')
    .replace(/:\d+/, ':%S')
    .replace(/(?<!%)[AP]M$/i, '%p')
  const orders = [Number(second) <= 12 && ['%d', '%m'], Number(first) <= 12 && ['%m', '%d']]
  return orders.flatMap((order) =>
    order ? [...order, year.length === 4 ? '%Y' : '%y'].join(mark) + clock : [],
  )
}

function adviceFor(value: unknown): string {
  if (typeof value !== 'string') return '; it takes text, a count since 1970 or a Date'
  const digits = formatOfDigits(value.trim())
  const formats = digits === undefined ? likelyFormats(value.trim()) : [digits, '%s']
  if (formats.length === 0) return '; give its format, as in date(v, "%d.%m.%Y %H:%M")'
  return ` without a format; write ${formats.map((format) => `date(v, "${format}")`).join(' or ')}`
}
