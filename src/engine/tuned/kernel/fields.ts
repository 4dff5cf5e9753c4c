/** Copies a record's text with only some of its fields, which are all that a sort need hold. */
import {
  ABSENT,
  CELL_END,
  CELL_KIND,
  CELL_MEMBER,
  CELL_SIZE,
  CELL_START,
  HELD_CELLS_AREA,
  NULL,
  OBJECT,
  ROW_CELLS,
  STRING,
  TYPE,
} from '../abi'
import { CLOSE_BRACE, COMMA, OPEN_BRACE, QUOTE, byteAt } from './characters'
import { arena } from './state'
import { copy } from './vectors'

// The fields' cells are listed at `HELD_CELLS_AREA`, in ascending order. Each function gives the copy's end.

/** For JSON. Gives 0 if the record is no object. */
export function copyMembers(to: usize, row: usize, count: usize): usize {
  if ((load<u32>(row + ROW_CELLS, CELL_KIND) & TYPE) != OBJECT) return 0
  let at = to
  for (let index: usize = 0; index < count; index++) {
    const cell = row + load<usize>(arena + HELD_CELLS_AREA + (index << 2))
    const kind = load<u32>(cell, CELL_KIND)
    if (kind == ABSENT) continue
    let name = load<usize>(cell, CELL_MEMBER)
    while (byteAt(name) != QUOTE) name++
    store<u8>(at, COMMA)
    at = copy(at + 1, name, load<usize>(cell, CELL_END) + (((kind & TYPE) == STRING) as usize) - name)
  }
  if (at == to) at++
  store<u8>(to, OPEN_BRACE)
  store<u8>(at, CLOSE_BRACE)
  return at + 1
}

/** For a delimited row, whose other cells are left empty. */
export function copyCells(to: usize, row: usize, count: usize, delimiter: u32, columns: usize): usize {
  let column: usize = 1
  for (let index: usize = 0; index < count; index++) {
    const offset = load<usize>(arena + HELD_CELLS_AREA + (index << 2))
    for (; column * CELL_SIZE + ROW_CELLS < offset; column++) store<u8>(to++, delimiter)
    const kind = load<u32>(row + offset, CELL_KIND)
    // Only an empty cell is null.
    if (kind == NULL) continue
    // A cell that has been typed no longer says whether it is quoted.
    const quote = (byteAt(load<usize>(row + offset, CELL_END)) == QUOTE) as usize
    const start = load<usize>(row + offset, CELL_START) - quote
    to = copy(to, start, load<usize>(row + offset, CELL_END) + quote - start)
  }
  for (; column < columns; column++) store<u8>(to++, delimiter)
  return to
}
