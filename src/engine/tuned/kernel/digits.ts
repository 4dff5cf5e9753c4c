/** Writes numbers as JavaScript does. Each gives the end of what it wrote, and may write eight bytes too many. */
import { DOT, MINUS, ZERO, byteAt } from './characters'
import { POWERS_OF_FIVE } from './vectors'

const EIGHT_DIGITS: u64 = 100_000_000
/** Below this, a number with eight decimals has at most fifteen digits. */
const LARGEST_SHORT: f64 = 1e7

/** For zero, or a size from a millionth up to the largest safe integer: there JavaScript writes no exponent. */
// @inline
export function writeNumber(to: usize, number: f64): usize {
  store<u8>(to, MINUS)
  const size = abs(number)
  const whole = floor(size) as i64 as u64
  to = writeInteger(to + ((number < 0) as usize), whole)
  if (floor(size) == size) return to
  store<u8>(to++, DOT)

  // Fifteen digits or fewer that read back as the number are its shortest spelling.
  const shifted = nearest(size * (EIGHT_DIGITS as f64))
  if (size >= LARGEST_SHORT || shifted / (EIGHT_DIGITS as f64) != size)
    return writeLongFraction(to, size, whole)
  const digits = eightDigitsOf((shifted as i64 as u64) - whole * EIGHT_DIGITS)
  store<u64>(to, asText(digits))
  return to + 8 - ((clz(digits) >> 3) as usize)
}

function writeInteger(to: usize, integer: u64): usize {
  if (integer >= EIGHT_DIGITS)
    return writePadded(writeInteger(to, integer / EIGHT_DIGITS), integer % EIGHT_DIGITS, 8)
  const digits = eightDigitsOf(integer)
  const zeros = ctz(digits | ((1 as u64) << 56)) >> 3
  store<u64>(to, asText(digits) >> (zeros << 3))
  return to + 8 - (zeros as usize)
}

function writePadded(to: usize, integer: u64, width: u32): usize {
  if (width > 8)
    return writePadded(writePadded(to, integer / EIGHT_DIGITS, width - 8), integer % EIGHT_DIGITS, 8)
  store<u64>(to, asText(eightDigitsOf(integer)) >> ((8 - width) << 3))
  return to + width
}

/**
 * Giulietti's Schubfach method. The double is scaled by the power of ten that makes the numbers which round to it span
 * between one and ten whole numbers. If a multiple of ten is among those it is the shortest spelling, and otherwise the
 * nearest is. All values are in quarters. In our range the power is exact in 64 bits, so no table of roundings is needed.
 */
function writeLongFraction(to: usize, size: f64, whole: u64): usize {
  const bits = reinterpret<u64>(size)
  const stored = bits & (((1 as u64) << 52) - 1)
  const significand = stored | ((1 as u64) << 52)
  const exponent = ((bits >> 52) as i32) - 1075
  // Below a power of two, doubles lie twice as close. The constants are log10(2) and log10(4/3), times 2^22.
  const decimals = -((exponent * 1_262_611 - (stored ? 0 : 524_031)) >> 22)
  const fives = load<u64>(POWERS_OF_FIVE + (decimals << 3))
  const shift = -(exponent + decimals) as u64
  // A tie rounds to the even double, so only that one includes its bounds.
  const odd = significand & 1
  const lowest = scaled(4 * significand - (stored ? 2 : 1), fives, shift) + odd
  const highest = scaled(4 * significand + 2, fives, shift) - odd
  const exact = scaled(4 * significand, fives, shift)

  const below = exact >> 2
  const tens = below - (below % 10)
  let chosen: u64
  if (lowest <= 4 * tens) chosen = tens
  else if (4 * tens + 40 <= highest) chosen = tens + 10
  else if (lowest > 4 * below) chosen = below + 1
  else if (4 * below + 4 > highest) chosen = below
  else chosen = below + ((exact + (below & 1) > 4 * below + 2) as u64)

  to = writePadded(to, chosen - ((whole * fives) << decimals), decimals)
  while (byteAt(to - 1) == ZERO) to--
  return to
}

/** The 128-bit product, shifted right. Its last bit is set if that loses anything, so it still compares rightly. */
// @inline
function scaled(left: u64, right: u64, shift: u64): u64 {
  const HALF: u64 = 0xffffffff
  const low = (left & HALF) * (right & HALF)
  const middle = (left >> 32) * (right & HALF) + (left & HALF) * (right >> 32) + (low >> 32)
  const upper = (left >> 32) * (right >> 32) + (middle >> 32)
  const lower = (middle << 32) | (low & HALF)
  return (upper << (64 - shift)) | (lower >> shift) | (((lower & (((1 as u64) << shift) - 1)) != 0) as u64)
}

/** One in each byte, the first in the lowest. All parts are divided at once, by multiplying. */
// @inline
function eightDigitsOf(integer: u64): u64 {
  const high = (integer * 109_951_163) >> 40
  const fours = high | ((integer - high * 10_000) << 32)
  const hundreds = ((fours * 10_486) >> 20) & twice(0x7f)
  const pairs = hundreds | ((fours - hundreds * 100) << 16)
  const tens = ((pairs * 103) >> 10) & twice(0x000f000f)
  return tens | ((pairs - tens * 10) << 8)
}

// @inline
function asText(digits: u64): u64 {
  return digits | twice(0x30303030)
}

// @inline
function twice(half: u64): u64 {
  return (half << 32) | half
}
