/**
 * The two shapes of time that fill large logs, read by their positions. Each gives what `instantOfText` gives, or
 * `NaN` where the text is in any way unusual.
 *
 *     2025-10-10T13:55:36.250+02:00        10/Oct/2025:13:55:36 +0200
 *     0    5  8  11 14 17                  0  3   7    12 15 18 21
 */
import { COLON, COMMA, DOT, MINUS, NINE, PLUS, SLASH, SPACE, ZERO } from '../../system/ascii.ts'
import { DAY, dayNumber, HOUR, isDate, MINUTE, MONTHS, SECOND } from './calendar.ts'
import type { Zone } from './zone.ts'

const LETTER_T = 0x54
const LETTER_Z = 0x5a
/** Makes any sum of parts that it enters negative. */
const NO_DIGITS = -1_000_000

// Neighbouring records are mostly of one day.
let latestDate = -1
let latestMidnight = NaN

export function quickInstant(text: string, zone: Zone): number {
  if (text.length < 10) return NaN
  return text.charCodeAt(2) === SLASH ? webServerInstant(text) : isoInstant(text, zone)
}

function isoInstant(text: string, zone: Zone): number {
  const { length } = text
  if (text.charCodeAt(4) !== MINUS || text.charCodeAt(7) !== MINUS) return NaN
  let wall = midnightOf(pairAt(text, 0) * 100 + pairAt(text, 2), pairAt(text, 5), pairAt(text, 8))
  let at = 10
  if (length > 10) {
    const separator = text.charCodeAt(10)
    if (length < 19 || (separator !== LETTER_T && separator !== SPACE)) return NaN
    wall += timeAt(text, 11)
    at = 19
    if (length > 20 && (text.charCodeAt(19) === DOT || text.charCodeAt(19) === COMMA)) {
      let milliseconds = 0
      for (at = 20; at < length; at++) {
        const code = text.charCodeAt(at)
        if (code < ZERO || code > NINE) break
        if (at < 23) milliseconds = milliseconds * 10 + code - ZERO
      }
      if (at === 20) return NaN
      wall += at === 21 ? milliseconds * 100 : at === 22 ? milliseconds * 10 : milliseconds
    }
  }
  if (at === length) return Number.isNaN(wall) ? NaN : zone.instantOf(wall)
  return at === length - 1 && text.charCodeAt(at) === LETTER_Z ? wall : wall - offsetFrom(text, at)
}

function webServerInstant(text: string): number {
  if (text.length !== 26 || text.charCodeAt(6) !== SLASH) return NaN
  if (text.charCodeAt(11) !== COLON || text.charCodeAt(20) !== SPACE) return NaN
  const midnight = midnightOf(pairAt(text, 7) * 100 + pairAt(text, 9), monthAt(text, 3), pairAt(text, 0))
  return midnight + timeAt(text, 12) - offsetFrom(text, 21)
}

function pairAt(text: string, at: number): number {
  const tens = text.charCodeAt(at) - ZERO
  const ones = text.charCodeAt(at + 1) - ZERO
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : NO_DIGITS
}

function monthAt(text: string, at: number): number {
  for (let month = 0; month < 12; month++) {
    const name = MONTHS[month]
    let same = 0
    while (same < 3 && name.charCodeAt(same) === text.charCodeAt(at + same)) same++
    if (same === 3) return month + 1
  }
  return NO_DIGITS
}

function midnightOf(year: number, month: number, day: number): number {
  if ((year | month | day) < 0) return NaN
  const date = (year * 100 + month) * 100 + day
  if (date !== latestDate) {
    latestDate = date
    latestMidnight = isDate(year, month, day) ? dayNumber(year, month, day) * DAY : NaN
  }
  return latestMidnight
}

/** `13:55:36`. */
function timeAt(text: string, at: number): number {
  if (text.charCodeAt(at + 2) !== COLON || text.charCodeAt(at + 5) !== COLON) return NaN
  const hour = pairAt(text, at)
  const minute = pairAt(text, at + 3)
  const second = pairAt(text, at + 6)
  if ((hour | minute | second) < 0 || hour > 23 || minute > 59 || second > 59) return NaN
  return hour * HOUR + minute * MINUTE + second * SECOND
}

/** `+02:00` or `+0200`, up to the end of the text. */
function offsetFrom(text: string, at: number): number {
  const width = text.length - at
  if (width !== 5 && (width !== 6 || text.charCodeAt(at + 3) !== COLON)) return NaN
  const sign = text.charCodeAt(at)
  const hours = pairAt(text, at + 1)
  const minutes = pairAt(text, text.length - 2)
  if ((hours | minutes) < 0 || hours > 23 || minutes > 59) return NaN
  return (sign === PLUS ? 1 : sign === MINUS ? -1 : NaN) * (hours * HOUR + minutes * MINUTE)
}
