/** Dates and times as ISO 8601 text. `Date` is several times slower, and has neither the range nor nanoseconds. */

import { ZERO } from '../../system/ascii.ts'

export const SECONDS_PER_DAY = 86_400

const COLON = 0x3a
const DAYS_PER_ERA = 146_097
/** From 1 March of the year 0, so that a leap day ends its year. */
const DAYS_TO_1970 = 719_468

const twoDigits = (value: number): string => (value < 10 ? `0${value}` : String(value))

/** `days` count from 1 January 1970. */
export function dateText(days: number): string {
  const era = Math.floor((days + DAYS_TO_1970) / DAYS_PER_ERA)
  const dayOfEra = days + DAYS_TO_1970 - era * DAYS_PER_ERA
  const leapDays =
    Math.floor(dayOfEra / 1460) - Math.floor(dayOfEra / 36_524) + Math.floor(dayOfEra / 146_096)
  const yearOfEra = Math.floor((dayOfEra - leapDays) / 365)
  const dayOfYear = dayOfEra - (365 * yearOfEra + (yearOfEra >> 2) - Math.floor(yearOfEra / 100))
  const sinceMarch = Math.floor((5 * dayOfYear + 2) / 153)
  const day = dayOfYear - Math.floor((153 * sinceMarch + 2) / 5) + 1
  const year = 400 * era + yearOfEra + Number(sinceMarch >= 10)
  const yearText =
    year >= 0 && year <= 9999
      ? String(year).padStart(4, '0')
      : (year < 0 ? '-' : '+') + String(Math.abs(year)).padStart(6, '0')
  return `${yearText}-${twoDigits(((sinceMarch + 2) % 12) + 1)}-${twoDigits(day)}`
}

/** With a fraction of 0, 3, 6 or 9 digits. */
export function timeText(seconds: number, nanoseconds: number): string {
  const minutes = Math.floor(seconds / 60)
  return `${twoDigits(Math.floor(minutes / 60))}:${twoDigits(minutes % 60)}:${twoDigits(seconds % 60)}${fractionText(nanoseconds)}`
}

function fractionText(nanoseconds: number): string {
  if (nanoseconds === 0) return ''
  const digits = nanoseconds % 1e6 === 0 ? 3 : nanoseconds % 1e3 === 0 ? 6 : 9
  return `.${String(1e9 + nanoseconds).slice(1, 1 + digits)}`
}

/** Neighbouring rows are mostly of one day. */
const lastDay = { days: NaN, text: '' }

const scratch = Buffer.alloc(48)

/** `seconds` count from 1970. It is put together as bytes, since joined strings are slow to use. */
export function timestampText([seconds, nanoseconds]: readonly [number, number], zone: string): string {
  const bytes = scratch
  const days = Math.floor(seconds / SECONDS_PER_DAY)
  if (days !== lastDay.days) [lastDay.days, lastDay.text] = [days, `${dateText(days)}T`]
  const at = writeAscii(bytes, 0, lastDay.text)
  const ofDay = (seconds - days * SECONDS_PER_DAY) | 0
  writeTwoDigits(bytes, at, (ofDay / 3600) | 0)
  writeTwoDigits(bytes, at + 3, ((ofDay / 60) | 0) % 60)
  writeTwoDigits(bytes, at + 6, ofDay % 60)
  bytes[at + 2] = bytes[at + 5] = COLON
  return bytes.toString(
    'latin1',
    0,
    writeAscii(bytes, writeAscii(bytes, at + 8, fractionText(nanoseconds)), zone),
  )
}

function writeTwoDigits(bytes: Buffer, at: number, value: number): void {
  bytes[at] = ZERO + ((value / 10) | 0)
  bytes[at + 1] = ZERO + (value % 10)
}

function writeAscii(bytes: Buffer, at: number, text: string): number {
  for (let index = 0; index < text.length; index++) bytes[at + index] = text.charCodeAt(index)
  return at + text.length
}
