/** Lengths of time that divide the calendar, such as five minutes or a month. */
import { readDuration } from '../quantities/duration.ts'
import { dateOfDay, DAY, dayNumber, daysInMonth, modulo, WEEK } from './calendar.ts'
import type { Zone } from './zone.ts'

export interface Period {
  /** A `time` is measured by the clock, in milliseconds. The others start at midnight, whatever their length. */
  readonly unit: 'time' | 'day' | 'month'
  readonly count: number
}

/** The Monday before 1 January 1970, from which weeks are counted. */
const FIRST_MONDAY = -3

/** `30s`, `1h30m`, `2d`, `1w`, `3mo`, `1y`, or a unit alone, such as `month`. */
export function readPeriod(text: string): Period | undefined {
  const counted = /^\s*[a-z]+\s*$/.test(text) ? `1${text}` : text
  const [, count, months, quarters] =
    /^\s*([1-9]\d{0,4}) *(?:(mos?|months?)|(q|quarters?)|y|yrs?|years?)\s*$/.exec(counted) ?? []
  if (count) return { unit: 'month', count: Number(count) * (months ? 1 : quarters ? 3 : 12) }
  const length = readDuration(counted)
  if (length === undefined || length < 1 || !Number.isSafeInteger(length)) return undefined
  return length % DAY === 0 ? { unit: 'day', count: length / DAY } : { unit: 'time', count: length }
}

/** The instant at which the period that holds `instant` starts, by the zone's clocks. */
export function startOfPeriod(instant: number, { unit, count }: Period, zone: Zone): number {
  const offset = zone.offsetAt(instant)
  const wall = instant + offset
  if (unit === 'time') {
    const start = Math.floor(wall / count) * count
    // An hour that the clocks repeat is two periods.
    return zone.offsetAt(start - offset) === offset ? start - offset : zone.firstInstantFrom(start)
  }
  const days = Math.floor(wall / DAY)
  if (unit === 'day') {
    const origin = (count * DAY) % WEEK === 0 ? FIRST_MONDAY : 0
    return zone.firstInstantFrom((days - modulo(days - origin, count)) * DAY)
  }
  const { year, month } = dateOfDay(days)
  const months = year * 12 + month - 1
  return zone.firstInstantFrom(dayInMonth(months - modulo(months, count), 1) * DAY)
}

/** The same time of day, so many months before. From 31 March, one month leads to the last of February. */
export function monthsBefore(instant: number, count: number, zone: Zone): number {
  const wall = instant + zone.offsetAt(instant)
  const { year, month, day } = dateOfDay(Math.floor(wall / DAY))
  return zone.instantOf(dayInMonth(year * 12 + month - 1 - count, day) * DAY + modulo(wall, DAY))
}

/** `months` are counted from the year 0. */
function dayInMonth(months: number, day: number): number {
  const year = Math.floor(months / 12)
  const month = modulo(months, 12) + 1
  return dayNumber(year, month, Math.min(day, daysInMonth(year, month)))
}
