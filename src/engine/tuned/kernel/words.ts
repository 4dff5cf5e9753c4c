/** Writes results whose values are words, as those of a group's key are. See ../../verbs/grouping/yielding.ts. */
import {
  DOUBLE,
  INTEGER,
  KIND,
  KIND_BITS,
  LIST,
  TEXT,
  WIDE_TEXT,
  WORD,
  DATE,
} from '../../verbs/grouping/word-kinds'
import { NUMBER_HOLE_SIZE, OUT_OF_ROOM, PADDING, ROWS_WRITTEN, WRITTEN_TO } from '../abi'
import {
  CLOSE_BRACKET,
  COMMA,
  LETTER_E,
  LF,
  OPEN_BRACKET,
  QUOTE,
  WORD_FALS,
  WORD_NULL,
  WORD_TRUE,
} from './characters'
import { writeNumber } from './digits'
import { arena } from './state'
import { writeCell, writeEscaped } from './text'
import { HOLES } from './vectors'

/** A control character becomes the six bytes of `\u0001`, and no other value grows as much. */
const MOST_GROWTH: usize = 6

/**
 * The template is a draft whose numbers say which of a result's `width` values to write. It stops before a result that
 * it cannot write or that may pass `limit`, and gives its address. `delimiter` is 0 for JSON.
 */
export function writeWords(
  to: usize,
  limit: usize,
  template: usize,
  templateEnd: usize,
  from: usize,
  end: usize,
  width: usize,
  delimiter: u32,
): usize {
  // The addresses of one result's values.
  const values = end
  let written: u32 = 0
  let outOfRoom = false
  v128.store(templateEnd, v128.load(HOLES))
  while (from < end) {
    let next = from
    for (let index: usize = 0; index < width; index++, next = valueEnd(next))
      store<usize>(values + 4 * index, next)
    outOfRoom = to + MOST_GROWTH * (next - from) + (templateEnd - template) + PADDING > limit
    const lineEnd: usize = outOfRoom ? 0 : writeResult(to, template, templateEnd, values, delimiter)
    // An empty line needs quotes.
    if (lineEnd <= to) break
    store<u8>(lineEnd, LF)
    to = lineEnd + 1
    from = next
    written++
  }
  store<usize>(arena + WRITTEN_TO, to)
  store<u32>(arena + ROWS_WRITTEN, written)
  store<u32>(arena + OUT_OF_ROOM, outOfRoom)
  return from
}

/** Like those below, it gives the end of what it wrote, or 0. */
// @inline
function writeResult(to: usize, from: usize, end: usize, values: usize, delimiter: u32): usize {
  while (to) {
    const bytes = v128.load(from)
    const count = ctz(i8x16.bitmask(i8x16.eq(bytes, v128.load(HOLES))) | 0x10000) as usize
    v128.store(to, bytes)
    to += count
    from += count
    if (count == 16) continue
    if (from == end) break
    to = writeValue(to, load<usize>(values + 4 * (load<f64>(from, 2) as i32)), delimiter)
    from += NUMBER_HOLE_SIZE
  }
  return to
}

function writeValue(to: usize, value: usize, delimiter: u32): usize {
  const kind = load<i32>(value) & KIND
  const length = load<usize>(value) >> KIND_BITS
  if (kind == TEXT || kind == WIDE_TEXT) {
    if (delimiter) return writeCell(to, value + 4, length, delimiter)
    store<u8>(to, QUOTE)
    to = writeEscaped(to + 1, value + 4, value + 4 + length, false)
    store<u8>(to, QUOTE)
    return to + 1
  }
  if (kind == INTEGER || kind == DOUBLE) {
    const number = kind == INTEGER ? (load<i32>(value, 4) as f64) : load<f64>(value, 4)
    const hasNoExponent = abs(number) >= 1e-6 && abs(number) <= f64.MAX_SAFE_INTEGER
    return hasNoExponent || number == 0 ? writeNumber(to, number) : 0
  }
  if (kind == WORD) return length == 0 && delimiter ? to : writeWord(to, length)
  return kind == LIST && !delimiter ? writeList(to, value + 4, length) : 0
}

/** Null, false or true. */
function writeWord(to: usize, index: usize): usize {
  store<u32>(to, index == 0 ? WORD_NULL : index == 1 ? WORD_FALS : WORD_TRUE)
  store<u8>(to, LETTER_E, 4)
  return to + (index == 1 ? 5 : 4)
}

function writeList(to: usize, item: usize, length: usize): usize {
  store<u8>(to++, OPEN_BRACKET)
  for (let index: usize = 0; index < length; index++, item = valueEnd(item)) {
    if (index > 0) store<u8>(to++, COMMA)
    to = writeValue(to, item, 0)
    if (!to) return 0
  }
  store<u8>(to, CLOSE_BRACKET)
  return to + 1
}

// @inline
function valueEnd(at: usize): usize {
  for (let left: usize = 1; left > 0; left--) {
    const kind = load<i32>(at) & KIND
    const length = load<usize>(at) >> KIND_BITS
    at += 4
    if (kind == LIST) left += length
    else if (kind == INTEGER) at += 4
    else if (kind == DOUBLE || kind == DATE) at += 8
    else if (kind != WORD) at += (length + 3) & ~3
  }
  return at
}
