/** Moving the cursor up and down. Near an edge of the records at hand, that brings the next ones. */
import { stretchIn, viewOf } from './content.ts'
import { seek } from './reaching.ts'
import { indexAtCursor, linesInSight, sightOf, withPane } from './scrolling.ts'
import type { Pane, Side, State } from './state.ts'

/** Far into a large file the next records take a while, so they are asked for this many rows ahead. */
const AHEAD = 150

function moveTo(state: State, side: Side, direction: number, change: Partial<Pane>): State {
  const moved = withPane({ ...state, follows: state.follows && direction > 0 }, side, change)
  if (moved.seeking || moved.follows || viewOf(state, side) === 'fields') return moved
  const { sheet, row, viewport } = sightOf(moved, side)
  const { start, more } = stretchIn(moved, side)
  const margin = Math.max(viewport.height, Math.min(AHEAD, start))
  const nearsEdge = direction > 0 ? more && row + margin >= sheet.length : start > 0 && row < margin
  return nearsEdge && sheet.length > 0
    ? seek(moved, side, { kind: 'index', index: indexAtCursor(moved, side) }, true)
    : moved
}

export function moveBy(state: State, side: Side, rows: number): State {
  return moveTo(state, side, rows, { row: sightOf(state, side).row + rows })
}

/** Moves what is in sight, and the cursor with it. */
export function scrollBy(state: State, side: Side, rows: number): State {
  const { row, top } = sightOf(state, side)
  return moveTo(state, side, rows, { row: row + rows, top: Math.max(0, top + rows) })
}

export function scrollPage(state: State, side: Side, direction: 1 | -1): State {
  const rows = new Set(linesInSight(sightOf(state, side)).map(({ row }) => row)).size
  return scrollBy(state, side, direction * Math.max(1, rows - 1))
}
