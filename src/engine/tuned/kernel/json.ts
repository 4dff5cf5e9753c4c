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
  ESCAPED,
  FILLED,
  INHERITED,
  INTEGER,
  KEY_LAST_OBJECT,
  LOOSE,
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
  predicts,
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

/**
 * Scans values that end their line or, with `inArray`, that a comma follows. Gives the end of the rows.
 * `cells` is the number of listed cells, and `depth` how deep a record may nest.
 */
export function scanJson(at: usize, inArray: bool, spansLines: bool, cells: usize, depth: i32): usize {
  const root = rootKey()
  const isRootTheRecord = load<i32>(root, CELL) == 0
  const rowSize = cells * CELL_SIZE + ROW_CELLS
  let rows = arena + ROWS_AREA
  const limit = rows + BATCH_SIZE
  let linesTaken: u32 = 0
  let count: u32 = 0
  let values: u32 = 0
  setLines(0)

  while (rows < limit) {
    setRow(rows, rows + rowSize)
    for (let cell = rows + ROW_CELLS; cell < rows + rowSize; cell += CELL_SIZE)
      store<u32>(cell, ABSENT, CELL_KIND)
    const start = byteAt(at) <= SPACE ? skipSpace(at) : at
    store<u32>(rows, lines, ROW_LINE)
    const value = opensAt(start) ? scanNested(start, root, depth) : scanScalar(start)
    if (value == REFUSED) break
    if (!spansLines && lines != load<u32>(rows, ROW_LINE)) break
    const end = inArray ? afterComma(endOf(value)) : afterLineEnd(endOf(value))
    if (!end) break
    const quote = quoteOf(value)
    if (isRootTheRecord) fillCell(rows + ROW_CELLS, start + quote, endOf(value) - quote, kindOf(value))
    at = end
    linesTaken = lines
    values++
    // An element that lacks the path's last keys yields nothing.
    if (load<u32>(rows + ROW_CELLS, CELL_KIND) == ABSENT) continue
    rows = closeRow(rows, rowEnd, load<u32>(rows, ROW_LINE), count++)
  }
  closeBatch(at, linesTaken, count, values)
  return rows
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
    while (predicts(previous, at)) {
      key = load<usize>(previous, PREDICTED_KEY)
      start = at + load<usize>(previous, PREDICTED_LENGTH)
      const extras = load<u32>(previous, PREDICTED_EXTRAS)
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
  let isFirst = true

  while (true) {
    if (byteAt(at) <= SPACE) {
      at = skipSpace(at)
      flags |= LOOSE
    }
    if (isFirst && byteAt(at) == CLOSE_BRACKET) break
    isFirst = false
    const value = opensAt(at) ? scanNested(at, items, depth - 1) : scanScalar(at)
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
  return scanned(at + 1, ARRAY | (flags & INHERITED))
}

/** 1 for a string, whose cell leaves out the quotes. */
// @inline
function quoteOf(value: u64): usize {
  return ((kindOf(value) & TYPE) == STRING) as usize
}
