import { messageOf } from '../../engine/system/errors.ts'
import { plural } from '../model/wording.ts'
import { ALL_OPEN, withFold } from '../sheets/folds.ts'
import { findMatch, patternOf, type Match } from '../sheets/search.ts'
import { strideOf } from '../sheets/text.ts'
import type { TreeNode } from '../sheets/tree.ts'
import { textWidth } from '../terminal/line.ts'
import { recordsIn, treeIn, viewOf } from './content.ts'
import { nodeAtCursor, withFolds } from './folding.ts'
import { askForMore, sightOf, withPane } from './scrolling.ts'
import { complain, say, type Action, type State } from './state.ts'

export function startSearch(state: State, text: string): State {
  try {
    patternOf(text)
  } catch (error) {
    return complain(state, messageOf(error).replace(/^.*: /s, 'Not a regular expression: '))
  }
  const started = { ...state, dialog: undefined, search: text === '' ? undefined : text }
  return text === '' ? started : search(started, 1, true)
}

export const searchAgain =
  (direction: 1 | -1): Action =>
  (state) =>
    state.search === undefined
      ? say(state, 'Nothing has been searched for. / starts a search')
      : search(state, direction, false)

function search(state: State, direction: 1 | -1, fromHere: boolean): State {
  const { focus } = state
  const sight = sightOf(state, focus)
  // A tree is searched as if nothing were folded.
  const node = nodeAtCursor(state)
  const tree = node && treeIn(state, focus, ALL_OPEN)
  const row = tree ? tree.nodes.findIndex(({ id }) => id === node.id) : sight.row
  const column = (viewOf(state, focus) === 'table' ? sight.viewport.column : 0) - Number(fromHere)
  const match =
    sight.sheet.length === 0
      ? undefined
      : findMatch(tree ?? sight.sheet, patternOf(state.search!), { row, column }, direction)

  if (match === 'tooSlow') return complain({ ...state, search: undefined }, 'That pattern takes too long')
  const wentRound =
    !match || (direction > 0 && (match.row < row || (match.row === row && match.column <= column)))
  const further = wentRound ? askForMore(state, focus) : state
  if (further.limit > state.limit)
    return say(
      further,
      `No further match in ${plural(recordsIn(state, focus).samples.length, 'record')}. n looks in more`,
    )
  if (!match) return say(state, `No match for /${state.search}/`)
  return tree ? reveal(state, tree.nodes[match.row]) : goTo(state, match)
}

function reveal(state: State, node: TreeNode): State {
  let { folds } = state.panes[state.focus]
  for (let above = node.parent; above; above = above.parent) folds = withFold(folds, above.id, true)
  return withFolds(state, folds, node)
}

function goTo(state: State, { row, column, offset }: Match): State {
  if (viewOf(state, state.focus) !== 'text') return withPane(state, state.focus, { row, column })
  const { sheet, viewport } = sightOf(state, state.focus)
  const strides = textWidth(sheet.textsAt(row)[0].slice(0, offset)) / strideOf(viewport)
  return withPane(state, state.focus, { row, column: Math.max(0, Math.round(strides) - 1) })
}
