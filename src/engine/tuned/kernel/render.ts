/** Writes rows by a template, copying values from input to output without their becoming JavaScript values. */
import {
  ABSENT,
  ARRAY,
  CELL_END,
  CELL_KIND,
  CELL_START,
  DOUBLED,
  END_ROW,
  ESCAPED,
  FILLED,
  LINE_LIST_END,
  LINE_LIST_START,
  LOOSE,
  NEED_ABSENT,
  NEED_BRANCH,
  NULL,
  OBJECT,
  OUT_OF_ROOM,
  PADDING,
  ROWS_WRITTEN,
  ROW_CELLS,
  ROW_DROPPED,
  ROW_NEXT,
  SCRATCH_AREA,
  STEP_ACTION,
  STEP_CELL,
  STEP_LITERAL,
  STEP_LITERAL_LENGTH,
  STEP_OTHER_CELL,
  STEP_PLAIN_TYPES,
  STEP_REFUSES,
  SHORT_VALUE,
  STEP_SIZE,
  STRING,
  TEMPLATE_AREA,
  TRY_WHOLE_ROW,
  TYPE,
  UNESCAPED,
  UNSURE,
  WRITE_BEFORE_LIST,
  WRITE_COLUMN,
  WRITE_JSON,
  WRITE_MEMBERS,
  WRITE_RAW,
  WRITTEN_TO,
} from '../abi'
import { LF, QUOTE } from './characters'
import { arena } from './state'
import { writeCell, writeCompact, writeEscaped, writeUnescaped } from './text'
import { copy } from './vectors'

/** A control character becomes the six bytes of `\u0001`. */
const MOST_GROWTH: usize = 6

/** Set when a row did not fit below the limit. */
let outOfRoom = false

/**
 * Stops before a row that the template does not fit, or that may pass `limit`, and gives that row. `reserve` is
 * what the template writes at most besides long values. `delimiter` is 0 for JSON.
 */
export function render(
  row: usize,
  rowsEnd: usize,
  to: usize,
  limit: usize,
  reserve: usize,
  delimiter: u32,
): usize {
  const triesWholeRows = load<i32>(arena + TEMPLATE_AREA, STEP_ACTION) == TRY_WHOLE_ROW
  const template = arena + TEMPLATE_AREA + (triesWholeRows ? STEP_SIZE : 0)
  const room = limit - reserve - PADDING
  let written: u32 = 0
  outOfRoom = false

  for (; row < rowsEnd; row = load<usize>(row, ROW_NEXT)) {
    if (load<u32>(row, ROW_DROPPED)) continue
    if (to > room) {
      outOfRoom = true
      break
    }
    if (triesWholeRows && load<u32>(row + ROW_CELLS, CELL_KIND) == (OBJECT | FILLED)) {
      const start = load<usize>(row + ROW_CELLS, CELL_START)
      const length = load<usize>(row + ROW_CELLS, CELL_END) - start
      if ((outOfRoom = to + length > room)) break
      to = copy(to, start, length)
      store<u8>(to++, LF)
      written++
      continue
    }
    let at = to
    for (let step = template; ; step += STEP_SIZE) {
      // Short values that need no rewriting, in a loop that calls nothing.
      for (; ; step += STEP_SIZE) {
        at = copy(at, load<usize>(step, STEP_LITERAL), load<usize>(step, STEP_LITERAL_LENGTH))
        const cell = row + load<usize>(step, STEP_CELL)
        const kind = load<u32>(cell, CELL_KIND)
        if (!((load<u32>(step, STEP_PLAIN_TYPES) >> kind) & 1)) break
        const start = load<usize>(cell, CELL_START)
        const length = load<usize>(cell, CELL_END) - start
        if (kind & ~TYPE) break
        if ((length as i32) > SHORT_VALUE) break
        const quote = (kind == STRING && load<i32>(step, STEP_ACTION) == WRITE_JSON) as usize
        store<u8>(at, QUOTE)
        at += quote
        v128.store(at, v128.load(start))
        v128.store(at, v128.load(start, 16), 16)
        store<u8>(at + length, QUOTE)
        at += length + quote
      }
      if (load<i32>(step, STEP_ACTION) == END_ROW) break
      at = takeStep(step, row, at, room, delimiter)
      if (!at) break
    }
    if (!at) break
    // A line with nothing on it would be skipped by readers, so a lone empty cell is quoted.
    if (at == to + 1 && delimiter) {
      store<u32>(to, QUOTE | (QUOTE << 8) | (LF << 16))
      at = to + 3
    }
    to = at
    written++
  }
  store<usize>(arena + WRITTEN_TO, to)
  store<u32>(arena + ROWS_WRITTEN, written)
  store<u32>(arena + OUT_OF_ROOM, outOfRoom)
  return row
}

/** Does a step's action. Gives the end of what it wrote, or 0. */
function takeStep(step: usize, row: usize, to: usize, room: usize, delimiter: u32): usize {
  const action = load<i32>(step, STEP_ACTION)
  const other = load<usize>(step, STEP_OTHER_CELL)
  let cell = row + load<usize>(step, STEP_CELL)
  if (other && load<u32>(row + other, CELL_KIND) != ABSENT) {
    if (load<u32>(cell, CELL_KIND) != ABSENT) return 0
    cell = row + other
  }
  const kind = load<u32>(cell, CELL_KIND)
  if (kind == ABSENT) return action >= WRITE_COLUMN ? to : 0
  if ((kind & TYPE) == UNSURE || kind & load<u32>(step, STEP_REFUSES) || action == NEED_ABSENT) return 0
  if (action == NEED_BRANCH) return kind & FILLED ? to : 0

  const start = load<usize>(cell, CELL_START)
  const length = load<usize>(cell, CELL_END) - start
  outOfRoom = to + length * MOST_GROWTH > room
  if (outOfRoom) return 0
  if (action == WRITE_JSON) return writeJson(to, start, length, kind)
  if (action >= WRITE_MEMBERS && action < WRITE_COLUMN) return writePart(to, cell, action)
  return action == WRITE_RAW
    ? writeRaw(to, start, length, kind)
    : writeDelimited(to, start, length, kind, delimiter)
}

/** JavaScript's own copy is slow in shared memory. */
export function copyBytes(to: usize, from: usize, end: usize): void {
  copy(to, from, end - from)
}

/** Copies JSON that begins and ends between tokens. Gives 0 if it cannot. */
export function copyJson(to: usize, from: usize, end: usize, loose: bool): usize {
  return loose ? writeCompact(to, from, end) : copy(to, from, end - from)
}

// @inline
function writeJson(to: usize, start: usize, length: usize, kind: u32): usize {
  if ((kind & TYPE) != STRING)
    return kind & LOOSE ? writeCompact(to, start, start + length) : copy(to, start, length)
  if (kind & LOOSE) return writeCompact(to, start - 1, start + length + 1)
  store<u8>(to, QUOTE)
  to =
    kind & UNESCAPED
      ? writeEscaped(to + 1, start, start + length, (kind & DOUBLED) != 0)
      : copy(to + 1, start, length)
  store<u8>(to, QUOTE)
  return to + 1
}

function writePart(to: usize, cell: usize, action: i32): usize {
  const kind = load<u32>(cell, CELL_KIND)
  const start = load<usize>(cell, CELL_START)
  const end = load<usize>(cell, CELL_END)
  const isLoose = (kind & LOOSE) != 0
  if (action == WRITE_MEMBERS) return kind & FILLED ? copyJson(to, start + 1, end - 1, isLoose) : 0
  return action == WRITE_BEFORE_LIST
    ? copyJson(to, start, load<usize>(cell, LINE_LIST_START), isLoose)
    : copyJson(to, load<usize>(cell, LINE_LIST_END), end, isLoose)
}

function writeRaw(to: usize, start: usize, length: usize, kind: u32): usize {
  if ((kind & TYPE) != STRING) return writeJson(to, start, length, kind)
  if (kind & DOUBLED) return 0
  return kind & ESCAPED ? writeUnescaped(to, start, start + length) : copy(to, start, length)
}

// @inline
function writeDelimited(to: usize, start: usize, length: usize, kind: u32, delimiter: u32): usize {
  const type = kind & TYPE
  if (type == STRING && !(kind & (ESCAPED | DOUBLED))) return writeCell(to, start, length, delimiter)
  if (type == STRING || type == ARRAY) return writeRewrittenCell(to, start, length, kind, delimiter)
  if (type == OBJECT) return 0
  return type == NULL ? to : copy(to, start, length)
}

function writeRewrittenCell(to: usize, start: usize, length: usize, kind: u32, delimiter: u32): usize {
  if (kind & DOUBLED) return copy(to, start - 1, length + 2)
  const text = arena + SCRATCH_AREA
  const end =
    (kind & TYPE) == STRING
      ? writeUnescaped(text, start, start + length)
      : copyJson(text, start, start + length, (kind & LOOSE) != 0)
  return end ? writeCell(to, text, end - text, delimiter) : 0
}
