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
  LOOSE,
  NEED_ABSENT,
  NULL,
  OBJECT,
  OUT_OF_ROOM,
  PADDING,
  ROWS_WRITTEN,
  ROW_DROPPED,
  ROW_NEXT,
  SCRATCH_AREA,
  STEP_ACTION,
  STEP_CELL,
  STEP_LITERAL,
  STEP_LITERAL_LENGTH,
  STEP_OTHER_CELL,
  STEP_REFUSES,
  STEP_SIZE,
  STRING,
  TEMPLATE_AREA,
  TYPE,
  UNESCAPED,
  UNSURE,
  WRITE_COLUMN,
  WRITE_JSON,
  WRITE_RAW,
  WRITTEN_TO,
} from '../abi'
import { LF, QUOTE } from './characters'
import { arena } from './state'
import { writeCell, writeCompact, writeEscaped, writeUnescaped } from './text'
import { copy } from './vectors'

/** A control character becomes the six bytes of `\u0001`. */
const MOST_GROWTH: usize = 6

/**
 * Stops before a row that the template does not fit, or that may not fit below `limit`, and gives that row.
 * `literals` is the length of all the template's literals. `delimiter` is 0 for JSON.
 */
export function render(
  row: usize,
  rowsEnd: usize,
  to: usize,
  limit: usize,
  literals: usize,
  delimiter: u32,
): usize {
  const template = arena + TEMPLATE_AREA
  const room = limit - literals - PADDING
  let written: u32 = 0
  let outOfRoom = false

  for (; row < rowsEnd; row = load<usize>(row, ROW_NEXT)) {
    if (load<u32>(row, ROW_DROPPED)) continue
    outOfRoom = to > room
    let at: usize = outOfRoom ? 0 : to
    for (let step = template; at; step += STEP_SIZE) {
      at = copy(at, load<usize>(step, STEP_LITERAL), load<usize>(step, STEP_LITERAL_LENGTH))
      const action = load<i32>(step, STEP_ACTION)
      if (action == END_ROW) break

      let cell = row + load<usize>(step, STEP_CELL)
      const other = load<usize>(step, STEP_OTHER_CELL)
      let kind = load<u32>(cell, CELL_KIND)
      if (other && load<u32>(row + other, CELL_KIND) != ABSENT) {
        cell = row + other
        kind = kind == ABSENT ? load<u32>(cell, CELL_KIND) : UNSURE
      }
      if (kind & load<u32>(step, STEP_REFUSES)) at = 0
      else if (action >= NEED_ABSENT) at = kind == ABSENT || (action != NEED_ABSENT && kind & FILLED) ? at : 0
      else if (kind == ABSENT) at = action == WRITE_COLUMN ? at : 0
      else {
        const start = load<usize>(cell, CELL_START)
        const length = load<usize>(cell, CELL_END) - start
        outOfRoom = at + length * MOST_GROWTH > room
        if (outOfRoom || kind == UNSURE) at = 0
        else if (action == WRITE_JSON) at = writeJson(at, start, length, kind)
        else if (action == WRITE_RAW) at = writeRaw(at, start, length, kind)
        else at = writeDelimited(at, start, length, kind, delimiter)
      }
    }
    if (!at) break
    // A line with nothing on it would be skipped by readers, so a lone empty cell is quoted.
    if (delimiter && at == to + 1) {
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
  to = kind & UNESCAPED ? writeEscaped(to + 1, start, start + length) : copy(to + 1, start, length)
  store<u8>(to, QUOTE)
  return to + 1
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
