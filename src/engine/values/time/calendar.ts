/**
 * The Gregorian calendar, without `Date`. An *instant* is milliseconds since 1970. A *wall time* is what the clocks
 * of some zone show, counted in the same way as if that zone were UTC.
 */
export const SECOND = 1000
export const MINUTE = 60 * SECOND
export const HOUR = 60 * MINUTE
export const DAY = 24 * HOUR
export const WEEK = 7 * DAY
/** The furthest that a `Date` reaches from 1970. */
export const LAST_INSTANT = 100_000_000 * DAY

// prettier-ignore
export const MONTHS = [
  'January', 'February', 'March', 'April', 'May', 'June', 'July', 'August', 'September', 'October', 'November', 'December',
]
export const WEEKDAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday']

const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365]
const LEAP_DAYS_BEFORE_1970 = 477

export interface CalendarDate {
  readonly year: number
  /** From 1. */
  readonly month: number
  readonly day: number
}

function isLeap(year: number): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0)
}

function daysBefore(year: number, month: number): number {
  return DAYS_BEFORE_MONTH[month - 1] + (month > 2 && isLeap(year) ? 1 : 0)
}

export function daysInMonth(year: number, month: number): number {
  return daysBefore(year, month + 1) - daysBefore(year, month)
}

export function isDate(year: number, month: number, day: number): boolean {
  return month >= 1 && month <= 12 && day >= 1 && (day <= 28 || day <= daysInMonth(year, month))
}

/** Days since 1970. */
export function dayNumber(year: number, month: number, day: number): number {
  const past = year - 1
  const leapDays = Math.floor(past / 4) - Math.floor(past / 100) + Math.floor(past / 400)
  return (year - 1970) * 365 + leapDays - LEAP_DAYS_BEFORE_1970 + daysBefore(year, month) + day - 1
}

export function dateOfDay(days: number): CalendarDate {
  let year = 1970 + Math.floor(days / 365.2425)
  if (dayNumber(year, 1, 1) > days) year--
  else if (dayNumber(year + 1, 1, 1) <= days) year++
  const inYear = days - dayNumber(year, 1, 1)
  let month = (inYear >> 5) + 1
  if (inYear >= daysBefore(year, month + 1)) month++
  return { year, month, day: inYear - daysBefore(year, month) + 1 }
}

/** From 0 for Sunday. */
export function weekdayOf(days: number): number {
  return modulo(days + 4, 7)
}

/** The Monday of a year's first ISO week, which is the one with 4 January. */
export function firstIsoMonday(year: number): number {
  const fourth = dayNumber(year, 1, 4)
  return fourth - weekdayOf(fourth - 1)
}

/** Never negative, unlike `%`. */
export function modulo(whole: number, step: number): number {
  return whole - Math.floor(whole / step) * step
}
