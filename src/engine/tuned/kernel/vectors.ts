/** Tests on sixteen bytes at a time. The constants lie in memory, since V8 rebuilds a literal vector at each use. */
import { HOLE } from '../abi'
import { QUOTE, BACKSLASH, DOT, LF, SPACE, ZERO, NINE, LETTER_A, WORD_NULL } from './characters'

const QUOTES: usize = 16
const BACKSLASHES: usize = 32
const SPACES: usize = 48
export const ZEROS: usize = 64
export const NINES: usize = 80
const LETTERS_A: usize = 96
const LETTERS_F: usize = 112
/** For a cell that is null without saying so. */
export const NULL_TEXT: usize = 128
export const DOTS: usize = 144
/** 0 to 15. */
export const POSITIONS: usize = 160
/** Three vectors of factors, which join neighbouring digits, pairs and fours. */
export const PLACES: usize = 176
/** Doubles, up to the power `EXACT_DIGITS`. */
export const POWERS_OF_TEN: usize = 224
export const HOLES: usize = 352
/** 64-bit integers, up to the power `MOST_FIVES`. */
export const POWERS_OF_FIVE: usize = 368
export const LINE_ENDS: usize = 560

const MOST_FIVES: usize = 23
export const EXACT_DIGITS: usize = 15

export function storeVectors(): void {
  v128.store(QUOTES, i8x16.splat(QUOTE as i8))
  v128.store(BACKSLASHES, i8x16.splat(BACKSLASH as i8))
  v128.store(SPACES, i8x16.splat(SPACE as i8))
  v128.store(ZEROS, i8x16.splat(ZERO as i8))
  v128.store(NINES, i8x16.splat(NINE as i8))
  v128.store(LETTERS_A, i8x16.splat(LETTER_A as i8))
  v128.store(LETTERS_F, i8x16.splat((LETTER_A + 5) as i8))
  store<u32>(NULL_TEXT, WORD_NULL)
  v128.store(DOTS, i8x16.splat(DOT as i8))
  v128.store(POSITIONS, i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15))
  v128.store(PLACES, i16x8.splat((10 << 8) | 1))
  v128.store(PLACES + 16, i32x4.splat((1 << 16) | 100))
  v128.store(PLACES + 32, i32x4.splat((1 << 16) | 10_000))
  let power: f64 = 1
  for (let zeros: usize = 0; zeros <= EXACT_DIGITS; zeros++, power *= 10)
    store<f64>(POWERS_OF_TEN + (zeros << 3), power)
  v128.store(HOLES, i8x16.splat(HOLE as i8))
  v128.store(LINE_ENDS, i8x16.splat(LF as i8))
  let fives: u64 = 1
  for (let count: usize = 0; count <= MOST_FIVES; count++, fives *= 5)
    store<u64>(POWERS_OF_FIVE + (count << 3), fives)
}

// @inline
export function quotes(bytes: v128): v128 {
  return i8x16.eq(bytes, v128.load(QUOTES))
}

// @inline
export function backslashes(bytes: v128): v128 {
  return i8x16.eq(bytes, v128.load(BACKSLASHES))
}

/** Quotes, backslashes, control characters, and bytes beyond ASCII, which are negative as signed numbers. */
// @inline
export function unusual(bytes: v128): v128 {
  return v128.or(v128.or(quotes(bytes), backslashes(bytes)), i8x16.lt_s(bytes, v128.load(SPACES)))
}

/** A bit for each of the next sixteen bytes that JSON must escape. */
// @inline
export function escapesAt(at: usize): u32 {
  const bytes = v128.load(at)
  return i8x16.bitmask(unusual(bytes)) & ~i8x16.bitmask(bytes)
}

/** The same for spaces and control characters. */
// @inline
export function spacesAt(at: usize): u32 {
  return i8x16.bitmask(i8x16.le_u(v128.load(at), v128.load(SPACES)))
}

// @inline
export function outside(bytes: v128, lowest: usize, highest: usize): v128 {
  return v128.or(i8x16.lt_s(bytes, v128.load(lowest)), i8x16.gt_s(bytes, v128.load(highest)))
}

/** A space is the bit that makes a letter lower case. */
// @inline
export function fourHexDigitsAt(at: usize): bool {
  const bytes = v128.load(at)
  const notLetters = outside(v128.or(bytes, v128.load(SPACES)), LETTERS_A, LETTERS_F)
  return !(i8x16.bitmask(v128.and(outside(bytes, ZEROS, NINES), notLetters)) & 0b1111)
}

/** How many of the next sixteen bytes are digits, up to the first that is not. */
// @inline
export function digitsAt(at: usize): usize {
  return ctz(i8x16.bitmask(outside(v128.load(at), ZEROS, NINES)) | 0x10000)
}

/** Copies in whole vectors, so it may write up to fifteen bytes too many. Gives the true end. */
// @inline
export function copy(to: usize, from: usize, length: usize): usize {
  v128.store(to, v128.load(from))
  for (let done: usize = 16; done < length; done += 16) v128.store(to + done, v128.load(from + done))
  return to + length
}
