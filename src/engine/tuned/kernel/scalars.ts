/** Validates JSON's strings, numbers, words and white space. A zero byte after the block stops every loop. */
import {
  DECIMAL,
  ESCAPED,
  FALSE,
  FRAGILE,
  INTEGER,
  LOOSE,
  NULL,
  ODD_NUMBER,
  RESPELLED,
  STRING,
  TRUE,
  WIDE,
} from '../abi'
import {
  BACKSLASH,
  CLOSE_BRACE,
  COMMA,
  CR,
  DOT,
  LETTER_E,
  LETTER_U,
  LF,
  LOWER_CASE,
  MINUS,
  PLUS,
  QUOTE,
  SLASH,
  SPACE,
  TAB,
  WORD_FALS,
  WORD_NULL,
  WORD_TRUE,
  ZERO,
  byteAt,
  isDigit,
  unescaped,
} from './characters'
import { REFUSED, endOf, kindOf, lines, scanned, setLines } from './state'
import { EXACT_DIGITS, digitsAt, fourHexDigitsAt, unusual } from './vectors'

/** JavaScript writes 0.000001, but 1e-7. */
const MOST_LEADING_ZEROS: usize = 5

// @inline
export function scanScalar(at: usize): u64 {
  const first = byteAt(at)
  if (first == QUOTE) return scanString(at + 1)
  return isDigit(first) || first == MINUS ? scanNumber(at) : scanWord(at)
}

/** `at` is just inside the opening quote. */
// @inline
export function scanString(at: usize): u64 {
  at = firstUnusual(at)
  return byteAt(at) == QUOTE ? scanned(at + 1, STRING) : scanUnusualString(at)
}

/** In a plain string, that is the closing quote. */
// @inline
export function firstUnusual(at: usize): usize {
  while (true) {
    const stops = i8x16.bitmask(unusual(v128.load(at)))
    if (stops) return at + ctz(stops)
    at += 16
  }
}

/** Finds the next quote, backslash or control character. The kind is `WIDE` if it passed a byte beyond ASCII. */
// @inline
export function passText(at: usize): u64 {
  let wide: u32 = 0
  while (true) {
    const bytes = v128.load(at)
    const high = i8x16.bitmask(bytes)
    const stops = i8x16.bitmask(unusual(bytes)) & ~high
    // `(stops - 1) & ~stops` has the bits below the first stop, or all if there is none.
    wide |= high & (stops - 1) & ~stops
    if (stops) return scanned(at + ctz(stops), wide ? WIDE : 0)
    at += 16
  }
}

function scanUnusualString(at: usize): u64 {
  let kind: u32 = STRING
  while (true) {
    const text = passText(at)
    at = endOf(text)
    kind |= kindOf(text)
    const byte = byteAt(at)
    if (byte == QUOTE) return scanned(at + 1, kind)
    if (byte != BACKSLASH) return REFUSED
    const letter = byteAt(at + 1)
    if (letter == LETTER_U ? !fourHexDigitsAt(at + 2) : !unescaped(letter)) return REFUSED
    kind |= letter == LETTER_U || letter == SLASH ? ESCAPED | LOOSE : ESCAPED
    at += letter == LETTER_U ? 6 : 2
  }
}

/** The end of a member's value if that is an `INTEGER` without a sign, or else 0. */
// @inline
export function plainIntegerEnd(at: usize): usize {
  const count = digitsAt(at)
  if (count - 1 >= EXACT_DIGITS) return 0
  const after = byteAt(at + count)
  if (after != COMMA) if (after != CLOSE_BRACE) return 0
  if (byteAt(at) == ZERO) if (count > 1) return 0
  return at + count
}

export function scanNumber(start: usize): u64 {
  const negative = byteAt(start) == MINUS
  const whole = start + (negative ? 1 : 0)
  const belowOne = byteAt(whole) == ZERO
  const wholeEnd = skipDigits(whole)
  let at = wholeEnd
  if (at == whole || (belowOne && at > whole + 1)) return REFUSED

  let kind: u32 = INTEGER
  let odd = at - whole > EXACT_DIGITS || (negative && belowOne)
  if (byteAt(at) == DOT) {
    const fraction = at + 1
    at = skipDigits(fraction)
    if (at == fraction) return REFUSED
    let zeros: usize = 0
    while (belowOne && byteAt(fraction + zeros) == ZERO) zeros++
    kind = DECIMAL
    odd = at - whole - 1 > EXACT_DIGITS || byteAt(at - 1) == ZERO || zeros > MOST_LEADING_ZEROS
  }
  if ((byteAt(at) | LOWER_CASE) == LETTER_E) {
    const sign = byteAt(at + 1)
    const exponent = at + (sign == PLUS || sign == MINUS ? 2 : 1)
    at = skipDigits(exponent)
    if (at == exponent) return REFUSED
    odd = true
  }
  if (!odd) return scanned(at, kind)
  const onlyDigits = !belowOne && at == wholeEnd
  return scanned(at, ODD_NUMBER | FRAGILE | (onlyDigits ? 0 : RESPELLED))
}

// @inline
function skipDigits(at: usize): usize {
  let count: usize
  do {
    count = digitsAt(at)
    at += count
  } while (count == 16)
  return at
}

// @inline
export function scanWord(at: usize): u64 {
  const word = load<u32>(at)
  if (word == WORD_TRUE) return scanned(at + 4, TRUE)
  if (word == WORD_NULL) return scanned(at + 4, NULL)
  return word == WORD_FALS && byteAt(at + 4) == LETTER_E ? scanned(at + 5, FALSE) : REFUSED
}

/** Counts the line ends that it passes. It stops at a CR without LF, which nothing after it accepts. */
export function skipSpace(at: usize): usize {
  while (true) {
    const byte = byteAt(at)
    if (byte == LF) setLines(lines + 1)
    else if (byte != SPACE && byte != TAB && (byte != CR || byteAt(at + 1) != LF)) return at
    at++
  }
}
