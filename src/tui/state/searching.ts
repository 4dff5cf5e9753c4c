/** A search looks at the records at hand first, and leaves the rest to the preview. */
import { messageOf } from '../../engine/system/errors.ts'
import type { MatchGoal, Reached, Searched } from '../model/protocol.ts'
import { plural } from '../model/wording.ts'
import { ALL_OPEN, withFold } from '../sheets/folds.ts'
import { findMatch, patternOf, TOO_SLOW, type Place } from '../sheets/search.ts'
import type { Sheet } from '../sheets/sheet.ts'
import { strideOf } from '../sheets/text.ts'
import { isTree, type TreeNode } from '../sheets/tree.ts'
import { textWidth } from '../terminal/line.ts'
import { sheetIn, stretchIn, treeIn, viewOf } from './content.ts'
import { nodeAtCursor, withFolds } from './folding.ts'
import { obstacleIn, seek } from './reaching.ts'
import { sightOf, withPane } from './scrolling.ts'
import { complain, say, type Action, type State, type View } from './state.ts'

const SEARCHED: Readonly<Record<View, Searched>> = {
  table: 'values',
  tree: 'nodes',
  text: 'lines',
  fields: 'lines',
}

export const NOT_SEARCHED = 'Nothing has been searched for. / starts a search'

/** `find` goes to the first match, by default in the pane. */
export function startSearch(state: State, text: string, find: Action = (now) => search(now, 1, true)): State {
  try {
    patternOf(text)
  } catch (error) {
    return complain(state, messageOf(error).replace(/^.*: /s, 'Not a regular expression: '))
  }
  const started = { ...state, dialog: undefined, search: text === '' ? undefined : text }
  return text === '' ? started : find(started)
}

export const searchAgain =
  (direction: 1 | -1): Action =>
  (state) =>
    state.search === undefined ? say(state, NOT_SEARCHED) : search(state, direction, false)

export function noMatch({ search: text }: State): string {
  return `No match for /${text}/`
}

export function tooSlow(state: State): State {
  return complain({ ...state, search: undefined }, TOO_SLOW)
}

/** A tree is searched as if nothing were folded. */
function searchedSheet(state: State): Sheet {
  return viewOf(state, state.focus) === 'tree'
    ? treeIn(state, state.focus, ALL_OPEN)
    : sheetIn(state, state.focus)
}

function search(before: State, direction: 1 | -1, fromHere: boolean): State {
  const state = { ...before, seeking: undefined, follows: false }
  const { focus } = state
  const [view, sheet, sight] = [viewOf(state, focus), searchedSheet(state), sightOf(state, focus)]
  const id = nodeAtCursor(state)?.id
  const row = isTree(sheet) ? sheet.nodes.findIndex((node) => node.id === id) : sight.row
  const column = (view === 'table' ? sight.viewport.column : 0) - Number(fromHere)
  const near = goToMatch(state, { row, column }, direction)
  if (near) return near

  const { start, samples, more } = stretchIn(state, focus)
  const isAll = view === 'fields' || (start === 0 && !more && !samples.some(({ clipped }) => clipped))
  const obstacle = obstacleIn(state, focus)
  if (!isAll && !obstacle) {
    const from = direction > 0 ? start + samples.length : start
    return seek(state, focus, {
      kind: 'match',
      pattern: state.search!,
      searched: SEARCHED[view],
      from,
      direction,
    })
  }
  const round = goToMatch(state, edgeOf(direction > 0 ? 0 : sheet.length - 1, direction), direction)
  if (round) return wentRound(round, direction)
  return isAll
    ? inTitles(state)
    : say(state, `Not in the ${plural(samples.length, 'record')} at hand. ${obstacle}`)
}

/** The place just outside a row, from which a search enters it. */
function edgeOf(row: number, direction: 1 | -1): Place {
  return { row, column: -direction * Infinity }
}

function wentRound(state: State, direction: 1 | -1): State {
  return state.message ? state : say(state, `Went on from the ${direction > 0 ? 'start' : 'end'}`)
}

/** The preview has found the record, and the cursor is on it. */
export function landOnMatch(
  state: State,
  { from, direction }: MatchGoal,
  { place, isWhole }: Reached,
): State {
  if (!place) return isWhole ? inTitles(state) : say(state, 'Not in what has come so far')
  const sheet = searchedSheet(state)
  const record = place.index - place.stretch.start
  if (
    place.stretch.samples[record].clipped &&
    !goToMatch(state, edgeOf(sheet.rowOf?.(record) ?? record, 1), 1)
  )
    return say(state, 'It is in this record, beyond the part that is shown')
  const next = sheet.rowOf?.(record + 1) ?? record + 1
  const row = direction > 0 ? (sheet.rowOf?.(record) ?? record) : (next < 0 ? sheet.length : next) - 1
  const landed = goToMatch(state, edgeOf(row, direction), direction) ?? state
  return place.index < from === direction > 0 ? wentRound(landed, direction) : landed
}

/** No value matches, but a column's name may. */
function inTitles(state: State): State {
  const { sheet, row, viewport } = sightOf(state, state.focus)
  const length = sheet.columnOf && sheet.length > 0 ? sheet.columnsAt(row, viewport) : 0
  const titles: Sheet = {
    ...sheet,
    length,
    matchesAt: undefined,
    textAt: (at) => sheet.targetAt!(row, at)!.path.join('.'),
  }
  const match = findMatch(titles, patternOf(state.search!), edgeOf(0, 1), 1)
  if (match === 'tooSlow') return tooSlow(state)
  if (!match) return say(state, noMatch(state) + (sheet.columnOf ? ' among the values' : ''))
  return say(withPane(state, state.focus, { column: match.row }), 'Only the name of this column matches')
}

function goToMatch(state: State, from: Place, direction: 1 | -1): State | undefined {
  const sheet = searchedSheet(state)
  const pattern = patternOf(state.search!)
  const match = findMatch(sheet, pattern, from, direction)
  if (match === 'tooSlow') return tooSlow(state)
  if (!match) return undefined
  const { row, column } = match
  if (isTree(sheet)) return reveal(state, sheet.nodes[row])
  if (viewOf(state, state.focus) !== 'text') return withPane(state, state.focus, { row, column })
  const text = sheet.textAt!(row)
  const strides =
    textWidth(text.slice(0, text.search(pattern))) / strideOf(sightOf(state, state.focus).viewport)
  return withPane(state, state.focus, { row, column: Math.max(0, Math.round(strides) - 1) })
}

function reveal(state: State, node: TreeNode): State {
  let { folds } = state.panes[state.focus]
  for (let above = node.parent; above; above = above.parent) folds = withFold(folds, above.id, true)
  return withFolds(state, folds, node)
}
