/**
 * Reads short decimal numbers without a branch on their length or sign, which no processor can predict. One shuffle
 * drops the point and moves the digits to the vector's end. Neighbours are then multiplied together:
 *
 *     -31.25      0 0 0 0 0 0 0 0 0 0 0 0 3 1 2 5      … 31 25      … 3125      -3125 / 100
 */
import { CELL_END, CELL_KIND, CELL_NUMBER, CELL_START, ODD_NUMBER, ROWS_AREA, ROW_NEXT, TYPE } from '../abi'
import { MINUS, byteAt } from './characters'
import { arena } from './state'
import { DOTS, EXACT_DIGITS, NINES, PLACES, POSITIONS, POWERS_OF_TEN, ZEROS, outside } from './vectors'

const UPPER_HALF_OF_NAN: u32 = 0x7ff80000

/** Gives the cell at this offset of each row its `CELL_NUMBER`: NaN unless it is plain digits, as text or as a number. */
export function readNumbers(rowsEnd: usize, offset: usize): void {
  for (let row = arena + ROWS_AREA; row < rowsEnd; row = load<usize>(row, ROW_NEXT)) {
    const cell = row + offset
    const isScalar = (load<u32>(cell, CELL_KIND) & TYPE) - 1 < (ODD_NUMBER as u32)
    if (!isScalar || !readNumber(cell)) store<u32>(cell, UPPER_HALF_OF_NAN, CELL_NUMBER + 4)
  }
}

// @inline
function readNumber(cell: usize): bool {
  const sign = (byteAt(load<usize>(cell, CELL_START)) == MINUS) as u32
  const start = load<usize>(cell, CELL_START) + sign
  const length = (load<usize>(cell, CELL_END) - start) as u32
  if (length - 1 >= (EXACT_DIGITS as u32)) return false

  const bytes = v128.load(start)
  const inside = (1 << length) - 1
  const others = i8x16.bitmask(outside(bytes, ZEROS, NINES)) & inside
  // A point needs a digit on each side.
  const points = i8x16.bitmask(i8x16.eq(bytes, v128.load(DOTS))) & (inside >> 1) & ~1
  if ((others ^ points) | (points & (points - 1))) return false

  const point = 31 - clz(points)
  // A position before the start is negative, for which the shuffle gives 0.
  let from = i8x16.add(v128.load(POSITIONS), i8x16.splat((length - 16) as i8))
  from = i8x16.add(from, i8x16.le_s(from, i8x16.splat(point as i8)))
  const digits = i8x16.swizzle(i8x16.sub(bytes, v128.load(ZEROS)), from)
  const pairs = i16x8.shr_u(i16x8.mul(digits, v128.load(PLACES)), 8)
  const fours = i32x4.dot_i16x8_s(pairs, v128.load(PLACES + 16))
  const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), v128.load(PLACES + 32))
  const whole = (i32x4.extract_lane(eights, 0) as i64) * 100_000_000 + i32x4.extract_lane(eights, 1)

  // Up to fifteen digits and a power of ten are both exact, so one division rounds rightly.
  const decimals = (length - 1 - point) & ~(point >> 31)
  const size = (whole as f64) / load<f64>(POWERS_OF_TEN + (decimals << 3))
  store<u64>(cell, reinterpret<u64>(size) | ((sign as u64) << 63), CELL_NUMBER)
  return true
}
