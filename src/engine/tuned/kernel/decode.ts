/** Decodes a whole batch's unusual strings into one text, since each call from JavaScript into Node is slow. */
import {
  CELL_DECODED_END,
  CELL_DECODED_START,
  CELL_END,
  CELL_KIND,
  CELL_SIZE,
  CELL_START,
  DECODED_AREA,
  DOUBLED,
  ENCODED,
  ESCAPED,
  ROWS_AREA,
  ROW_CELLS,
  ROW_NEXT,
  STRING,
  TYPE,
} from '../abi'
import { BACKSLASH, QUOTE } from './characters'
import { arena } from './state'
import { writeUtf16 } from './text'

/** A byte that UTF-8 never holds. */
const NO_ESCAPE: u32 = 0xff

/** Gives the end of the text, which begins at `DECODED_AREA`. */
export function decodeStrings(rowsEnd: usize): usize {
  const start = arena + DECODED_AREA
  let to = start
  for (let row = arena + ROWS_AREA; row < rowsEnd; row = load<usize>(row, ROW_NEXT)) {
    const next = load<usize>(row, ROW_NEXT)
    for (let cell = row + ROW_CELLS; cell < next; cell += CELL_SIZE) {
      const kind = load<u32>(cell, CELL_KIND)
      if (!(kind & ENCODED) || (kind & TYPE) != STRING) continue
      const escape = kind & ESCAPED ? BACKSLASH : kind & DOUBLED ? QUOTE : NO_ESCAPE
      store<u32>(cell, (to - start) >> 1, CELL_DECODED_START)
      to = writeUtf16(to, load<usize>(cell, CELL_START), load<usize>(cell, CELL_END), escape)
      store<u32>(cell, (to - start) >> 1, CELL_DECODED_END)
    }
  }
  return to
}
