import { ALL_CLOSED, ALL_OPEN, withFold, withFoldBelow, type Folds } from '../sheets/folds.ts'
import { isTree, type TreeNode } from '../sheets/tree.ts'
import { treeIn, viewOf } from './content.ts'
import { moveBy } from './moving.ts'
import { sightOf, withPane } from './scrolling.ts'
import { say, type Action, type State } from './state.ts'

export function nodeAtCursor(state: State): TreeNode | undefined {
  const { sheet, row } = sightOf(state, state.focus)
  return isTree(sheet) ? sheet.nodes[row] : undefined
}

/** Puts the cursor on `node`, or on the nearest node above it that the folds leave in sight. */
export function withFolds(state: State, folds: Folds, node: TreeNode): State {
  const { focus, panes } = state
  const folded = { ...state, panes: { ...panes, [focus]: { ...panes[focus], folds } } }
  const row = treeIn(folded, focus, folds).nodes.findLastIndex(({ id }) => node.id.startsWith(id))
  return withPane(folded, focus, { row })
}

function inTree(act: (state: State, node: TreeNode, folds: Folds) => State): Action {
  return (state) => {
    const node = nodeAtCursor(state)
    if (node) return act(state, node, state.panes[state.focus].folds)
    return viewOf(state, state.focus) === 'tree'
      ? state
      : say(state, 'Only the tree folds. v changes the view')
  }
}

export const toggleFold = inTree((state, node, folds) =>
  node.open === undefined ? state : withFolds(state, withFold(folds, node.id, !node.open), node),
)

export const foldBelow = (open: boolean): Action =>
  inTree((state, node, folds) => {
    const top = (node.open === undefined && node.parent) || node
    return withFolds(state, withFoldBelow(folds, top.id, open), node)
  })

export const foldEverything = (open: boolean): Action =>
  inTree((state, node) => withFolds(state, open ? ALL_OPEN : ALL_CLOSED, node))

/** In a tree: folds, or goes to the parent. Elsewhere: a column to the left. */
export const goLeft: Action = (state) => {
  const { focus, panes } = state
  const node = nodeAtCursor(state)
  if (!node) return withPane(state, focus, { column: Math.max(0, sightOf(state, focus).viewport.column - 1) })
  return node.open ? toggleFold(state) : withFolds(state, panes[focus].folds, node.parent ?? node)
}

/** In a tree: unfolds, or goes on down. Elsewhere: a column to the right. */
export const goRight: Action = (state) => {
  const node = nodeAtCursor(state)
  if (node) return node.open === false ? toggleFold(state) : moveBy(state, state.focus, 1)
  const { sheet, viewport, top } = sightOf(state, state.focus)
  const rows = Array.from(
    { length: Math.min(viewport.height, sheet.length - top) },
    (_, index) => top + index,
  )
  const hasMore = rows.some((row) => sheet.columnsAt(row, viewport) > viewport.column + 1)
  return hasMore ? withPane(state, state.focus, { column: viewport.column + 1 }) : state
}
