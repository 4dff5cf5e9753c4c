/**
 * AssemblyScript for `../rendering.ts`: writes stored values as text, and joins those cells into rows.
 *
 * A column's cells lie one behind another, and `bounds` holds the address of each and then of their end. Everything
 * is copied 16 bytes at a time, so the caller leaves slack behind whatever is read or written.
 */
import { writeDate, writeDecimal, writeDouble, writeMoment } from './numbers'
import { writeDelimitedText, writeJsonText } from './texts'

const QUOTE: u8 = 0x22

/** What precedes each cell in its row. */
let prefix: usize = 0
let prefixLength: usize = 0
/** 0 for JSON. */
let delimiter: u8 = 0

export function firstFree(): usize {
  return __heap_base
}

export function beginColumn(address: usize, length: usize, between: u8): void {
  prefix = address
  prefixLength = length
  delimiter = between
}

// @inline
function copy(to: usize, from: usize, length: usize): usize {
  v128.store(to, v128.load(from))
  v128.store(to, v128.load(from, 16), 16)
  for (let done: usize = 32; done < length; done += 16) v128.store(to + done, v128.load(from + done))
  return to + length
}

// @inline
function beginCell(bound: usize): usize {
  return copy(load<usize>(bound), prefix, prefixLength)
}

// @inline
function quoteInJson(at: usize): usize {
  store<u8>(at, QUOTE)
  return at + usize(delimiter === 0)
}

// @inline
function integerAt(values: usize, index: usize, isWide: bool): i64 {
  return isWide ? load<i64>(values + 8 * index) : i64(load<i32>(values + 4 * index))
}

export function decimalCells(bounds: usize, values: usize, count: usize, isWide: bool, scale: u32): void {
  for (let index: usize = 0; index < count; index++, bounds += 4)
    store<usize>(bounds, writeDecimal(beginCell(bounds), integerAt(values, index, isWide), scale), 4)
}

export function doubleCells(bounds: usize, values: usize, count: usize): void {
  for (let index: usize = 0; index < count; index++, bounds += 4)
    store<usize>(bounds, writeDouble(beginCell(bounds), load<f64>(values + 8 * index)), 4)
}

/** With a `perSecond` of 0 the values are days. */
export function momentCells(
  bounds: usize,
  values: usize,
  count: usize,
  isWide: bool,
  perSecond: u32,
  isUtc: bool,
): void {
  for (let index: usize = 0; index < count; index++, bounds += 4) {
    const at = quoteInJson(beginCell(bounds))
    const value = integerAt(values, index, isWide)
    const end = perSecond === 0 ? writeDate(at, value) : writeMoment(at, value, perSecond, isUtc)
    store<usize>(bounds, quoteInJson(end), 4)
  }
}

/** `starts` and `ends` hold offsets from `base`. */
export function textCells(bounds: usize, base: usize, starts: usize, ends: usize, count: usize): void {
  for (let index: usize = 0; index < count; index++, bounds += 4) {
    const at = beginCell(bounds)
    const from = base + load<usize>(starts + 4 * index)
    const end = base + load<usize>(ends + 4 * index)
    const next = delimiter === 0 ? writeJsonText(at, from, end) : writeDelimitedText(at, from, end, delimiter)
    store<usize>(bounds, next, 4)
  }
}

/**
 * Notes for each row where its cell's bounds lie, and gives the length of all those cells. The first cell is that for
 * null. Without `definitions` every row has a value, and without `indexes` the values are in order.
 */
export function pickCells(
  picks: usize,
  bounds: usize,
  definitions: usize,
  indexes: usize,
  count: usize,
): f64 {
  let size: u64 = 0
  let taken: usize = 0
  for (let row: usize = 0; row < count; row++) {
    const isPresent = definitions === 0 || load<u32>(definitions + 4 * row) !== 0
    const cell = 1 + (indexes === 0 ? taken : load<usize>(indexes + 4 * taken))
    const bound = bounds + select<usize>(4 * cell, 0, isPresent)
    taken += usize(isPresent)
    store<usize>(picks + 4 * row, bound)
    size += load<u32>(bound, 4) - load<u32>(bound)
  }
  return f64(size)
}

/** `picks` has `count` for each column in turn. */
export function joinRows(at: usize, picks: usize, columns: usize, count: usize): usize {
  const stride = 4 * count
  const picksEnd = picks + columns * stride
  const isJson = delimiter === 0
  for (let first = picks; first < picks + stride; first += 4) {
    for (let pick = first; pick < picksEnd; pick += stride) {
      const bound = load<usize>(pick)
      const from = load<usize>(bound)
      at = copy(at, from, load<usize>(bound, 4) - from)
    }
    store<u16>(at, isJson ? 0x0a7d : 0x0a)
    at += 1 + usize(isJson)
  }
  return at
}
