/** Fills the holes of a draft. See ../writing/draft.ts. */
import {
  CELL_END,
  CELL_HOLE,
  CELL_START,
  DRAFT_TEXT_AREA,
  HOLE_SIZE,
  JSON_HOLE,
  NUMBER_HOLE,
  NUMBER_HOLE_SIZE,
  SPAN_HOLE,
} from '../abi'
import { CR, LF, QUOTE, byteAt } from './characters'
import { writeNumber } from './digits'
import { arena } from './state'
import { writeJsonCharacter, writeUtf8, writeUnitEscape } from './text'
import { HOLES, unusual } from './vectors'

const REPLACEMENT: u32 = 0xfffd

/** The draft's strings lie at `DRAFT_TEXT_AREA`, one after another, as UTF-16. Gives the end of what it wrote. */
export function fillDraft(to: usize, from: usize, end: usize, delimiter: u32): usize {
  let text = arena + DRAFT_TEXT_AREA
  let spanStart = to
  v128.store(end, v128.load(HOLES))
  while (true) {
    const bytes = v128.load(from)
    const count = ctz(i8x16.bitmask(i8x16.eq(bytes, v128.load(HOLES))) | 0x10000) as usize
    v128.store(to, bytes)
    to += count
    from += count
    if (count == 16) continue
    if (from == end) return to

    const kind = byteAt(from + 1) as i32
    if (kind == NUMBER_HOLE) {
      to = writeNumber(to, load<f64>(from, 2))
      from += NUMBER_HOLE_SIZE
      continue
    }
    const integer = load<usize>(from, 2)
    from += HOLE_SIZE
    if (kind == SPAN_HOLE) {
      store<usize>(integer, spanStart, CELL_START)
      store<usize>(integer, (spanStart = to), CELL_END)
      continue
    }
    const textEnd = text + (integer << 1)
    to = writeString(to, text, textEnd, kind, kind == CELL_HOLE ? delimiter : QUOTE)
    text = textEnd
  }
}

/** Most strings are ASCII that needs no escape or quotes. */
// @inline
function writeString(to: usize, from: usize, end: usize, kind: i32, delimiter: u32): usize {
  const quote = (kind == JSON_HOLE) as usize
  store<u8>(to, QUOTE)
  const length = (end - from) >> 1
  for (let done: usize = 0; done < length; done += 16) {
    const bytes = narrowedAt(from + (done << 1))
    v128.store(to + quote + done, bytes)
    const doubts = i8x16.bitmask(v128.or(unusual(bytes), i8x16.eq(bytes, i8x16.splat(delimiter as i8))))
    if (doubts && done + ctz(doubts) < length) return writeUnusualString(to, from, end, kind, delimiter)
  }
  store<u8>(to + quote + length, QUOTE)
  return to + length + 2 * quote
}

/** Sixteen units as bytes. Any beyond ASCII becomes a byte that is `unusual`. */
// @inline
function narrowedAt(at: usize): v128 {
  return i8x16.narrow_i16x8_u(v128.load(at), v128.load(at, 16))
}

function writeUnusualString(to: usize, from: usize, end: usize, kind: i32, delimiter: u32): usize {
  const isQuoted = kind == JSON_HOLE || (kind == CELL_HOLE && needsQuotes(from, end, delimiter))
  if (isQuoted) store<u8>(to++, QUOTE)
  while (from < end) {
    const bytes = narrowedAt(from)
    const count = min<usize>(ctz(i8x16.bitmask(unusual(bytes)) | 0x10000), (end - from) >> 1)
    v128.store(to, bytes)
    to += count
    from += count << 1
    if (count == 16 || from == end) continue

    let code: u32 = load<u16>(from)
    from += 2
    if ((code & 0xfc00) == 0xd800 && from < end && (load<u16>(from) & 0xfc00) == 0xdc00) {
      code = 0x10000 + ((code - 0xd800) << 10) + (load<u16>(from) - 0xdc00)
      from += 2
    }
    if (code - 0xd800 < 0x800) to = kind == JSON_HOLE ? writeUnitEscape(to, code) : writeUtf8(to, REPLACEMENT)
    else if (kind == JSON_HOLE) to = writeJsonCharacter(to, code)
    else {
      if (code == QUOTE && isQuoted) store<u8>(to++, QUOTE)
      to = writeUtf8(to, code)
    }
  }
  if (isQuoted) store<u8>(to++, QUOTE)
  return to
}

function needsQuotes(from: usize, end: usize, delimiter: u32): bool {
  for (; from < end; from += 2) {
    const unit: u32 = load<u16>(from)
    if (unit == delimiter || unit == QUOTE || unit == LF || unit == CR) return true
  }
  return false
}
