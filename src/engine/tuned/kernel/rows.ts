/**
 * Scans delimited text into rows. It takes only what has a single reading: rows of the header's length, with
 * quotes around whole cells or nowhere. It stops before anything else.
 *
 * Most rows hold nothing unusual before their line end. There, 32 bytes at a time become two masks, the wanted
 * cells are read off the delimiters' bits, and the other delimiters are only counted:
 *
 *     text         7,Oban,12⏎8,Wick…
 *     unusual      0000000001000000
 *     delimiters   0100001000010000   less those after the first unusual byte
 */
import {
  CELL_SIZE,
  DOUBLED,
  FILLED,
  OBJECT,
  QUOTED,
  ROWS_AREA,
  ROW_CELLS,
  STRING,
  UNESCAPED,
  WIDE,
} from '../abi'
import { CR, LF, QUOTE, afterLineEnd, byteAt } from './characters'
import { passText } from './scalars'
import {
  BATCH_SIZE,
  REFUSED,
  arena,
  closeBatch,
  closeRow,
  endOf,
  fillCell,
  kindOf,
  lines,
  scanned,
  setLines,
} from './state'
import { LINE_ENDS, quotes, unusual } from './vectors'

const FIRST_COLUMN: usize = ROW_CELLS + CELL_SIZE

/** Whether most rows of the last batch were not plain, so that trying them as plain would be wasted. */
let expectsQuotes = false
/** `QUOTED` if the last row that was scanned with care was not plain. */
let rowFlags: u32 = 0

/** Fills cells for the first `wanted` columns, and gives the end of the rows. */
export function scanRows(start: usize, end: usize, delimiter: u32, columns: u32, wanted: usize): usize {
  const delimiters = i8x16.splat(delimiter as i8)
  const rowSize = FIRST_COLUMN + wanted * CELL_SIZE
  const firstRow = arena + ROWS_AREA
  let row = firstRow
  let line: u32 = 0
  let count: u32 = 0
  let quoted: u32 = 0
  const triesPlain = !expectsQuotes

  while (row < firstRow + BATCH_SIZE) {
    const rowEnd = row + rowSize
    let cell = row + FIRST_COLUMN
    let cellStart = start
    let found: u32 = 1
    let at = start
    while (triesPlain) {
      const low = v128.load(at)
      const high = v128.load(at, 16)
      let marks = joined(i8x16.eq(low, delimiters), i8x16.eq(high, delimiters))
      const others = joined(unusual(low), unusual(high)) & ~marks
      marks &= (others - 1) & ~others
      found += popcnt(marks)
      for (; marks; marks &= marks - 1) {
        if (cell == rowEnd) break
        const cellEnd = at + ctz(marks)
        fillCell(cell, cellStart, cellEnd, STRING)
        cell += CELL_SIZE
        cellStart = cellEnd + 1
      }
      // Without a set bit, that is all 32.
      at += ctz(others)
      if (others) break
    }

    const firstLine = line
    let kind: u32 = OBJECT | FILLED
    let next = afterLineEnd(at)
    if (next) {
      if (found != columns) break
      if (cell < rowEnd) fillCell(cell, cellStart, at, STRING)
    } else {
      setLines(line)
      rowFlags = QUOTED
      at = scanQuotedRow(start, delimiters, columns, row + FIRST_COLUMN, rowEnd)
      if (!at) at = scanUnusualRow(start, end, delimiter, columns, row + FIRST_COLUMN, rowEnd)
      if (!at) break
      next = afterLineEnd(at)
      line = lines
      kind |= rowFlags
      quoted += rowFlags / QUOTED
    }
    // A blank line is no row, even where there is one column.
    if (at == start) break

    fillCell(row + ROW_CELLS, start, at, kind)
    row = closeRow(row, rowEnd, firstLine, count++)
    line++
    start = next
  }

  expectsQuotes = quoted > count >> 1
  closeBatch(start, line, count, count)
  return row
}

// @inline
function joined(low: v128, high: v128): u32 {
  return i8x16.bitmask(low) | (i8x16.bitmask(high) << 16)
}

/**
 * The same with masks for a row that also has quotes around cells, or bytes beyond ASCII. A byte is inside quotes if
 * an odd number of them come up to it, so a doubled quote closes and opens again. Gives the position of the line end,
 * or 0 if there is anything else unusual.
 */
function scanQuotedRow(start: usize, delimiters: v128, columns: u32, cell: usize, rowEnd: usize): usize {
  let cellStart = start
  let at = start
  // What the bytes before these 32 leave: all bits if a quote is open, a bit for a delimiter or a closing quote, and
  // the flags of the cell that goes on.
  let isInside: u32 = 0
  let afterMark: u32 = 1
  let afterQuote: u32 = 0
  let flags: u32 = 0
  let faults: u32 = 0
  let notPlain: u32 = 0
  let innerLines: u32 = 0
  while (true) {
    const low = v128.load(at)
    const high = v128.load(at, 16)
    const allWide = joined(low, high)
    const allQuotes = joined(quotes(low), quotes(high))
    const allMarks = joined(i8x16.eq(low, delimiters), i8x16.eq(high, delimiters))
    const inside = oddUpTo(allQuotes) ^ isInside
    const allBreaks =
      joined(i8x16.eq(low, v128.load(LINE_ENDS)), i8x16.eq(high, v128.load(LINE_ENDS))) & inside
    const stops =
      joined(unusual(low), unusual(high)) & ~(allWide | allQuotes | allBreaks | (allMarks & ~inside))
    const stop = stops & -stops
    const opening = allQuotes & inside & (stop - 1)
    const closing = allQuotes & ~inside
    const afterClosing = ((closing << 1) | afterQuote) & (stop - 1)
    let marks = allMarks & ~inside & (stop - 1)
    let wide = allWide & (stop - 1)
    let breaks = allBreaks & (stop - 1)
    let doubled = opening & afterClosing
    faults |=
      (opening & ~((marks << 1) | afterMark | doubled)) |
      (afterClosing & ~(marks | doubled)) |
      (inside & stop)
    notPlain |= wide | opening
    innerLines += popcnt(breaks)
    isInside = (inside as i32) >> 31
    afterMark = marks >> 31
    afterQuote = closing >> 31
    columns -= popcnt(marks)
    const hasFlags = wide | breaks | doubled
    for (; marks; marks &= marks - 1) {
      if (cell == rowEnd) break
      if (hasFlags) {
        const before = (marks & -marks) - 1
        flags |= flagsOf(wide & before, breaks & before, doubled & before)
        wide &= ~before
        breaks &= ~before
        doubled &= ~before
      }
      fillBetween(cell, cellStart, at + ctz(marks), flags)
      flags = 0
      cell += CELL_SIZE
      cellStart = at + ctz(marks) + 1
    }
    if (hasFlags) flags |= flagsOf(wide, breaks, doubled)
    at += ctz(stops)
    if (stops) break
  }
  if (faults || columns != 1 || !afterLineEnd(at)) return 0
  if (cell < rowEnd) fillBetween(cell, cellStart, at, flags)
  setLines(lines + innerLines)
  rowFlags = select<u32>(QUOTED, 0, notPlain)
  return at
}

// @inline
function flagsOf(wide: u32, breaks: u32, doubled: u32): u32 {
  return (
    select<u32>(WIDE, 0, wide) |
    select<u32>(UNESCAPED, 0, breaks | doubled) |
    select<u32>(DOUBLED, 0, doubled)
  )
}

// @inline
function oddUpTo(bits: u32): u32 {
  bits ^= bits << 1
  bits ^= bits << 2
  bits ^= bits << 4
  bits ^= bits << 8
  return bits ^ (bits << 16)
}

// @inline
function fillBetween(cell: usize, start: usize, end: usize, flags: u32): void {
  const quote = (byteAt(start) == QUOTE) as u32
  fillCell(cell, start + quote, end - quote, STRING | flags | (quote * QUOTED))
}

/** Cell by cell. Gives the position of the row's line end, or 0. */
function scanUnusualRow(
  at: usize,
  end: usize,
  delimiter: u32,
  columns: u32,
  cell: usize,
  rowEnd: usize,
): usize {
  while (true) {
    const quote = (byteAt(at) == QUOTE) as usize
    const text = quote ? scanQuoted(at + 1, end) : scanBare(at, end, delimiter)
    if (text == REFUSED) return 0
    if (cell < rowEnd) fillCell(cell, at + quote, endOf(text) - quote, kindOf(text))
    cell += CELL_SIZE
    at = endOf(text)
    if (--columns == 0) return afterLineEnd(at) ? at : 0
    if (byteAt(at++) != delimiter) return 0
  }
}

// @inline
function scanBare(at: usize, end: usize, delimiter: u32): u64 {
  const delimiters = i8x16.splat(delimiter as i8)
  let kind: u32 = STRING
  while (true) {
    const bytes = v128.load(at)
    const wide = i8x16.bitmask(bytes)
    const stops = i8x16.bitmask(v128.or(unusual(bytes), i8x16.eq(bytes, delimiters))) & ~wide
    if (wide & (stops - 1) & ~stops) kind |= WIDE
    at += ctz(stops | 0x10000)
    if (!stops) continue
    const byte = byteAt(at)
    if (byte == delimiter || byte == LF || byte == CR) return scanned(at, kind)
    if (byte == QUOTE || at >= end) return REFUSED
    kind |= UNESCAPED
    at++
  }
}

/** `at` is just inside the opening quote. */
function scanQuoted(at: usize, end: usize): u64 {
  let kind: u32 = STRING | QUOTED
  while (true) {
    const text = passText(at)
    at = endOf(text)
    kind |= kindOf(text)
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
