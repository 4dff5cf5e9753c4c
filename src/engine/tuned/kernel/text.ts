/** Rewrites validated text from one notation to another. Each gives the end of what it wrote. */
import {
  BACKSLASH,
  CR,
  LETTER_A,
  LETTER_U,
  LF,
  QUOTE,
  SPACE,
  ZERO,
  byteAt,
  escapeLetter,
  hexAt,
  unescaped,
} from './characters'
import { backslashes, escapesAt, quotes } from './vectors'

/** Where the escape that `readEscape` last read ends. */
let escapeEnd: usize = 0

/** JSON as `JSON.stringify` would space and escape it. Gives 0 for half a surrogate pair. */
export function writeCompact(to: usize, from: usize, end: usize): usize {
  let inString = false
  while (from < end) {
    if (inString) {
      const bytes = v128.load(from)
      const count = ctz(i8x16.bitmask(v128.or(quotes(bytes), backslashes(bytes))) | 0x10000) as usize
      v128.store(to, bytes)
      to += count
      from += count
      if (count == 16) continue
    }
    const byte = byteAt(from)
    if (byte == BACKSLASH) {
      const code = readEscape(from)
      if (code < 0) return 0
      to = writeJsonCharacter(to, code)
      from = escapeEnd
      continue
    }
    store<u8>(to, byte)
    to += (byte > SPACE) as usize
    from++
    if (byte == QUOTE) inString = !inString
  }
  return to
}

/** The inside of a JSON string, as plain text. Gives 0 for half a surrogate pair. */
export function writeUnescaped(to: usize, from: usize, end: usize): usize {
  while (from < end) {
    const bytes = v128.load(from)
    const count = min<usize>(ctz(i8x16.bitmask(backslashes(bytes)) | 0x10000), end - from)
    v128.store(to, bytes)
    to += count
    from += count
    if (count == 16 || from == end) continue
    const code = readEscape(from)
    if (code < 0) return 0
    to = writeUtf8(to, code)
    from = escapeEnd
  }
  return to
}

/** Plain text, in which quotes may be `doubled`, as the inside of a JSON string. */
export function writeEscaped(to: usize, from: usize, end: usize, doubled: bool): usize {
  while (from < end) {
    const count = min<usize>(ctz(escapesAt(from) | 0x10000), end - from)
    v128.store(to, v128.load(from))
    to += count
    from += count
    if (count == 16 || from == end) continue
    const byte = byteAt(from)
    to = writeJsonCharacter(to, byte)
    from += doubled && byte == QUOTE ? 2 : 1
  }
  return to
}

/** Plain text as a delimited cell, quoted only if it must be. */
// @inline
export function writeCell(to: usize, from: usize, length: usize, delimiter: u32): usize {
  const delimiters = i8x16.splat(delimiter as i8)
  for (let done: usize = 0; done < length; done += 16) {
    const bytes = v128.load(from + done)
    v128.store(to + done, bytes)
    const doubts = (i8x16.bitmask(i8x16.eq(bytes, delimiters)) as u32) | escapesAt(from + done)
    if (doubts && done + ctz(doubts) < length) return writeDoubtfulCell(to, from, from + length, delimiter)
  }
  return to + length
}

function writeDoubtfulCell(to: usize, from: usize, end: usize, delimiter: u32): usize {
  let quoted = false
  for (let at = from; at < end && !quoted; at++) {
    const byte = byteAt(at)
    quoted = byte == delimiter || byte == QUOTE || byte == LF || byte == CR
  }
  if (quoted) store<u8>(to++, QUOTE)
  while (from < end) {
    const bytes = v128.load(from)
    const count = min<usize>(ctz(i8x16.bitmask(quotes(bytes)) | 0x10000), end - from)
    v128.store(to, bytes)
    to += count
    from += count
    if (count == 16 || from == end) continue
    store<u16>(to, QUOTE | (QUOTE << 8))
    to += 2
    from++
  }
  if (quoted) store<u8>(to++, QUOTE)
  return to
}

/** A string as UTF-16. `escape` is the byte that begins an escape in it: a backslash, or a quote that is doubled. */
export function writeUtf16(to: usize, from: usize, end: usize, escape: u32): usize {
  const escapes = i8x16.splat(escape as i8)
  while (from < end) {
    const bytes = v128.load(from)
    const count = min<usize>(
      ctz(i8x16.bitmask(v128.or(bytes, i8x16.eq(bytes, escapes))) | 0x10000),
      end - from,
    )
    v128.store(to, i16x8.extend_low_i8x16_u(bytes))
    v128.store(to, i16x8.extend_high_i8x16_u(bytes), 16)
    to += count << 1
    from += count
    if (count == 16) continue

    while (from < end) {
      let unit = byteAt(from)
      if (unit == escape) {
        const letter = byteAt(from + 1)
        unit = letter == LETTER_U ? hexAt(from + 2) : unescaped(letter)
        from += letter == LETTER_U ? 6 : 2
      } else if (unit < 0x80) break
      else {
        const length: u32 = unit < 0xe0 ? 2 : unit < 0xf0 ? 3 : 4
        unit &= 0x7f >> length
        for (let index: u32 = 1; index < length; index++) unit = (unit << 6) | (byteAt(from + index) & 0x3f)
        from += length
        if (length == 4) {
          store<u16>(to, 0xd800 + ((unit - 0x10000) >> 10))
          to += 2
          unit = 0xdc00 + (unit & 0x3ff)
        }
      }
      store<u16>(to, unit)
      to += 2
    }
  }
  return to
}

/** The code point of the escape at `at`, or -1 for half a surrogate pair. */
function readEscape(at: usize): i32 {
  escapeEnd = at + 2
  if (byteAt(at + 1) != LETTER_U) return unescaped(byteAt(at + 1))
  const unit = hexAt(at + 2)
  escapeEnd = at + 6
  if (unit < 0xd800 || unit > 0xdfff) return unit
  const low = byteAt(at + 6) == BACKSLASH && byteAt(at + 7) == LETTER_U ? hexAt(at + 8) : 0
  escapeEnd = at + 12
  return unit < 0xdc00 && low >= 0xdc00 && low <= 0xdfff
    ? 0x10000 + ((unit - 0xd800) << 10) + (low - 0xdc00)
    : -1
}

export function writeJsonCharacter(to: usize, code: u32): usize {
  const letter = escapeLetter(code)
  if (!letter) return code >= SPACE ? writeUtf8(to, code) : writeUnitEscape(to, code)
  store<u8>(to, BACKSLASH)
  store<u8>(to, letter, 1)
  return to + 2
}

/** As in `\u001f`. */
export function writeUnitEscape(to: usize, unit: u32): usize {
  store<u8>(to, BACKSLASH)
  store<u8>(to, LETTER_U, 1)
  for (let index: usize = 5; index > 1; index--, unit >>= 4) {
    const digit = unit & 15
    store<u8>(to + index, digit < 10 ? ZERO + digit : LETTER_A + digit - 10)
  }
  return to + 6
}

export function writeUtf8(to: usize, code: u32): usize {
  if (code < 0x80) {
    store<u8>(to, code)
    return to + 1
  }
  const length: u32 = code < 0x800 ? 2 : code < 0x10000 ? 3 : 4
  for (let index = length - 1; index > 0; index--, code >>= 6) store<u8>(to + index, 0x80 | (code & 0x3f))
  // As many high bits as the character has bytes: 0xc0, 0xe0 or 0xf0.
  store<u8>(to, (0xf00 >> length) | code)
  return to + length
}
