/**
 * Finds where records begin, far faster than scanning them, so that blocks can be cut there before any thread
 * reads them. A boundary is given only if it is certain: a stage must never see the inside of a record.
 *
 * Each function starts at `from`, which is known to be a boundary. It gives the first boundary at or after
 * `atLeast`, or failing that the last one before, or 0.
 *
 * Rows and elements are searched 64 bytes at a time, as masks with a bit for each byte:
 *
 *     text      7,"a⏎b",c⏎8
 *     quotes    00100010000
 *     inside    00111100000   each bit is the parity of the quotes up to it
 *     ends      00000000010   line ends that are not inside
 */
import {
  BACKSLASH,
  CLOSE_BRACE,
  COLON,
  COMMA,
  CR,
  LF,
  LOWER_CASE,
  OPEN_BRACE,
  QUOTE,
  SLASH,
  SPACE,
  STAR,
  byteAt,
} from './characters'

const CHUNK: usize = 64

export function rowBoundary(from: usize, atLeast: usize, end: usize, delimiter: u32): usize {
  let last: usize = 0
  /** All ones while a quoted cell is open. */
  let open: u64 = 0
  // What the byte before the chunk was: the end of a cell or a quote, and a closing quote.
  let mayOpen: u64 = 1
  let closed: u64 = 0

  for (let at = from; at < end; at += CHUNK) {
    const within = bitsBefore(end - at)
    const lineEnds = equalTo(at, LF) & within
    let quotes = equalTo(at, QUOTE) & within
    let inside = open
    let faults: u64 = 0
    if (quotes | closed) {
      const cellEnds = lineEnds | equalTo(at, delimiter) | equalTo(at, CR)
      while (true) {
        inside = parityUpTo(quotes) ^ open
        // A quote in the middle of a bare cell, as in 5" disk, is only a character.
        const stray = quotes & inside & ~(((cellEnds | quotes) << 1) | mayOpen)
        if (!stray) break
        quotes ^= stray & -stray
      }
      const closing = quotes & ~inside
      faults = ((closing << 1) | closed) & ~(cellEnds | quotes)
      closed = closing >> 63
      open = ((inside as i64) >> 63) as u64
    }
    const final = byteAt(at + CHUNK - 1)
    mayOpen = closed | ((final == delimiter || final == LF || final == CR) as u64)

    const ends = lineEnds & ~inside & belowLowest(faults)
    if (ends) last = afterBest(at, ends, atLeast)
    if (faults || last >= atLeast) break
  }
  return last
}

/** In an array, a boundary follows each comma. The search ends with the array, or at a comment or a broken string. */
export function elementBoundary(from: usize, atLeast: usize, end: usize): usize {
  let last: usize = 0
  let open: u64 = 0
  let escaped: u64 = 0
  let depth = 0

  for (let at = from; at < end; at += CHUNK) {
    const within = bitsBefore(end - at)
    let backslashes = equalTo(at, BACKSLASH) & ~escaped
    let quotes = equalTo(at, QUOTE) & ~escaped
    escaped = 0
    while (backslashes) {
      const first = backslashes & -backslashes
      backslashes &= ~(first | (first << 1))
      quotes &= ~(first << 1)
      escaped = first >> 63
    }
    const inside = parityUpTo(quotes) ^ open
    open = ((inside as i64) >> 63) as u64
    const faults = (equalTo(at, SLASH) & ~inside) | (equalTo(at, LF) & inside)
    const outside = ~inside & within & belowLowest(faults)
    const opening = bracketsAt(at, OPEN_BRACE) & outside

    // A bit for each byte that lies directly in the array. It flips at each bracket that enters or leaves an element.
    let between: u64 = depth == 0 ? -1 : 0
    for (let rest = opening | (bracketsAt(at, CLOSE_BRACE) & outside); rest && depth >= 0; rest &= rest - 1) {
      const bracket = rest & -rest
      const before = depth
      depth += opening & bracket ? 1 : -1
      if (before == 0 || depth == 0) between ^= -bracket
    }
    const ends = between ? equalTo(at, COMMA) & outside & between : 0
    if (ends) last = afterBest(at, ends, atLeast)
    if (faults || depth < 0 || last >= atLeast) break
  }
  return last
}

/**
 * Between JSON values, brackets need no counting. Where one line ends a value and the next begins another, no
 * array or object can go on, since a comma is missing. If one was open it is broken, and reading resumes there.
 * Only a comment can hide this, and no star lies before `starsFrom`.
 */
export function valueBoundary(from: usize, atLeast: usize, end: usize, starsFrom: usize): usize {
  let at = atLeast
  while (at < end && !startsValue(from, at)) at++
  if (at >= end) {
    at = min(atLeast, end) - 1
    while (at > from && !startsValue(from, at)) at--
  }
  return at > from && !opensBlockComment(from, starsFrom, at) ? at : 0
}

// @inline
function startsValue(from: usize, at: usize): bool {
  return byteAt(at - 1) == LF && followsValue(from, at)
}

function followsValue(from: usize, at: usize): bool {
  const first = byteAt(at)
  if (
    first <= SPACE ||
    first == COMMA ||
    first == COLON ||
    first == SLASH ||
    (first | LOWER_CASE) == CLOSE_BRACE
  )
    return false
  let last = at - 1
  while (last > from && byteAt(last) <= SPACE) last--
  const final = byteAt(last)
  if (final == COMMA || final == COLON || (final | LOWER_CASE) == OPEN_BRACE) return false
  return !hasBareSlash(from, last)
}

function opensBlockComment(from: usize, starsFrom: usize, end: usize): bool {
  /** Up to here, every slash lies in a string. */
  let cleared = from
  for (let at = starsFrom; at < end; at += CHUNK) {
    for (let stars = equalTo(at, STAR) & bitsBefore(end - at); stars; stars &= stars - 1) {
      const star = at + (ctz(stars) as usize)
      if (star <= cleared || byteAt(star - 1) != SLASH) continue
      cleared = star
      while (cleared + 1 < end && byteAt(cleared) != LF) cleared++
      if (hasBareSlash(from, cleared - 1)) return true
    }
  }
  return false
}

/** Whether the line has a slash outside its strings, up to the byte `last`. No string goes on past a line end. */
function hasBareSlash(from: usize, last: usize): bool {
  let at = last
  while (at > from && byteAt(at - 1) != LF) at--
  for (let isInside = false; at <= last; at++) {
    const byte = byteAt(at)
    if (byte == QUOTE) isInside = !isInside
    else if (byte == BACKSLASH && isInside) at++
    else if (byte == CR) isInside = false
    else if (byte == SLASH && !isInside) return true
  }
  return false
}

/** The address after the first of `ends` that reaches `atLeast`, or after the last. */
// @inline
function afterBest(at: usize, ends: u64, atLeast: usize): usize {
  const reaching = atLeast > at ? ends & ~bitsBefore(atLeast - at - 1) : ends
  return at + 1 + ((reaching ? ctz(reaching) : 63 - clz(ends)) as usize)
}

// @inline
function bitsBefore(count: usize): u64 {
  return count >= CHUNK ? -1 : ((1 as u64) << (count as u64)) - 1
}

/** All bits, if none is set. */
// @inline
function belowLowest(bits: u64): u64 {
  return (bits - 1) & ~bits
}

// @inline
function parityUpTo(bits: u64): u64 {
  bits ^= bits << 1
  bits ^= bits << 2
  bits ^= bits << 4
  bits ^= bits << 8
  bits ^= bits << 16
  return bits ^ (bits << 32)
}

// @inline
function equalTo(at: usize, byte: u32): u64 {
  const sought = i8x16.splat(byte as i8)
  return joined(
    i8x16.eq(v128.load(at), sought),
    i8x16.eq(v128.load(at, 16), sought),
    i8x16.eq(v128.load(at, 32), sought),
    i8x16.eq(v128.load(at, 48), sought),
  )
}

/** A bracket and a brace differ in the same bit as the two cases of a letter. */
// @inline
function bracketsAt(at: usize, brace: u32): u64 {
  const sought = i8x16.splat(brace as i8)
  const bit = i8x16.splat(LOWER_CASE as i8)
  return joined(
    i8x16.eq(v128.or(v128.load(at), bit), sought),
    i8x16.eq(v128.or(v128.load(at, 16), bit), sought),
    i8x16.eq(v128.or(v128.load(at, 32), bit), sought),
    i8x16.eq(v128.or(v128.load(at, 48), bit), sought),
  )
}

// @inline
function joined(first: v128, second: v128, third: v128, fourth: v128): u64 {
  const low = (i8x16.bitmask(first) | (i8x16.bitmask(second) << 16)) as u32
  const high = (i8x16.bitmask(third) | (i8x16.bitmask(fourth) << 16)) as u32
  return ((high as u64) << 32) | (low as u64)
}
