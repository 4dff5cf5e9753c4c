/**
 * A pane holds only a stretch of its records. To go beyond that it asks the preview for the stretch around another
 * place, which then takes the place of this one. So any record can be reached, and memory stays flat.
 */
import type { Goal, Reached, Seek } from '../model/protocol.ts'
import { plural } from '../model/wording.ts'
import { sheetIn, stageShownIn, stretchIn, unitIn, viewOf } from './content.ts'
import { indexAtCursor, sightOf, withPane, withPaneAs } from './scrolling.ts'
import { complain, say, type Action, type Side, type State } from './state.ts'
import { summaryIn } from './summary.ts'

const FOLLOWING = -1

function seekFor(state: State, side: Side, serial: number, goal: Goal): Seek {
  return {
    serial,
    stageId: side === 'input' ? stageShownIn(state, side) : undefined,
    unit: unitIn(state, side),
    goal,
  }
}

/** What the preview is to look for, if anything. */
export function seekOf(state: State): Seek | undefined {
  const { focus, seeking, follows } = state
  if (seeking) return seeking.seek
  // A summary has no end to follow: it is made anew as the input grows.
  const hasEnd =
    follows && !obstacleIn(state, focus) && viewOf(state, focus) !== 'fields' && !summaryIn(state, focus)
  return hasEnd ? seekFor(state, focus, FOLLOWING, { kind: 'end', follows }) : undefined
}

/** Why the pane cannot go beyond the records at hand. */
export function obstacleIn({ trusted, preview }: State, side: Side): string | undefined {
  if (trusted) return 'Ctrl+G runs it again, for more records'
  return preview.problem && side === 'output' ? 'The stages must run first' : undefined
}

export function seek(state: State, side: Side, goal: Goal, staysPut = false): State {
  const obstacle = obstacleIn(state, side)
  if (obstacle) return say(state, obstacle)
  const seeks = state.seeks + 1
  return {
    ...state,
    seeks,
    follows: false,
    seeking: { seek: seekFor(state, side, seeks, goal), side, staysPut },
  }
}

/** Puts the cursor on the first row of a record that is at hand. */
export function atIndex(state: State, side: Side, index: number): State {
  const { sheet, viewport, top } = sightOf(state, side)
  const record = index - stretchIn(state, side).start
  const row = sheet.rowOf?.(record) ?? record
  const isInSight = row >= top && row < top + viewport.height
  return withPane(state, side, {
    row,
    top: isInSight ? top : Math.max(0, row - Math.floor(viewport.height / 3)),
  })
}

export function goToIndex(state: State, index: number): State {
  const { start, samples, more } = stretchIn(state, state.focus)
  const stopped = { ...state, seeking: undefined, follows: false }
  if (index < start || (index >= start + samples.length && more))
    return seek(stopped, state.focus, { kind: 'index', index })
  const last = start + samples.length - 1
  return noting(atIndex(stopped, state.focus, Math.min(index, last)), index, last)
}

function noting(state: State, wanted: number, reached: number): State {
  return wanted > reached
    ? say(state, `That is beyond the end, after ${plural(reached + 1, 'record')}`)
    : state
}

export const goToStart: Action = (state) =>
  withPane({ ...state, seeking: undefined, follows: false }, state.focus, {
    stretch: undefined,
    row: 0,
    top: 0,
  })

export const goToEnd: Action = (state) => {
  const { focus } = state
  const isAtHand = viewOf(state, focus) === 'fields' || !stretchIn(state, focus).more
  const moved = withPane({ ...state, seeking: undefined }, focus, { row: Infinity })
  return isAtHand || state.follows
    ? moved
    : seek(obstacleIn(state, focus) ? moved : state, focus, { kind: 'end' })
}

export const toggleFollowing: Action = (state) => {
  if (state.follows) return say({ ...state, follows: false }, 'No longer following')
  const obstacle = obstacleIn(state, state.focus)
  return obstacle ? say(state, obstacle) : { ...state, seeking: undefined, follows: true }
}

/** The input has changed, so no stretch of it can be trusted. */
export function refreshed(state: State): State {
  const { focus, panes } = state
  const other = focus === 'input' ? 'output' : 'input'
  const dropped = panes[other].stretch
    ? withPaneAs(state, other, { stretch: undefined, row: 0, top: 0 })
    : state
  if (!panes[focus].stretch || seekOf(state)) return dropped
  return seek(dropped, focus, { kind: 'index', index: indexAtCursor(state, focus) }, true)
}

/** A match is left to the search, which knows where in its record it lies. */
export function withReached(before: State, { serial, place, failure }: Reached): State {
  const asked = seekOf(before)
  if (asked?.serial !== serial) return before
  const { side = before.focus, staysPut = false } = before.seeking ?? {}
  const state = { ...before, seeking: undefined }
  const { goal } = asked
  if (failure) return complain({ ...state, follows: false }, failure)
  if (!place) return goal.kind === 'match' ? state : withPaneAs(state, side, { stretch: undefined })
  if (place.stretch.unit !== unitIn(state, side)) return state
  const moved = withPaneAs(state, side, { stretch: place.stretch })
  if (goal.kind === 'end') return withPane(moved, side, { row: Infinity })
  if (staysPut) return inSamePlace(state, moved, side, goal.kind === 'index' && goal.index > place.index)
  const arrived = atIndex(withPaneAs(moved, side, { row: 0, top: 0 }), side, place.index)
  return goal.kind === 'index' ? noting(arrived, goal.index, place.index) : arrived
}

/** The cursor may have moved on meanwhile. Unless it has left the new stretch, nothing on the screen moves. */
function inSamePlace(before: State, after: State, side: Side, hasShrunk: boolean): State {
  const index = indexAtCursor(before, side)
  const [old, now] = [before, after].map((state) => {
    const record = index - stretchIn(state, side).start
    const isThere = record >= 0 && record < stretchIn(state, side).samples.length
    return isThere ? (sheetIn(state, side).rowOf?.(record) ?? record) : undefined
  })
  if (old === undefined || now === undefined)
    return hasShrunk ? withPane(after, side, { row: Infinity }) : before
  const { row, top } = sightOf(before, side)
  return withPane(after, side, { row: row + now - old, top: Math.max(0, top + now - old) })
}
