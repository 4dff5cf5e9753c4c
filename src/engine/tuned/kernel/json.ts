/**
 * Scans JSON records into rows. Everything is validated against RFC 8259, wanted or not. Whatever is not plainly
 * right (a fault, an extension, a repeated key, great depth, the record that the block cuts) is refused, and the
 * scan stops before that record.
 */
import {
  ABSENT,
  ARRAY,
  CELL_KIND,
  CELL_SIZE,
  COMPUTED_AREA,
  ESCAPED,
  FILLED,
  INHERITED,
  INTEGER,
  KEY_LAST_OBJECT,
  LENGTH_SHIFT,
  LOOSE,
  MANY_ITEMS,
  MOST_CELLS,
  NO_CELL,
  OBJECT,
  ROWS_AREA,
  ROW_CELLS,
  ROW_LINE,
  SCRATCH_AREA,
  STRING,
  TYPE,
} from '../abi'
import {
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  CR,
  LF,
  LOWER_CASE,
  OPEN_BRACE,
  QUOTE,
  SPACE,
  TAB,
  byteAt,
} from './characters'
import { beginItems, joinLine, lineRow, passesChecks } from './items'
import {
  CELL,
  FLAGS,
  PREDICTED_EXTRAS,
  PREDICTED_KEY,
  PREDICTED_LENGTH,
  headOf,
  itemsOf,
  keyIn,
  newObject,
  predict,
  predictorOf,
  rootKey,
  takeMember,
} from './keys'
import { firstUnusual, plainIntegerEnd, scanScalar, scanString, skipSpace } from './scalars'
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
  row,
  rowEnd,
  scanned,
  setLines,
  setRow,
} from './state'
import { writeUnescaped } from './text'

/** The second result of `scanMember`: 0 at the object's end. */
let memberKey: usize = 0

/** While `scanItems` runs: the key of the array whose items are the records. */
let listKey: usize = 0
/** The row for its next item, and whether an item is dropped if it leaves the row's first cell empty. */
let itemRow: usize = 0
let dropsEmpty = false
let rowSize: usize = 0
let rowCount: u32 = 0

/**
 * Scans values that end their line or, with `inArray`, that a comma follows. Gives the end of the rows.
 * `cells` is the number of listed cells, and `depth` how deep a record may nest.
 */
export function scanJson(at: usize, inArray: bool, spansLines: bool, cells: usize, depth: i32): usize {
  const limit = beginBatch(0, cells)
  let linesTaken: u32 = 0
  let values: u32 = 0

  while (row < limit) {
    const start = byteAt(at) <= SPACE ? skipSpace(at) : at
    const firstLine = lines
    const value = scanRecord(start, rootKey(), rowSize, depth)
    if (value == REFUSED || (!spansLines && lines != firstLine)) break
    const end = inArray ? afterComma(endOf(value)) : afterLineEnd(endOf(value))
    if (!end) break
    at = end
    linesTaken = lines
    values++
    if (isFilled()) setRow(keepRow(), 0)
  }
  closeBatch(at, linesTaken, rowCount, values)
  return row
}

/**
 * Scans values that end their line. The rows are for the items of the array at the key `list`, and `lineCells` is the
 * number of cells for what lies outside it. With `areRecords` each item counts as a record, which must have a line of
 * its own. Otherwise the rows stand for their line's record.
 */
export function scanItems(
  at: usize,
  list: usize,
  cells: usize,
  lineCells: usize,
  areRecords: bool,
  depth: i32,
): usize {
  const limit = beginBatch(list, cells)
  const rootCell = load<i32>(rootKey(), CELL)
  const lineCell: usize = rootCell < 0 || rootCell >= (cells as i32) ? 0 : ROW_CELLS + rootCell * CELL_SIZE
  let rowsEnd = row
  let rowsTaken: u32 = 0
  let linesTaken: u32 = 0
  let values: u32 = 0
  beginItems()
  itemRow = row
  dropsEmpty = areRecords

  while (itemRow < limit) {
    const start = byteAt(at) <= SPACE ? skipSpace(at) : at
    const firstLine = lines
    setRow(lineRow(), 0)
    const value = scanRecord(start, rootKey(), ROW_CELLS + lineCells * CELL_SIZE, depth)
    if (value == REFUSED || (areRecords && lines != firstLine) || !passesChecks(rowsEnd, itemRow)) break
    if (!areRecords && !joinLine(rowsEnd, itemRow, cells, lineCell, firstLine, values)) break
    const end = afterLineEnd(endOf(value))
    if (!end) break
    at = end
    rowsEnd = itemRow
    rowsTaken = rowCount
    linesTaken = lines
    values++
  }
  closeBatch(at, linesTaken, rowsTaken, values)
  return rowsEnd
}

/** Gives the address at which the batch is full. */
// @inline
function beginBatch(list: usize, cells: usize): usize {
  listKey = list
  rowSize = cells * CELL_SIZE + ROW_CELLS
  rowCount = 0
  setLines(0)
  setRow(arena + ROWS_AREA, 0)
  return row + BATCH_SIZE
}

/** Fills the next row. The record is the value itself, or lies at a key inside it. */
// @inline
function scanRecord(start: usize, key: usize, size: usize, depth: i32): u64 {
  const filled = row
  setRow(filled, filled + size)
  for (let cell = filled + ROW_CELLS; cell < filled + size; cell += CELL_SIZE)
    store<u32>(cell, ABSENT, CELL_KIND)
  store<u32>(filled, lines, ROW_LINE)
  const value = opensAt(start) ? scanNested(start, key, depth) : scanScalar(start)
  const quote = quoteOf(value)
  const number = load<i32>(key, CELL)
  if (number >= 0)
    fillCell(filled + ROW_CELLS + number * CELL_SIZE, start + quote, endOf(value) - quote, kindOf(value))
  return value
}

/** A value that lacks the path's last keys yields nothing. */
// @inline
function isFilled(): bool {
  return load<u32>(row + ROW_CELLS, CELL_KIND) != ABSENT
}

// @inline
function keepRow(): usize {
  return closeRow(row, rowEnd, load<u32>(row, ROW_LINE), rowCount++)
}

// @inline
function afterLineEnd(at: usize): usize {
  if (byteAt(at) != LF) {
    while (byteAt(at) == SPACE || byteAt(at) == TAB) at++
    if (byteAt(at) == CR) at++
    if (byteAt(at) != LF) return 0
  }
  setLines(lines + 1)
  return at + 1
}

// @inline
function afterComma(at: usize): usize {
  if (byteAt(at) != COMMA) at = skipSpace(at)
  return byteAt(at) == COMMA ? at + 1 : 0
}

/** A bracket and a brace differ in the same bit as the two cases of a letter. */
// @inline
function opensAt(at: usize): bool {
  return (byteAt(at) | LOWER_CASE) == OPEN_BRACE
}

// @inline
function scanNested(at: usize, key: usize, depth: i32): u64 {
  return byteAt(at) == OPEN_BRACE ? scanObject(at + 1, key, depth) : scanArray(at + 1, key, depth)
}

/**
 * The inner loop takes predicted members with plain strings and integers. It is the hottest code of all, and calls
 * nothing, so that V8 keeps it in registers. Any other member is finished by the outer loop.
 */
function scanObject(at: usize, owner: usize, depth: i32): u64 {
  const head = headOf(owner)
  if (depth <= 0 || !head) return REFUSED
  const object = newObject()
  let flags: u32 = 0
  let previous = head

  while (true) {
    let key: usize = 0
    let start: usize = 0
    while (true) {
      const predictor = predictorOf(previous, at)
      if (!predictor) break
      key = load<usize>(predictor, PREDICTED_KEY)
      start = at + load<usize>(predictor, PREDICTED_LENGTH)
      const extras = load<u32>(predictor, PREDICTED_EXTRAS)
      flags |= extras
      if (extras > 0xffff) setLines(lines + (extras >> 16))
      if (load<u32>(key, KEY_LAST_OBJECT) == object) return REFUSED
      store<u32>(key, object, KEY_LAST_OBJECT)

      let end: usize
      const number = load<i32>(key, CELL)
      if (byteAt(start) == QUOTE) {
        end = firstUnusual(start + 1)
        if (byteAt(end++) != QUOTE) break
        if (number != NO_CELL) if (!takeMember(number, key, at, start + 1, end - 1, STRING)) return REFUSED
      } else {
        end = plainIntegerEnd(start)
        if (!end) break
        if (number != NO_CELL) if (!takeMember(number, key, at, start, end, INTEGER)) return REFUSED
      }
      at = end
      previous = key
      key = 0
    }

    if (!key) {
      if (byteAt(at) == CLOSE_BRACE) break
      const found = scanMember(at, owner, previous, previous == head)
      if (found == REFUSED) return REFUSED
      key = memberKey
      start = endOf(found)
      flags |= kindOf(found)
      if (!key) {
        at = start
        break
      }
      if (load<u32>(key, KEY_LAST_OBJECT) == object) return REFUSED
      store<u32>(key, object, KEY_LAST_OBJECT)
    }
    if (byteAt(start) <= SPACE) {
      start = skipSpace(start)
      flags |= LOOSE
    }

    const firstLine = lines
    const value = opensAt(start) ? scanNested(start, key, depth - 1) : scanScalar(start)
    if (value == REFUSED) return REFUSED
    const number = load<i32>(key, CELL)
    if (number != NO_CELL) {
      const quote = quoteOf(value)
      if (!takeMember(number, key, at, start + quote, endOf(value) - quote, kindOf(value))) return REFUSED
      if (number == 0) store<u32>(row, firstLine, ROW_LINE)
    }
    at = endOf(value)
    flags |= kindOf(value)
    previous = key
  }
  return scanned(at + 1, OBJECT | (flags & INHERITED) | (previous == head ? 0 : FILLED))
}

/** Reads up to a member's value or the closing brace, where no prediction held, and predicts the same for next time. */
function scanMember(start: usize, owner: usize, previous: usize, isFirst: bool): u64 {
  const linesBefore = lines
  let at = skipSpace(start)
  memberKey = 0
  if (byteAt(at) == CLOSE_BRACE) return scanned(at, LOOSE)
  if (!isFirst) {
    if (byteAt(at) != COMMA) return REFUSED
    at = skipSpace(at + 1)
  }
  if (byteAt(at) != QUOTE) return REFUSED
  const quoted = scanString(at + 1)
  if (quoted == REFUSED) return REFUSED
  const colon = skipSpace(endOf(quoted))
  if (byteAt(colon) != COLON) return REFUSED
  const end = skipSpace(colon + 1)

  let name = at + 1
  let nameEnd = endOf(quoted) - 1
  if (kindOf(quoted) & ESCAPED) {
    nameEnd = writeUnescaped(arena + SCRATCH_AREA, name, nameEnd)
    name = arena + SCRATCH_AREA
    if (!nameEnd) return REFUSED
  }
  const key = keyIn(owner, name, nameEnd - name)
  if (!key) return REFUSED

  const spaced = end - start > endOf(quoted) - at + (isFirst ? 1 : 2)
  const flags = (kindOf(quoted) & INHERITED) | load<u32>(key, FLAGS) | (spaced ? LOOSE : 0)
  predict(previous, key, start, end - start, flags | ((lines - linesBefore) << 16))
  memberKey = key
  return scanned(end, flags)
}

function scanArray(at: usize, owner: usize, depth: i32): u64 {
  const items = itemsOf(owner)
  if (depth <= 0 || !items) return REFUSED
  let flags: u32 = 0
  let count: u32 = 0

  while (true) {
    if (byteAt(at) <= SPACE) {
      at = skipSpace(at)
      flags |= LOOSE
    }
    if (!count && byteAt(at) == CLOSE_BRACKET) break
    count++
    let value: u64
    if (owner == listKey) value = scanItem(at, items, depth - 1)
    else value = opensAt(at) ? scanNested(at, items, depth - 1) : scanScalar(at)
    if (value == REFUSED) return REFUSED
    at = endOf(value)
    flags |= kindOf(value)
    if (byteAt(at) <= SPACE) {
      at = skipSpace(at)
      flags |= LOOSE
    }
    if (byteAt(at) == CLOSE_BRACKET) break
    if (byteAt(at) != COMMA) return REFUSED
    at++
  }
  return scanned(at + 1, ARRAY | (flags & INHERITED) | (min<u32>(count, MANY_ITEMS) << LENGTH_SHIFT))
}

function scanItem(at: usize, key: usize, depth: i32): u64 {
  // The largest row must still fit.
  if (itemRow > arena + COMPUTED_AREA - ROW_CELLS - MOST_CELLS * CELL_SIZE) return REFUSED
  setRow(itemRow, 0)
  const value = scanRecord(at, key, rowSize, depth)
  if (isFilled() || !dropsEmpty) itemRow = keepRow()
  setRow(lineRow(), 0)
  return value
}

/** 1 for a string, whose cell leaves out the quotes. */
// @inline
function quoteOf(value: u64): usize {
  return ((kindOf(value) & TYPE) == STRING) as usize
}
