/** Looks for a short text in a cell, by its first and its last byte at sixteen places at once. */
import { CELL_END, CELL_KIND, CELL_START, LOOSE, STRING, TYPE, WIDE } from '../abi'

/**
 * True only if the cell is a string that surely lacks the needle, which holds nothing that JSON must escape. `fold`
 * is the bit that is set in every byte before it is compared, or 0. Beyond ASCII, case takes more than that.
 */
export function lacks(cell: usize, needle: usize, length: usize, fold: u32): bool {
  const kind = load<u32>(cell, CELL_KIND)
  if ((kind & TYPE) != STRING || kind & (fold ? LOOSE | WIDE : LOOSE)) return false
  const lastStart = load<usize>(cell, CELL_END) - length
  const folds = i8x16.splat(fold as i8)
  const first = v128.load8_splat(needle)
  const last = v128.load8_splat(needle + length - 1)
  for (let at = load<usize>(cell, CELL_START); at <= lastStart; at += 16) {
    const starts = i8x16.eq(v128.or(v128.load(at), folds), first)
    const ends = i8x16.eq(v128.or(v128.load(at + length - 1), folds), last)
    for (let found = i8x16.bitmask(v128.and(starts, ends)); found; found &= found - 1) {
      const start = at + ctz(found)
      if (start > lastStart) return true
      const same = i8x16.bitmask(i8x16.eq(v128.or(v128.load(start), folds), v128.load(needle)))
      if ((ctz(~same) as usize) >= length) return false
    }
  }
  return true
}
