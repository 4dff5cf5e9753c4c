/** Scans lines of text into rows: each line as one string, or as the key=value pairs of logfmt. */
import {
  ABSENT,
  CELL_KIND,
  CELL_SIZE,
  FILLED,
  INHERITED,
  KEY_LAST_OBJECT,
  NO_CELL,
  OBJECT,
  ROWS_AREA,
  ROW_CELLS,
  STRING,
  UNESCAPED,
  WIDE,
} from '../abi'
import { APOSTROPHE, CR, EQUALS, QUOTE, SPACE, afterLineEnd, byteAt } from './characters'
import {
  CELL,
  FLAGS,
  PREDICTED_KEY,
  PREDICTED_LENGTH,
  headOf,
  keyIn,
  newObject,
  predict,
  predictorOf,
  rootKey,
  takeMember,
} from './keys'
import { scanString } from './scalars'
import {
  BATCH_SIZE,
  REFUSED,
  arena,
  closeBatch,
  closeRow,
  endOf,
  fillCell,
  kindOf,
  rowEnd,
  scanned,
  setRow,
} from './state'
import { LINE_ENDS, escapesAt, spacesAt } from './vectors'

/** Gives the end of the rows. */
export function scanLines(start: usize, end: usize): usize {
  let row = arena + ROWS_AREA
  const limit = row + BATCH_SIZE
  let count: u32 = 0

  while (row < limit) {
    const text = scanLine(start, end)
    if (text == REFUSED) break
    fillCell(row + ROW_CELLS, start, endOf(text), kindOf(text))
    row = closeRow(row, row + ROW_CELLS + CELL_SIZE, count, count)
    count++
    start = afterLineEnd(endOf(text))
  }
  closeBatch(start, count, count, count)
  return row
}

/** The text up to the next line end, as a string. */
// @inline
export function scanLine(start: usize, end: usize): u64 {
  let wide: u32 = 0
  let escapes: u32 = 0
  let at = start
  while (at < end) {
    const bytes = v128.load(at)
    const ends = i8x16.bitmask(i8x16.eq(bytes, v128.load(LINE_ENDS)))
    const before = (ends - 1) & ~ends
    wide |= i8x16.bitmask(bytes) & before
    escapes |= escapesAt(at) & before
    if (ends) {
      at += ctz(ends)
      break
    }
    at += 16
  }
  if (at >= end) return REFUSED
  const textEnd = at > start && byteAt(at - 1) == CR ? at - 1 : at
  return scanned(textEnd, STRING | (wide ? WIDE : 0) | (escapes ? UNESCAPED : 0))
}

/** `cells` is the number of listed cells. A key without a value, and a value in single quotes, are refused. */
export function scanPairs(start: usize, cells: usize): usize {
  const rowSize = cells * CELL_SIZE + ROW_CELLS
  let row = arena + ROWS_AREA
  const limit = row + BATCH_SIZE
  let count: u32 = 0

  while (row < limit) {
    setRow(row, row + rowSize)
    for (let cell = row + ROW_CELLS; cell < row + rowSize; cell += CELL_SIZE)
      store<u32>(cell, ABSENT, CELL_KIND)
    const line = scanLineOfPairs(start)
    if (line == REFUSED) break
    fillCell(row + ROW_CELLS, start, endOf(line), kindOf(line))
    row = closeRow(row, rowEnd, count, count)
    count++
    start = afterLineEnd(endOf(line))
  }
  closeBatch(start, count, count, count)
  return row
}

/** As in a JSON object, each key predicts the bytes up to the next value, such as ` level=`. */
function scanLineOfPairs(at: usize): u64 {
  const head = headOf(rootKey())
  if (!head) return REFUSED
  const object = newObject()
  let flags: u32 = 0
  let previous = head

  while (true) {
    let key: usize
    let start: usize
    const predictor = predictorOf(previous, at)
    if (predictor) {
      key = load<usize>(predictor, PREDICTED_KEY)
      start = at + load<usize>(predictor, PREDICTED_LENGTH)
    } else {
      let name = at
      while (byteAt(name) == SPACE) name++
      if (afterLineEnd(name))
        return previous == head ? REFUSED : scanned(name, OBJECT | FILLED | (flags & INHERITED))
      start = name
      while (byteAt(start) > SPACE && byteAt(start) != EQUALS) start++
      const isApart = name > at || previous == head
      if (!isApart || start == name || byteAt(name) == QUOTE || byteAt(start) != EQUALS) return REFUSED
      key = keyIn(rootKey(), name, start++ - name)
      if (!key) return REFUSED
      predict(previous, key, at, start - at, 0)
    }
    if (load<u32>(key, KEY_LAST_OBJECT) == object || byteAt(start) == APOSTROPHE) return REFUSED
    store<u32>(key, object, KEY_LAST_OBJECT)
    flags |= load<u32>(key, FLAGS)

    const number = load<i32>(key, CELL)
    const quote = (byteAt(start) == QUOTE) as usize
    const value = quote ? scanString(start + 1) : scanBareValue(start)
    if (value == REFUSED) return REFUSED
    if (number != NO_CELL)
      if (!takeMember(number, key, at, start + quote, endOf(value) - quote, kindOf(value))) return REFUSED
    at = endOf(value)
    previous = key
  }
}

// @inline
export function scanBareValue(at: usize): u64 {
  let kind: u32 = STRING
  while (true) {
    const stops = spacesAt(at)
    const before = (stops - 1) & ~stops
    if (i8x16.bitmask(v128.load(at)) & before) kind |= WIDE
    if (escapesAt(at) & before) kind |= UNESCAPED
    if (stops) return scanned(at + ctz(stops), kind)
    at += 16
  }
}
