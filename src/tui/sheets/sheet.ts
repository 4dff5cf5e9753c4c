/** What every view gives a pane: rows that can be drawn, searched and pointed at. */
import type { Path } from '../model/path.ts'
import { clip, slice, wrap, type Line } from '../terminal/line.ts'
import type { Found } from './values.ts'

export interface Viewport {
  readonly width: number
  readonly height: number
  readonly wraps: boolean
  /** How far right the user has gone, in the sheet's own columns. */
  readonly column: number
}

/** What the cursor is on. */
export interface Target {
  readonly path: Path
  readonly found?: Found
  /** For the status line, in the place of the value. */
  readonly caption?: string
}

export interface Sheet {
  readonly length: number
  /** How many places the cursor has in a row. It need not count further than one past the viewport's. */
  columnsAt(row: number, viewport: Viewport): number
  /** Stays above the rows. */
  header?(viewport: Viewport): Line | undefined
  linesAt(row: number, viewport: Viewport): readonly Line[]
  /** Given if a row may take several lines without being wrapped. */
  heightAt?(row: number, viewport: Viewport): number
  /** The cells that the cursor covers, if not the whole row. */
  cursorRange?(viewport: Viewport): readonly [number, number]
  /** The column that a click on this cell means. */
  columnAt?(cell: number, viewport: Viewport): number | undefined
  /** The column that holds this field. */
  columnOf?(path: Path): number | undefined
  /** The row as plain text, if it has no columns. */
  textAt?(row: number): string
  /** The columns in which a search finds something. Without this, it looks at the row's text. */
  matchesAt?(row: number, pattern: RegExp): readonly number[]
  /** Between a row and the position of its record among the sheet's, where those differ. */
  recordAt?(row: number): number
  rowOf?(record: number): number
  targetAt?(row: number, column: number): Target | undefined
}

/** Fits one long line into the viewport, from the cell `from` on. */
export function layOut(line: Line, viewport: Viewport, from = 0): readonly Line[] {
  const { width, height, wraps } = viewport
  if (wraps) return wrap(slice(line, from, from + width * height), width, height)
  return [clip(slice(line, from, from + width + 2), width)]
}
