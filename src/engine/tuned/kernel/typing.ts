/** `--types` and `--numbers`: marks the cells of text that are numbers, booleans or null. */
import {
  CELL_END,
  CELL_KIND,
  CELL_SIZE,
  CELL_START,
  ENCODED,
  FRAGILE,
  NULL,
  ODD_NUMBER,
  READS_NUMBERS,
  READS_TYPES,
  ROWS_AREA,
  ROW_CELLS,
  ROW_NEXT,
  STRING,
  TYPE,
  UNSURE,
} from '../abi'
import { DOT, MINUS, PLUS, ZERO, byteAt, isDigit } from './characters'
import { scanNumber, scanWord } from './scalars'
import { REFUSED, arena, endOf, fillCell, kindOf } from './state'
import { NULL_TEXT } from './vectors'

/** Looks at each row's cells from the offset `cellsStart` up to `cellsEnd` or the row's end. */
export function typeCells(rowsEnd: usize, cellsStart: usize, cellsEnd: usize, typing: u32): void {
  for (let row = arena + ROWS_AREA; row < rowsEnd; row = load<usize>(row, ROW_NEXT)) {
    const end = min(row + cellsEnd, load<usize>(row, ROW_NEXT))
    let kinds: u32 = 0
    for (let cell = row + cellsStart; cell < end; cell += CELL_SIZE)
      if ((load<u32>(cell, CELL_KIND) & TYPE) == STRING) kinds |= typeCell(cell, typing)
    store<u32>(row + ROW_CELLS, load<u32>(row + ROW_CELLS, CELL_KIND) | (kinds & FRAGILE), CELL_KIND)
  }
}

// @inline
export function typeCell(cell: usize, typing: u32): u32 {
  const start = load<usize>(cell, CELL_START)
  const end = load<usize>(cell, CELL_END)
  if (start == end) {
    if (typing & READS_NUMBERS) fillCell(cell, NULL_TEXT, NULL_TEXT + 4, NULL)
    return 0
  }
  const first = byteAt(start)
  const isNumeric = isDigit(first) || first == MINUS
  const value = isNumeric ? scanNumber(start) : typing & READS_TYPES ? scanWord(start) : REFUSED
  let kind = kindOf(value)
  if (value == REFUSED || endOf(value) != end || kind == NULL) {
    // `+3`, `.097` and `5.` are numbers too, with a spelling that JSON lacks.
    const isPadded = first == ZERO && isDigit(byteAt(start + 1))
    const mayBeNumber = value == REFUSED && (isNumeric || first == PLUS || first == DOT) && !isPadded
    if (!(typing & READS_NUMBERS) || !mayBeNumber || load<u32>(cell, CELL_KIND) & ENCODED) return 0
    kind = UNSURE | FRAGILE
  } else if ((kind & TYPE) == ODD_NUMBER && !(typing & READS_NUMBERS)) kind = UNSURE
  store<u32>(cell, kind, CELL_KIND)
  return kind
}
