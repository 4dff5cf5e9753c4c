/** What one thread's instance remembers between calls. Memory is shared among threads; these globals are not. */
import {
  CELL_END,
  CELL_KIND,
  CELL_START,
  LINES,
  REACHED,
  ROW_COUNT,
  ROW_DROPPED,
  ROW_INDEX,
  ROW_LINE,
  ROW_NEXT,
  VALUE_COUNT,
} from '../abi'

export let arena: usize = 0
/** Line ends passed since the scan began. */
export let lines: u32 = 0
/** The row being filled. */
export let row: usize = 0
/** The end of that row. */
export let rowEnd: usize = 0

export function useArena(address: usize): void {
  arena = address
}

// @inline
export function setLines(count: u32): void {
  lines = count
}

// @inline
export function setRow(start: usize, end: usize): void {
  row = start
  rowEnd = end
}

/** A batch of rows ends at about this size, so that it is still in the nearest cache when it is used. */
export const BATCH_SIZE: usize = 24 << 10

/** Scanning functions give the position after a value and the value's kind as one integer, or this. */
export const REFUSED: u64 = 0

// @inline
export function scanned(end: usize, kind: u32): u64 {
  return ((kind as u64) << 32) | (end as u64)
}

// @inline
export function endOf(result: u64): usize {
  return result as usize
}

// @inline
export function kindOf(result: u64): u32 {
  return (result >> 32) as u32
}

// @inline
export function fillCell(cell: usize, start: usize, end: usize, kind: u32): void {
  store<usize>(cell, start, CELL_START)
  store<usize>(cell, end, CELL_END)
  store<u32>(cell, kind, CELL_KIND)
}

/** Fills a row's header, and gives the address of the next row. */
// @inline
export function closeRow(start: usize, end: usize, line: u32, index: u32): usize {
  store<usize>(start, end, ROW_NEXT)
  store<u32>(start, line, ROW_LINE)
  store<u32>(start, 0, ROW_DROPPED)
  store<u32>(start, index, ROW_INDEX)
  return end
}

export function closeBatch(reached: usize, lineCount: u32, rowCount: u32, valueCount: u32): void {
  store<usize>(arena + REACHED, reached)
  store<u32>(arena + LINES, lineCount)
  store<u32>(arena + ROW_COUNT, rowCount)
  store<u32>(arena + VALUE_COUNT, valueCount)
}
