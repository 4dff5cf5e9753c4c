/** The cursor in a pane, and the rows in sight around it. */
import { clamp } from '../model/clamp.ts'
import type { Sheet, Target, Viewport } from '../sheets/sheet.ts'
import type { Line } from '../terminal/line.ts'
import type { Point } from '../terminal/screen.ts'
import { sheetIn, stretchIn, viewOf } from './content.ts'
import { inside, paneArea } from './layout.ts'
import type { Pane, Side, State } from './state.ts'

/** A pane as it stands on the screen, whatever has happened to its size or its records since it last moved. */
export interface Sight {
  readonly sheet: Sheet
  readonly viewport: Viewport
  readonly header: Line | undefined
  readonly row: number
  readonly top: number
}

export function sightOf(state: State, side: Side): Sight {
  const pane = state.panes[side]
  const sheet = sheetIn(state, side)
  const { width, height } = inside(paneArea(state, side))
  const whole = { width: Math.max(8, width), height, wraps: state.wraps, column: 0 }
  if (sheet.length === 0) return { sheet, viewport: whole, header: undefined, row: 0, top: 0 }

  const row = clamp(pane.row, 0, sheet.length - 1)
  const column = (pane.field && sheet.columnOf?.(pane.field)) ?? pane.column
  const viewport = {
    ...whole,
    height: sheet.header?.(whole) ? height - 1 : height,
    // Text stays where it was scrolled to, also over a short line.
    column: viewOf(state, side) === 'text' ? column : Math.min(column, sheet.columnsAt(row, whole) - 1),
  }
  const lowestTop = topWhenLast(sheet, viewport, sheet.length - 1)
  const top = clamp(Math.min(pane.top, lowestTop), topWhenLast(sheet, viewport, row), row)
  return { sheet, viewport, header: sheet.header?.(viewport), row, top }
}

/** The first row in sight when `last` is at the bottom. */
function topWhenLast(sheet: Sheet, viewport: Viewport, last: number): number {
  const heightOf = (row: number): number =>
    sheet.heightAt?.(row, viewport) ?? (viewport.wraps ? sheet.linesAt(row, viewport).length : 1)
  let top = last
  let room = viewport.height - heightOf(top)
  while (top > 0 && heightOf(top - 1) <= room) room -= heightOf(--top)
  return top
}

/** Each line in sight, with the row that it belongs to. */
export function linesInSight({ sheet, viewport, top }: Sight): { row: number; line: Line }[] {
  const lines: { row: number; line: Line }[] = []
  for (let row = top; row < sheet.length && lines.length < viewport.height; row++)
    lines.push(...sheet.linesAt(row, viewport).map((line) => ({ row, line })))
  return lines.slice(0, viewport.height)
}

export function targetOf(state: State): Target | undefined {
  const { sheet, row, viewport } = sightOf(state, state.focus)
  return sheet.length > 0 ? sheet.targetAt?.(row, viewport.column) : undefined
}

/** The position of the cursor's record, or line, among all that the pane can reach. */
export function indexAtCursor(state: State, side: Side): number {
  const { sheet, row } = sightOf(state, side)
  return stretchIn(state, side).start + (sheet.length > 0 ? (sheet.recordAt?.(row) ?? row) : 0)
}

/** Where the cursor is on the screen. */
export function cursorPoint(state: State): Point {
  const sight = sightOf(state, state.focus)
  const { column, row } = inside(paneArea(state, state.focus))
  const [from] = (sight.sheet.length > 0 && sight.sheet.cursorRange?.(sight.viewport)) || [0]
  const line = linesInSight(sight).findIndex((each) => each.row === sight.row)
  return { column: column + from, row: row + line + (sight.header ? 1 : 0) }
}

/** Only stores the change. */
export function withPaneAs(state: State, side: Side, change: Partial<Pane>): State {
  return { ...state, panes: { ...state.panes, [side]: { ...state.panes[side], ...change } } }
}

/** Makes the change, and keeps the cursor on the sheet and in sight. */
export function withPane(state: State, side: Side, change: Partial<Pane>): State {
  const changed = withPaneAs(state, side, 'column' in change ? { field: undefined, ...change } : change)
  const { sheet, row, top, viewport } = sightOf(changed, side)
  const field = sheet.length > 0 && sheet.columnOf ? sheet.targetAt?.(row, viewport.column)?.path : undefined
  return withPaneAs(changed, side, { row, top, column: viewport.column, field })
}
