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
import { HOLE, NUMBER_HOLE_SIZE, OUT_OF_ROOM, PADDING, ROWS_WRITTEN } from '../abi'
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
  byteAt,
} from './characters'
import { writeNumber } from './digits'
import { arena } from './state'
import { writeCell, writeEscaped } from './text'
import { copy, unusual } from './vectors'

/** A control character becomes the six bytes of `\u0001`, and no other value grows as much. */
const MOST_GROWTH: usize = 6

// A step is a literal, and where the address of the value after it lies, or 0.
const STEP_LITERAL: usize = 0
const STEP_LITERAL_LENGTH: usize = 4
const STEP_VALUE: usize = 8
const STEP_SIZE: usize = 12

let nextKey: usize = 0
let nextValue: usize = 0
// One result's keys and then its other values, as their addresses. The steps follow.
let keyList: usize = 0
let valueList: usize = 0
let steps: usize = 0
let templateSize: usize = 0

/** The template is a draft whose numbers say which key or value to write. The lists are made at `free`. */
export function beginWords(
  from: usize,
  end: usize,
  keys: usize,
  keyCount: usize,
  values: usize,
  valueCount: usize,
  free: usize,
): void {
  nextKey = keys
  nextValue = values
  keyList = free
  valueList = keyList + 4 * keyCount
  steps = valueList + 4 * valueCount
  templateSize = end - from
  for (let step = steps; ; step += STEP_SIZE) {
    store<usize>(step, from, STEP_LITERAL)
    while (from < end && byteAt(from) != HOLE) from++
    store<usize>(step, from - load<usize>(step, STEP_LITERAL), STEP_LITERAL_LENGTH)
    store<usize>(step, from < end ? keyList + 4 * (load<f64>(from, 2) as i32) : 0, STEP_VALUE)
    if (from == end) return
    from += NUMBER_HOLE_SIZE
  }
}

/** Stops before a result that it cannot write, or that may pass `limit`. Gives the end. `delimiter` is 0 for JSON. */
export function writeWords(to: usize, limit: usize, count: u32, delimiter: u32): usize {
  let written: u32 = 0
  let outOfRoom = false
  for (; written < count; written++) {
    const keysEnd = listValues(keyList, valueList, nextKey)
    const valuesEnd = listValues(valueList, steps, nextValue)
    outOfRoom =
      to + MOST_GROWTH * (keysEnd - nextKey + valuesEnd - nextValue) + templateSize + PADDING > limit
    const lineEnd: usize = outOfRoom ? 0 : writeResult(to, steps, delimiter)
    // An empty line needs quotes.
    if (lineEnd <= to) break
    store<u8>(lineEnd, LF)
    to = lineEnd + 1
    nextKey = keysEnd
    nextValue = valuesEnd
  }
  store<u32>(arena + ROWS_WRITTEN, written)
  store<u32>(arena + OUT_OF_ROOM, outOfRoom)
  return to
}

// @inline
function listValues(list: usize, listEnd: usize, value: usize): usize {
  for (; list < listEnd; list += 4) {
    store<usize>(list, value)
    const head = load<usize>(value)
    value = ((head as i32) & KIND) == TEXT ? value + (((head >> KIND_BITS) + 7) & ~3) : valueEnd(value)
  }
  return value
}

/** Like those below, it gives the end of what it wrote, or 0. */
// @inline
function writeResult(to: usize, step: usize, delimiter: u32): usize {
  const quote = (delimiter == 0) as usize
  const delimiters = i8x16.splat(delimiter as i8)
  for (; to; step += STEP_SIZE) {
    to = copy(to, load<usize>(step, STEP_LITERAL), load<usize>(step, STEP_LITERAL_LENGTH))
    if (!load<usize>(step, STEP_VALUE)) break
    const value = load<usize>(load<usize>(step, STEP_VALUE))
    // Most are short text that needs no escape or quotes.
    const length = load<usize>(value) >> KIND_BITS
    const bytes = v128.load(value, 4)
    const plain = ctz(i8x16.bitmask(v128.or(unusual(bytes), i8x16.eq(bytes, delimiters))) | 0x10000) as usize
    if ((load<i32>(value) & KIND) != TEXT || plain < length) to = writeValue(to, value, delimiter)
    else {
      store<u8>(to, QUOTE)
      v128.store(to + quote, bytes)
      store<u8>(to + quote + length, QUOTE)
      to += length + 2 * quote
    }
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
