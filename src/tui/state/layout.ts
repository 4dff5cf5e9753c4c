/** Where each part of the screen lies. Scrolling and the mouse need this as much as drawing does. */
import type { Point } from '../terminal/screen.ts'
import { stageRows } from './stage-rows.ts'
import { isBlank } from './stages.ts'
import type { Side, State } from './state.ts'
import { summaryIn } from './summary.ts'

const SMALLEST = { columns: 40, rows: 10 }
export const TOP_BAR_ROWS = 1
export const FOOTER_ROWS = 3
/** A border and a space on each side of a pane's lines. */
const PANE_INSET = 2
/** In a narrow window the input gives way to a chart, which needs room for a label, a number and a bar. */
const NARROWEST = { chart: 40, input: 20 }

export interface Area extends Point {
  readonly width: number
  readonly height: number
}

export function isTooSmall({ size }: State): boolean {
  return size.columns < SMALLEST.columns || size.rows < SMALLEST.rows
}

/** All that lies between the stages and the footer. */
export function bodyArea(state: State): Area {
  const row = TOP_BAR_ROWS + stageRows(state).length
  const { columns, rows } = state.size
  return {
    column: 0,
    row,
    width: Math.max(columns, SMALLEST.columns),
    height: Math.max(4, rows - row - FOOTER_ROWS),
  }
}

/** There are two panes only if a stage lies between them, since otherwise one would repeat the other. */
export function isSplit({ draft, inputHidden }: State): boolean {
  return !inputHidden && !draft.stages.slice(draft.selected).every(isBlank)
}

/** A pane that is not shown has no width. */
export function paneArea(state: State, side: Side): Area {
  const body = bodyArea(state)
  const inputWidth = isSplit(state) ? splitAt(state, body.width) : state.focus === 'input' ? body.width : 0
  if (side === 'input') return { ...body, width: inputWidth }
  return { ...body, column: inputWidth, width: body.width - inputWidth }
}

function splitAt(state: State, width: number): number {
  const half = width >> 1
  const isCramped = half < NARROWEST.chart && summaryIn(state, 'output') !== undefined
  return isCramped ? Math.max(NARROWEST.input, width - NARROWEST.chart) : half
}

export function viewerArea(state: State): Area {
  const { row, width, height } = bodyArea(state)
  return { column: 0, row: 0, width, height: row + height }
}

export function inside({ column, row, width, height }: Area): Area {
  return { column: column + PANE_INSET, row: row + 1, width: width - 2 * PANE_INSET, height: height - 2 }
}

export function contains(area: Area, { column, row }: Point): boolean {
  return (
    column >= area.column &&
    column < area.column + area.width &&
    row >= area.row &&
    row < area.row + area.height
  )
}
