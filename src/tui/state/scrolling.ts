/** The cursor in a pane, and the rows in sight around it. */
import { clamp } from '../model/clamp.ts'
import type { Sheet, Target, Viewport } from '../sheets/sheet.ts'
import type { Line } from '../terminal/line.ts'
import { recordsIn, sheetIn, viewOf } from './content.ts'
import { inside, paneArea } from './layout.ts'
import { say, type Pane, type Side, type State } from './state.ts'

const MOST_PREVIEWED = 100_000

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
  const viewport = {
    ...whole,
    height: sheet.header?.(whole) ? height - 1 : height,
    // Text stays where it was scrolled to, also over a short line.
    column:
      viewOf(state, side) === 'text' ? pane.column : Math.min(pane.column, sheet.columnsAt(row, whole) - 1),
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

export function withPane(state: State, side: Side, change: Partial<Pane>): State {
  const changed = { ...state, panes: { ...state.panes, [side]: { ...state.panes[side], ...change } } }
  const { row, top, viewport } = sightOf(changed, side)
  const pane = { ...changed.panes[side], row, top, column: viewport.column }
  return { ...changed, panes: { ...state.panes, [side]: pane } }
}

/** Moves the cursor, and asks for more records when it nears the end. */
export function moveTo(state: State, side: Side, change: Partial<Pane>): State {
  const moved = withPane(state, side, change)
  const { sheet, row, viewport } = sightOf(moved, side)
  const nearsEnd = row > state.panes[side].row || (change.row ?? 0) > row
  return nearsEnd && row + viewport.height >= sheet.length ? askForMore(moved, side) : moved
}

export function askForMore(state: State, side: Side): State {
  const { more, samples } = recordsIn(state, side)
  if (!more || viewOf(state, side) === 'fields' || samples.length >= MOST_PREVIEWED) return state
  // While the last request is still being answered, the samples are those of a lower limit.
  if (state.preview.activity && samples.length < state.limit) return state
  if (state.trusted) return say(state, 'Ctrl+G runs it again, for more records')
  return { ...state, limit: Math.min(MOST_PREVIEWED, state.limit * 2) }
}

export function moveBy(state: State, side: Side, rows: number): State {
  return moveTo(state, side, { row: sightOf(state, side).row + rows })
}

/** Moves what is in sight, and the cursor with it. */
export function scrollBy(state: State, side: Side, rows: number): State {
  const { row, top } = sightOf(state, side)
  return moveTo(state, side, { row: row + rows, top: Math.max(0, top + rows) })
}

export function scrollPage(state: State, side: Side, direction: 1 | -1): State {
  const rows = new Set(linesInSight(sightOf(state, side)).map(({ row }) => row)).size
  return scrollBy(state, side, direction * Math.max(1, rows - 1))
}
