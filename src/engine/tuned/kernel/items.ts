/**
 * Finishes the rows of one line's items. While the line is scanned, what lies outside its list goes into a row of its
 * own. Here both kinds of row are checked, and the line's cells are copied into each item's row.
 */
import {
  ABSENT,
  CELL_END,
  CELL_KIND,
  CELL_SIZE,
  CELL_START,
  CHECKS_AREA,
  CHECK_SIZE,
  CHECK_STURDY,
  DECODED_AREA,
  ENCODED,
  FRAGILE,
  LARGEST_BLOCK,
  LINE_ITEM,
  LINE_LIST_END,
  LINE_LIST_START,
  ROW_CELLS,
  ROW_INDEX,
  ROW_LINE,
  ROW_NEXT,
  STRING,
  TYPE,
  UNFIT_LINES,
  UNLISTED,
} from '../abi'
import { arena } from './state'

/** Each copy of a string is decoded by itself, and all must fit beside those of the block. */
const MOST_COPIED: usize = LARGEST_BLOCK >> 1

/** The bytes of strings that have been copied in this batch, and need decoding. */
let copied: usize = 0

export function beginItems(): void {
  copied = 0
}

/** Nothing is decoded during a scan. */
// @inline
export function lineRow(): usize {
  return arena + DECODED_AREA
}

/** The rows of the line's items lie from `first` up to `end`. */
// @inline
export function passesChecks(first: usize, end: usize): bool {
  const itemChecks = afterChecks(lineRow(), arena + CHECKS_AREA)
  let passes = itemChecks != 0
  if (passes && load<u32>(itemChecks))
    for (let row = first; row < end && passes; row = load<usize>(row, ROW_NEXT))
      passes = afterChecks(row, itemChecks) != 0
  if (!passes) store<u32>(arena + UNFIT_LINES, load<u32>(arena + UNFIT_LINES) + 1)
  return passes
}

/** Gives the next list of checks, or 0 if the row fails one. */
// @inline
function afterChecks(row: usize, check: usize): usize {
  for (; load<usize>(check); check += CHECK_SIZE) {
    const kind = load<u32>(row + load<usize>(check), CELL_KIND)
    const allowed = load<u32>(check, 4)
    if (!((allowed >> (kind & TYPE)) & 1) || (allowed & CHECK_STURDY && kind & FRAGILE)) return 0
  }
  return check + CHECK_SIZE
}

/** Makes the rows stand for their line's record. `lineCell` is that record's own, or 0. False if they get too large. */
// @inline
export function joinLine(
  first: usize,
  end: usize,
  cells: usize,
  lineCell: usize,
  line: u32,
  index: u32,
): bool {
  const source = lineRow()
  if (lineCell) {
    // The first check is that of the list.
    const list = source + load<usize>(arena + CHECKS_AREA)
    store<usize>(source + lineCell, load<usize>(list, CELL_START), LINE_LIST_START)
    store<usize>(source + lineCell, load<usize>(list, CELL_END), LINE_LIST_END)
  }
  for (let row = first, item: u32 = 0; row < end; row = load<usize>(row, ROW_NEXT), item++) {
    store<u32>(row, line, ROW_LINE)
    store<u32>(row, index, ROW_INDEX)
    if (!lineCell) continue
    for (let cell: usize = ROW_CELLS; cell < cells * CELL_SIZE + ROW_CELLS; cell += CELL_SIZE)
      copyCell(row + cell, source + cell)
    store<u32>(row + lineCell, item, LINE_ITEM)
    const unlisted = load<u32>(source + lineCell, CELL_KIND) & UNLISTED
    store<u32>(row + ROW_CELLS, load<u32>(row + ROW_CELLS, CELL_KIND) | unlisted, CELL_KIND)
  }
  return copied <= MOST_COPIED
}

// @inline
function copyCell(to: usize, from: usize): void {
  const kind = load<u32>(from, CELL_KIND)
  if (kind == ABSENT) return
  v128.store(to, v128.load(from))
  v128.store(to, v128.load(from, 16), 16)
  if (kind & ENCODED && (kind & TYPE) == STRING)
    copied += load<usize>(from, CELL_END) - load<usize>(from, CELL_START)
}
