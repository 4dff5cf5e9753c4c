/** Numbers and text as bytes, without a call into Node. Each gives the position after what it wrote. */
import { DOT, MINUS, ZERO } from '../system/ascii.ts'

const BILLION = 1e9
/** Below this, a number with four decimals has at most fifteen digits. */
const LARGEST_SHORT_DECIMAL = 1e11
const DECIMAL_SCALE = 1e4

/** V8 has so many kinds of string that looking this up on each, for every character, is slow. */
export const { charCodeAt } = String.prototype

/** A finite number, as `String` gives it. */
export function writeNumber(bytes: Buffer, at: number, number: number): number {
  const size = Math.abs(number)
  if (number < 0) bytes[at++] = MINUS
  if (Number.isSafeInteger(size)) return writeInteger(bytes, at, size)

  // Fifteen digits or fewer that read back as the number are its shortest spelling.
  const scaled = Math.round(size * DECIMAL_SCALE)
  if (size >= LARGEST_SHORT_DECIMAL || scaled / DECIMAL_SCALE !== size)
    return writeUtf8(bytes, at, String(size))
  const whole = Math.floor(size)
  at = writeInteger(bytes, at, whole)
  bytes[at] = DOT
  at = writeDigits(bytes, at + 1, (scaled - whole * DECIMAL_SCALE) | 0, 4)
  while (bytes[at - 1] === ZERO) at--
  return at
}

function writeInteger(bytes: Buffer, at: number, integer: number): number {
  if (integer < BILLION) return writeDigits(bytes, at, integer | 0, lengthOf(integer | 0))
  const low = integer % BILLION
  const high = ((integer - low) / BILLION) | 0
  return writeDigits(bytes, writeDigits(bytes, at, high, lengthOf(high)), low | 0, 9)
}

function lengthOf(integer: number): number {
  let length = 1
  for (let bound = 10; integer >= bound; bound *= 10) length++
  return length
}

function writeDigits(bytes: Buffer, start: number, integer: number, length: number): number {
  for (let at = start + length - 1; at >= start; at--) {
    const tens = (integer / 10) | 0
    bytes[at] = ZERO + integer - tens * 10
    integer = tens
  }
  return start + length
}

export function writeUtf8(bytes: Buffer, start: number, text: string): number {
  let at = start
  for (let index = 0, { length } = text; index < length; index++) {
    const code = charCodeAt.call(text, index)
    if (code < 0x80) bytes[at++] = code
    else if (code >= 0xd800 && code <= 0xdfff) return start + bytes.write(text, start)
    else {
      if (code < 0x800) bytes[at++] = 0xc0 | (code >> 6)
      else {
        bytes[at++] = 0xe0 | (code >> 12)
        bytes[at++] = 0x80 | ((code >> 6) & 0x3f)
      }
      bytes[at++] = 0x80 | (code & 0x3f)
    }
  }
  return at
}
