/** The parts of a time as some text gave them, and the instant that they name. */
import { dateOfDay, DAY, dayNumber, HOUR, isDate, MINUTE, MONTHS, SECOND } from './calendar.ts'
import type { Zone } from './zone.ts'

/** What completes a text that lacks a zone or a year. */
export interface Clock {
  readonly zone: Zone
  /** The instant at which the run began. */
  readonly now: number
}

export interface TimeParts {
  /** Without one, it is the latest year that puts the time no more than a day ahead. */
  year: number | undefined
  month: number
  day: number
  hour: number
  minute: number
  second: number
  millisecond: number
  /** Without one, the time is that of the clock's zone. */
  offset: number | undefined
}

/** In hours. Names with two meanings, such as IST and BST, are left out. RFC 2822 settles the American ones. */
// prettier-ignore
const NAMED_OFFSETS: Readonly<Record<string, number>> = {
  Z: 0, UT: 0, UTC: 0, GMT: 0, WET: 0, WEST: 1, CET: 1, CEST: 2, EET: 2, EEST: 3, JST: 9, KST: 9,
  EST: -5, EDT: -4, CST: -6, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7,
}

/** Leap years are at most this far apart. */
const LONGEST_WAIT_FOR_A_LEAP_DAY = 8

export const MONTH_PATTERN =
  'jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t(?:ember)?)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?'
export const WEEKDAY_PATTERN =
  'sun(?:day)?|mon(?:day)?|tue(?:s(?:day)?)?|wed(?:nesday)?|thu(?:r(?:s(?:day)?)?)?|fri(?:day)?|sat(?:urday)?'

/** `NaN` if there is no such time, as for 30 February. */
export function instantOfParts(parts: TimeParts, { zone, now }: Clock): number {
  if (parts.year !== undefined) return instantInYear(parts.year, parts, zone)
  const nextYear = dateOfDay(Math.floor(now / DAY)).year + 1
  for (let year = nextYear; year >= nextYear - 1 - LONGEST_WAIT_FOR_A_LEAP_DAY; year--) {
    const instant = instantInYear(year, parts, zone)
    if (instant <= now + DAY) return instant
  }
  return NaN
}

function instantInYear(year: number, parts: TimeParts, zone: Zone): number {
  const { month, day, hour, minute, second, millisecond, offset } = parts
  const time = hour * HOUR + minute * MINUTE + second * SECOND + millisecond
  // ISO 8601 has 24:00 for the end of a day. A leap second counts as the second after it.
  const isTime =
    minute < 60 && (second < 60 || (second === 60 && minute === 59)) && (hour < 24 || time === DAY)
  if (!isTime || !isDate(year, month, day)) return NaN
  const wall = dayNumber(year, month, day) * DAY + time
  return offset === undefined ? zone.instantOf(wall) : wall - offset
}

/** For a name that `MONTH_PATTERN` matches. */
export function monthNamed(name: string): number {
  const start = name[0].toUpperCase() + name.slice(1, 3).toLowerCase()
  return MONTHS.findIndex((month) => month.startsWith(start)) + 1
}

/** From the digits after the point. */
export function millisecondsOf(fraction: string = ''): number {
  return Number(fraction.slice(0, 3).padEnd(3, '0'))
}

/** `NaN` for an hour that a clock of twelve does not have. */
export function hourOfDay(hour: number, half: string | undefined): number {
  if (half === undefined) return hour
  return hour > 12 ? NaN : (hour % 12) + (/^p/i.test(half) ? 12 : 0)
}

/** From `Z`, `+02`, `-0330`, `GMT+01:00` or a name such as `EST`. `NaN` for any other text. */
export function offsetNamed(text: string): number {
  const [, sign, hours, minutes = 0, seconds = 0] =
    /^(?:GMT|UTC)?([-+−])(\d\d?)(?::?([0-5]\d)(?::([0-5]\d))?)?$/i.exec(text) ?? []
  if (sign === undefined) return (NAMED_OFFSETS[text.toUpperCase()] ?? NaN) * HOUR
  const size = Number(hours) * HOUR + Number(minutes) * MINUTE + Number(seconds) * SECOND
  return size >= DAY ? NaN : sign === '+' ? size : -size
}
