/**
 * Scans the lines of an access log into rows, with a cell for each of the format's fields, in their order. It takes
 * only lines that ../../formats/access/parser.ts reads at its first attempt, and stops before anything else.
 *
 *     192.0.2.7 - jo [01/May/2024:10:00:00 +0200] "GET / HTTP/1.1" 200 512 "referer" "agent" rest
 */
import {
  CELL_SIZE,
  FILLED,
  INTEGER,
  NULL,
  OBJECT,
  REWRITTEN,
  ROWS_AREA,
  ROW_CELLS,
  SLOT_MARGIN,
  STRING,
  UNSURE,
  WIDE,
} from '../abi'
import { BACKSLASH, COMMA, MINUS, OPEN_BRACKET, QUOTE, SPACE, ZERO, afterLineEnd, byteAt } from './characters'
import { scanLine } from './lines'
import { ISO_LENGTH, scanTime } from './request-time'
import { passText } from './scalars'
import { BATCH_SIZE, REFUSED, arena, closeBatch, closeRow, endOf, fillCell, kindOf, scanned } from './state'
import { EXACT_DIGITS, NULL_TEXT, digitsAt, spacesAt, unusual } from './vectors'

const IP: usize = ROW_CELLS + CELL_SIZE
const USER: usize = IP + CELL_SIZE
const TIME: usize = USER + CELL_SIZE
const METHOD: usize = TIME + CELL_SIZE
const PATH: usize = METHOD + CELL_SIZE
const PROTOCOL: usize = PATH + CELL_SIZE
const STATUS: usize = PROTOCOL + CELL_SIZE
const BYTES: usize = STATUS + CELL_SIZE
const REFERER: usize = BYTES + CELL_SIZE
const AGENT: usize = REFERER + CELL_SIZE
const REST: usize = AGENT + CELL_SIZE

const BEFORE_QUOTED: u32 = SPACE | (QUOTE << 8)

/** Rows keep the first `cells`, the record's own among them. Gives the end of the rows. */
export function scanRequests(start: usize, end: usize, cells: usize, wantsTime: bool): usize {
  let row = arena + ROWS_AREA
  const limit = row + BATCH_SIZE
  let count: u32 = 0

  while (row < limit) {
    let at = scanClient(start, row)
    if (at) at = scanTimeInBrackets(at, row + TIME, wantsTime)
    if (at) at = scanRequest(at, row)
    if (at) at = scanResponse(at, row)
    if (at) at = scanTail(at, end, row)
    if (!at) break
    fillCell(row + ROW_CELLS, start, at, OBJECT | FILLED)
    row = closeRow(row, row + ROW_CELLS + cells * CELL_SIZE, count, count)
    count++
    start = afterLineEnd(at)
  }
  closeBatch(start, count, count, count)
  return row
}

// Each part gives the position after it, or 0.

// @inline
function scanClient(at: usize, row: usize): usize {
  at = takeWord(at, row + IP, SPACE)
  if (!at || byteAt(at - 2) == COMMA) return 0
  // The name from identd is no field, so the user's takes its place.
  at = takeWord(at, row + USER, SPACE)
  return at ? takeWord(at, row + USER, SPACE) : 0
}

// @inline
function scanTimeInBrackets(at: usize, cell: usize, isWanted: bool): usize {
  if (byteAt(at) != OPEN_BRACKET) return 0
  const text = isWanted ? at + SLOT_MARGIN : 0
  if (isWanted) fillCell(cell, text, text + ISO_LENGTH, STRING | REWRITTEN)
  else fillNull(cell)
  return scanTime(at + 1, text)
}

/** A request that is not three words is all path. */
// @inline
function scanRequest(start: usize, row: usize): usize {
  if (load<u16>(start) != BEFORE_QUOTED) return 0
  let at = takeWord(start + 2, row + METHOD, SPACE)
  if (at) at = takeWord(at, row + PATH, SPACE)
  if (at) at = takeWord(at, row + PROTOCOL, QUOTE)
  return at ? at : scanOddRequest(start + 2, row)
}

function scanOddRequest(start: usize, row: usize): usize {
  fillNull(row + METHOD)
  fillNull(row + PROTOCOL)
  // Three words that `takeWord` refused must not pass for one.
  let spaces: u32 = 0
  const end = takeQuoted(start, row + PATH)
  for (let at = start; at < end; at++) spaces += (byteAt(at) == SPACE) as u32
  return spaces == 2 ? 0 : end
}

// @inline
function scanResponse(start: usize, row: usize): usize {
  const at = takeNumber(start, row + STATUS)
  return at == start + 4 || (at && byteAt(at - 1) == MINUS) ? takeNumber(at, row + BYTES) : 0
}

/** Gives the position of the line end. */
// @inline
function scanTail(at: usize, end: usize, row: usize): usize {
  for (let cell = row + REFERER; cell <= row + AGENT; cell += CELL_SIZE) {
    if (load<u16>(at) != BEFORE_QUOTED) fillNull(cell)
    else if (!(at = takeQuoted(at + 2, cell))) return 0
  }
  fillNull(row + REST)
  if (afterLineEnd(at)) return at
  if (byteAt(at) != SPACE || byteAt(at + 1) <= SPACE) return 0
  const rest = scanLine(at + 1, end)
  if (rest != REFUSED) fillText(row + REST, at + 1, endOf(rest), kindOf(rest))
  return endOf(rest)
}

/** A word without escapes, which `closer` must follow. */
// @inline
function takeWord(start: usize, cell: usize, closer: u32): usize {
  let wide: u32 = 0
  let at = start
  while (true) {
    const bytes = v128.load(at)
    const high = i8x16.bitmask(bytes)
    const stops = (i8x16.bitmask(unusual(bytes)) & ~high) | spacesAt(at)
    wide |= high & (stops - 1) & ~stops
    at += ctz(stops | 0x10000)
    if (stops) break
  }
  if (at == start || byteAt(at) != closer) return 0
  fillText(cell, start, at, STRING | (wide ? WIDE : 0))
  return at + 1
}

/** `start` is just inside the quote. The caller reads a text with escapes, which is therefore `UNSURE`. */
// @inline
function takeQuoted(start: usize, cell: usize): usize {
  let text = passText(start)
  let kind = STRING | kindOf(text)
  if (byteAt(endOf(text)) != QUOTE) {
    text = passEscapes(start)
    kind = UNSURE
    if (text == REFUSED) return 0
  }
  fillText(cell, start, endOf(text), kind)
  return endOf(text) + 1
}

/** Finds the closing quote, if all before it is printable ASCII. */
function passEscapes(at: usize): u64 {
  for (let isEscaped = false; (load<i8>(at) as i32) >= (SPACE as i32); at++) {
    if (!isEscaped && byteAt(at) == QUOTE) return scanned(at, 0)
    isEscaped = !isEscaped && byteAt(at) == BACKSLASH
  }
  return REFUSED
}

/** A space, and then a dash or an `INTEGER`. */
// @inline
function takeNumber(at: usize, cell: usize): usize {
  if (byteAt(at++) != SPACE) return 0
  if (byteAt(at) == MINUS) {
    fillNull(cell)
    return at + 1
  }
  const count = digitsAt(at)
  if (count - 1 >= EXACT_DIGITS || (count > 1 && byteAt(at) == ZERO)) return 0
  fillCell(cell, at, at + count, INTEGER)
  return at + count
}

// @inline
function fillText(cell: usize, start: usize, end: usize, kind: u32): void {
  if (end == start + 1 && byteAt(start) == MINUS) fillNull(cell)
  else fillCell(cell, start, end, kind)
}

// @inline
function fillNull(cell: usize): void {
  fillCell(cell, NULL_TEXT, NULL_TEXT + 4, NULL)
}
