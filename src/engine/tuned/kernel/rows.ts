/**
 * Scans delimited text into rows, with a cell for each column. It takes only what has a single reading: rows of
 * the header's length, with quotes around whole cells or nowhere. It stops before anything else.
 *
 * Sixty-four bytes at a time become a mask of those that matter, and the loop visits only the set bits:
 *
 *     7,Oban,é⏎8,…
 *     01000011101
 */
import {
  CELL_END,
  CELL_KIND,
  CELL_SIZE,
  CELL_START,
  DOUBLED,
  FILLED,
  LINES,
  NULL,
  OBJECT,
  ODD_NUMBER,
  REACHED,
  ROWS_AREA,
  ROW_CELLS,
  ROW_COUNT,
  ROW_DROPPED,
  ROW_LINE,
  ROW_NEXT,
  STRING,
  TYPE,
  UNESCAPED,
  UNSURE,
  VALUE_COUNT,
  WIDE,
} from '../abi'
import { CR, LF, MINUS, QUOTE, byteAt, isDigit } from './characters'
import { scanNumber, scanWord } from './scalars'
import { BATCH_SIZE, REFUSED, arena, endOf, kindOf, lines, scanned, setLines } from './state'
import { unusual } from './vectors'

/** Gives the end of the rows. */
export function scanRows(start: usize, end: usize, delimiter: u32, columns: usize, typed: bool): usize {
  const delimiters = i8x16.splat(delimiter as i8)
  const rowSize = (columns + 1) * CELL_SIZE + ROW_CELLS
  let rows = arena + ROWS_AREA
  const limit = rows + BATCH_SIZE
  let linesTaken: u32 = 0
  setLines(0)

  let cell = rows + ROW_CELLS + CELL_SIZE
  let cellStart = start
  let kind: u32 = STRING
  let window = start
  let marks = marksAt(window, delimiters)

  while (true) {
    while (!marks) {
      window += 64
      marks = marksAt(window, delimiters)
    }
    let at = window + (ctz(marks) as usize)
    marks &= marks - 1
    let byte = byteAt(at)
    let cellEnd = at

    if (byte != delimiter && byte != LF) {
      if (byte == QUOTE) {
        const quoted = at == cellStart ? scanQuoted(at + 1, end) : REFUSED
        if (quoted == REFUSED) break
        at = endOf(quoted)
        kind = kindOf(quoted)
        cellStart++
        cellEnd = at - 1
      } else if (byte != CR) {
        if (at >= end) break
        kind |= byte >= 0x80 ? WIDE : UNESCAPED
        continue
      }
      if (byteAt(at) == CR && byteAt(at + 1) == LF) at++
      byte = byteAt(at)
      if (byte != delimiter && byte != LF) break
      if (at - window < 63) marks &= (-2 as u64) << ((at - window) as u64)
      else {
        window = at + 1
        marks = marksAt(window, delimiters)
      }
    }

    store<usize>(cell, cellStart, CELL_START)
    store<usize>(cell, cellEnd, CELL_END)
    store<u32>(cell, typed ? typeOf(cellStart, cellEnd, kind) : kind, CELL_KIND)
    cell += CELL_SIZE
    cellStart = at + 1
    kind = STRING
    const complete = cell == rows + rowSize
    if (byte == delimiter) {
      if (complete) break
      continue
    }
    const blank = cellEnd == start
    if (!complete || blank) break

    store<usize>(rows, cell, ROW_NEXT)
    store<u32>(rows, linesTaken, ROW_LINE)
    store<u32>(rows, 0, ROW_DROPPED)
    store<usize>(rows, start, ROW_CELLS + CELL_START)
    store<usize>(rows, byteAt(at - 1) == CR ? at - 1 : at, ROW_CELLS + CELL_END)
    store<u32>(rows, OBJECT | FILLED, ROW_CELLS + CELL_KIND)
    setLines(lines + 1)
    linesTaken = lines
    start = cellStart
    rows = cell
    cell = rows + ROW_CELLS + CELL_SIZE
    if (rows >= limit) break
  }
  store<usize>(arena + REACHED, start)
  store<u32>(arena + LINES, linesTaken)
  const count = (rows - arena - ROWS_AREA) / rowSize
  store<u32>(arena + ROW_COUNT, count)
  store<u32>(arena + VALUE_COUNT, count)
  return rows
}

// @inline
function marksAt(at: usize, delimiters: v128): u64 {
  const low = marksIn(v128.load(at), delimiters) | (marksIn(v128.load(at, 16), delimiters) << 16)
  const high = marksIn(v128.load(at, 32), delimiters) | (marksIn(v128.load(at, 48), delimiters) << 16)
  return (low as u64) | ((high as u64) << 32)
}

// @inline
function marksIn(bytes: v128, delimiters: v128): u32 {
  return i8x16.bitmask(v128.or(unusual(bytes), i8x16.eq(bytes, delimiters)))
}

/** `at` is just inside the opening quote. */
function scanQuoted(at: usize, end: usize): u64 {
  let kind: u32 = STRING
  while (true) {
    const bytes = v128.load(at)
    const wide = i8x16.bitmask(bytes)
    const stops = i8x16.bitmask(unusual(bytes)) & ~wide
    if (wide & (stops - 1) & ~stops) kind |= WIDE
    if (!stops) {
      at += 16
      continue
    }
    at += ctz(stops)
    if (at >= end) return REFUSED
    const byte = byteAt(at++)
    if (byte == QUOTE) {
      if (byteAt(at) != QUOTE) return scanned(at, kind)
      at++
      kind |= DOUBLED
    } else if (byte == LF) setLines(lines + 1)
    else if (byte == CR && byteAt(at) != LF) return REFUSED
    kind |= UNESCAPED
  }
}

/** What `--types` makes of a cell. */
function typeOf(start: usize, end: usize, kind: u32): u32 {
  if (kind != STRING || start == end) return kind
  const value = isDigit(byteAt(start)) || byteAt(start) == MINUS ? scanNumber(start) : scanWord(start)
  const type = kindOf(value) & TYPE
  if (value == REFUSED || endOf(value) != end || type == NULL) return STRING
  return type == ODD_NUMBER ? UNSURE : type
}
