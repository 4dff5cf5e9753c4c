/** Checks the time of a request, and writes it in UTC as ../../formats/access/time.ts does. */
import {
  CLOSE_BRACKET,
  COLON,
  DOT,
  LETTER_T,
  LETTER_Z,
  MINUS,
  PLUS,
  SLASH,
  SPACE,
  ZERO,
  byteAt,
  isDigit,
} from './characters'
import { digitsAt } from './vectors'

/** Of `2024-05-01T08:00:00Z`. */
export const ISO_LENGTH: usize = 20

const MINUTES_OF_DAY: i32 = 24 * 60
/** Stands for digits that are none. No part of a time is that large. */
const NO_NUMBER: i32 = 100_000

let year: i32 = 0
let month: i32 = 0
let day: i32 = 0

/** `at` is just inside the bracket. Writes to `to`, unless that is 0. Gives the position after the other bracket, or 0. */
export function scanTime(at: usize, to: usize): usize {
  const isIso = byteAt(at + 4) == MINUS
  const clock = isIso ? readIsoDate(at) : readDate(at)
  if (!clock || year < 1 || year > 9998 || month < 1 || month > 12 || day < 1 || day > daysOfMonth()) return 0
  const hour = pairAt(clock)
  const minute = pairAt(clock + 3)
  if (byteAt(clock + 2) != COLON || byteAt(clock + 5) != COLON) return 0
  if (hour > 23 || minute > 59 || pairAt(clock + 6) > 59) return 0

  at = clock + 8
  if (byteAt(at) == DOT) {
    const digits = digitsAt(at + 1)
    if (digits - 1 >= 9) return 0
    at += digits + 1
  }
  let offset: i32 = 0
  if (isIso && byteAt(at) == LETTER_Z) at++
  else {
    if (!isIso && byteAt(at++) != SPACE) return 0
    const sign = byteAt(at)
    const hours = pairAt(at + 1)
    at += byteAt(at + 3) == COLON ? 6 : 5
    const minutes = pairAt(at - 2)
    if ((sign != PLUS && sign != MINUS) || hours > 19 || minutes > 59) return 0
    offset = (sign == PLUS ? 1 : -1) * (60 * hours + minutes)
  }
  if (byteAt(at) != CLOSE_BRACKET) return 0
  if (to) writeIso(to, 60 * hour + minute - offset, clock + 6)
  return at + 1
}

// These two give the position of the clock, or 0.

// @inline
function readDate(at: usize): usize {
  day = pairAt(at)
  month = monthOf(load<u32>(at, 3))
  year = 100 * pairAt(at + 7) + pairAt(at + 9)
  return byteAt(at + 2) == SLASH && byteAt(at + 11) == COLON ? at + 12 : 0
}

// @inline
function readIsoDate(at: usize): usize {
  year = 100 * pairAt(at) + pairAt(at + 2)
  month = pairAt(at + 5)
  day = pairAt(at + 8)
  return byteAt(at + 7) == MINUS && byteAt(at + 10) == LETTER_T ? at + 11 : 0
}

/** `word` is a month's three letters and a slash, as a little-endian load gives them. */
// @inline
function monthOf(word: u32): i32 {
  if (word == 0x2f6e614a) return 1
  if (word == 0x2f626546) return 2
  if (word == 0x2f72614d) return 3
  if (word == 0x2f727041) return 4
  if (word == 0x2f79614d) return 5
  if (word == 0x2f6e754a) return 6
  if (word == 0x2f6c754a) return 7
  if (word == 0x2f677541) return 8
  if (word == 0x2f706553) return 9
  if (word == 0x2f74634f) return 10
  if (word == 0x2f766f4e) return 11
  return word == 0x2f636544 ? 12 : 0
}

// @inline
function daysOfMonth(): i32 {
  if (month != 2) return 30 + ((month + (month >> 3)) & 1)
  return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) ? 29 : 28
}

// @inline
function pairAt(at: usize): i32 {
  const areDigits = isDigit(byteAt(at)) && isDigit(byteAt(at + 1))
  return areDigits ? 10 * (byteAt(at) - ZERO) + byteAt(at + 1) - ZERO : NO_NUMBER
}

/** `minutes` count from the date's midnight, and may lie in the day before or after. */
// @inline
function writeIso(to: usize, minutes: i32, seconds: usize): void {
  if (minutes < 0) goToDayBefore()
  else if (minutes >= MINUTES_OF_DAY) goToDayAfter()
  minutes = (minutes + MINUTES_OF_DAY) % MINUTES_OF_DAY
  writePair(to, year / 100, 0)
  writePair(to + 2, year % 100, MINUS)
  writePair(to + 5, month, MINUS)
  writePair(to + 8, day, LETTER_T)
  writePair(to + 11, minutes / 60, COLON)
  writePair(to + 14, minutes % 60, COLON)
  store<u32>(to, load<u16>(seconds) | (LETTER_Z << 16), 17)
}

function goToDayBefore(): void {
  if (--day > 0) return
  if (--month == 0) {
    month = 12
    year--
  }
  day = daysOfMonth()
}

function goToDayAfter(): void {
  if (++day <= daysOfMonth()) return
  day = 1
  if (++month <= 12) return
  month = 1
  year++
}

// @inline
function writePair(to: usize, number: u32, after: u32): void {
  store<u32>(to, (ZERO + number / 10) | ((ZERO + (number % 10)) << 8) | (after << 16))
}
