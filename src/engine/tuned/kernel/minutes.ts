/** Gives all times of one minute the same text: `2024-05-01T10:00:59.25+02:00` becomes `2024-05-01T10:00:00+02:00`. */
import { DOUBLED, ESCAPED, STRING, TYPE } from '../abi'
import { COLON, DOT, LETTER_T, LETTER_Z, MINUS, PLUS, SPACE, ZERO, byteAt } from './characters'
import { NINES, ZEROS, copy, digitsAt, outside } from './vectors'

const SECONDS: usize = 17
const SECONDS_END: usize = 19
/** A bit for each byte of `2024-05-01T10:00` that is no digit. */
const SEPARATORS: u32 = 0b0010_0100_1001_0000

/** Copies any other value as it is. Gives the end of the copy. */
export function copyMinute(to: usize, from: usize, length: usize, kind: u32): usize {
  const end = from + length
  const isPlain = (kind & (TYPE | ESCAPED | DOUBLED)) == STRING && length >= SECONDS_END
  const zone = isPlain && startsWithTime(from) ? afterFraction(from + SECONDS_END) : 0
  if (!zone || zone > end || (zone < end && !startsZone(byteAt(zone)))) return copy(to, from, length)
  copy(to, from, SECONDS)
  store<u16>(to, ZERO | (ZERO << 8), SECONDS)
  return copy(to + SECONDS_END, zone, end - zone)
}

/** Before this millennium, some zones were off by seconds. The hour 24 and the second 60 have rules of their own. */
// @inline
function startsWithTime(at: usize): bool {
  return (
    i8x16.bitmask(outside(v128.load(at), ZEROS, NINES)) == SEPARATORS &&
    byteAt(at) == ZERO + 2 &&
    byteAt(at + 4) == MINUS &&
    byteAt(at + 7) == MINUS &&
    (byteAt(at + 10) == LETTER_T || byteAt(at + 10) == SPACE) &&
    10 * (byteAt(at + 11) - ZERO) + byteAt(at + 12) - ZERO < 24 &&
    byteAt(at + 13) == COLON &&
    byteAt(at + 16) == COLON &&
    byteAt(at + SECONDS) < ZERO + 6 &&
    digitsAt(at + SECONDS) == 2
  )
}

// @inline
function afterFraction(at: usize): usize {
  if (byteAt(at) != DOT) return at
  const digits = digitsAt(at + 1)
  return digits - 1 < 9 ? at + 1 + digits : 0
}

// @inline
function startsZone(byte: u32): bool {
  return byte == LETTER_Z || byte == PLUS || byte == MINUS
}
