/** Numbers and moments as `../values.ts` spells them. Each function gives the address after what it wrote. */

/** JavaScript's own spelling of a number. */
declare function spell(at: usize, value: f64): usize

const ZERO: u32 = 0x30
const MINUS: u8 = 0x2d
const PLUS: u8 = 0x2b
const DOT: u8 = 0x2e
const COLON: u8 = 0x3a
const SECONDS_PER_DAY: i64 = 86_400
const DAYS_PER_ERA: i64 = 146_097
const DAYS_TO_1970: i64 = 719_468

// @inline
function writePair(at: usize, value: u32): void {
  const tens = (value * 103) >> 10
  store<u16>(at, 0x3030 + tens + ((value - 10 * tens) << 8))
}

/** With zeros before it, up to `least` digits. */
// @inline
function writeDigits(at: usize, value: u64, least: u32): usize {
  let length: u32 = 1
  for (let bound: u64 = 10; length < 19 && value >= bound; bound *= 10) length++
  const end = at + max(length, least)
  let to = end
  for (; value > 0xffffffff; value /= 100) writePair((to -= 2), u32(value % 100))
  let rest = u32(value)
  while (to > at + 1) {
    const hundreds = u32((u64(rest) * 0x51eb851f) >> 37)
    writePair((to -= 2), rest - 100 * hundreds)
    rest = hundreds
  }
  if (to > at) store<u8>(at, ZERO + rest)
  return end
}

/** `scale` of its digits stand after the point. */
export function writeDecimal(at: usize, unscaled: i64, scale: u32): usize {
  store<u8>(at, MINUS)
  const end = writeDigits(at + usize(unscaled < 0), u64(abs(unscaled)), scale + 1)
  if (scale === 0) return end
  for (let to = end; to > end - scale; to--) store<u8>(to, load<u8>(to - 1))
  store<u8>(end - scale, DOT)
  return end + 1
}

/** Fifteen digits or fewer that read back as the number are its shortest spelling. */
export function writeDouble(at: usize, value: f64): usize {
  const size = abs(value)
  if (size < 1e15 && trunc(value) === value) return writeDecimal(at, i64(value), 0)
  // Smaller numbers have an exponent.
  if (!(size >= 1e-6)) return spell(at, value)
  for (let scale: u32 = 2, power: f64 = 100; size * power < 1e15; scale += 2, power *= 100) {
    const scaled = nearest(value * power)
    if (scaled / power !== value) continue
    const end = writeDecimal(at, i64(scaled), scale)
    return end - usize(load<u8>(end - 1) === ZERO)
  }
  return spell(at, value)
}

// @inline
function floorOf(value: i64, divisor: i64): i64 {
  const quotient = value / divisor
  return quotient - i64(value < 0 && quotient * divisor !== value)
}

/** Years count from 1 March, so that a leap day ends its year. */
export function writeDate(at: usize, days: i64): usize {
  const era = floorOf(days + DAYS_TO_1970, DAYS_PER_ERA)
  const dayOfEra = u32(days + DAYS_TO_1970 - era * DAYS_PER_ERA)
  const yearOfEra = (dayOfEra - dayOfEra / 1460 + dayOfEra / 36_524 - dayOfEra / 146_096) / 365
  const dayOfYear = dayOfEra - (365 * yearOfEra + yearOfEra / 4 - yearOfEra / 100)
  const sinceMarch = (5 * dayOfYear + 2) / 153
  const year = 400 * era + yearOfEra + i64(sinceMarch >= 10)
  const isExtended = year < 0 || year > 9999
  store<u8>(at, year < 0 ? MINUS : PLUS)
  at = writeDigits(at + usize(isExtended), u64(abs(year)), isExtended ? 6 : 4)
  store<u8>(at, MINUS)
  writePair(at + 1, ((sinceMarch + 2) % 12) + 1)
  store<u8>(at, MINUS, 3)
  writePair(at + 4, dayOfYear - (153 * sinceMarch + 2) / 5 + 1)
  return at + 6
}

export function writeMoment(at: usize, count: i64, perSecond: u32, isUtc: bool): usize {
  const seconds = floorOf(count, perSecond)
  const days = floorOf(seconds, SECONDS_PER_DAY)
  const ofDay = u32(seconds - days * SECONDS_PER_DAY)
  at = writeDate(at, days)
  store<u8>(at, 0x54)
  writePair(at + 1, ofDay / 3600)
  store<u8>(at, COLON, 3)
  writePair(at + 4, (ofDay / 60) % 60)
  store<u8>(at, COLON, 6)
  writePair(at + 7, ofDay % 60)
  at += 9
  let fraction = u32(count - seconds * perSecond) * (1_000_000_000 / perSecond)
  if (fraction !== 0) {
    let digits: u32 = 9
    for (; fraction % 1000 === 0; digits -= 3) fraction /= 1000
    store<u8>(at, DOT)
    at = writeDigits(at + 1, fraction, digits)
  }
  store<u8>(at, 0x5a)
  return at + usize(isUtc)
}
