import type { MouseInput } from '../terminal/keys.ts'
import { pressInDialog } from './dialogs.ts'
import { nodeAtCursor, toggleFold } from './folding.ts'
import { bodyArea, contains, inside, paneArea, TOP_BAR_ROWS } from './layout.ts'
import { openMenu } from './menus.ts'
import { scrollBy } from './moving.ts'
import { linesInSight, sightOf, withPane } from './scrolling.ts'
import { slotAt } from './slots.ts'
import { stageRows } from './stage-rows.ts'
import { selectStage, startEditing } from './stages.ts'
import type { Side, State } from './state.ts'
import { scrollViewer } from './viewer.ts'

const WHEEL_ROWS = 3

export function useMouse(state: State, mouse: MouseInput): State {
  const { action, column, row } = mouse
  if (state.dialog?.kind === 'writing') return state
  if (state.dialog) {
    const key = { click: 'escape', wheelUp: 'up', wheelDown: 'down' }[action]
    return pressInDialog(state, state.dialog, key) ?? state
  }
  if (state.viewer)
    return action === 'click' ? state : scrollViewer(state, action === 'wheelUp' ? -WHEEL_ROWS : WHEEL_ROWS)
  const side = (['input', 'output'] as const).find((each) => contains(paneArea(state, each), mouse))
  if (action !== 'click')
    return scrollBy(state, side ?? state.focus, action === 'wheelUp' ? -WHEEL_ROWS : WHEEL_ROWS)
  if (side) return clickInPane({ ...state, mode: 'browse', focus: side }, side, mouse)
  if (row >= bodyArea(state).row) return state
  if (row >= TOP_BAR_ROWS) return startEditing(selectStage(state, stageRows(state)[row - TOP_BAR_ROWS].index))
  const slot = slotAt(state, column)
  return slot ? openMenu(slot)(state) : state
}

function clickInPane(state: State, side: Side, mouse: MouseInput): State {
  const sight = sightOf(state, side)
  const area = inside(paneArea(state, side))
  const clicked = linesInSight(sight)[mouse.row - area.row - (sight.header ? 1 : 0)]
  if (!clicked) return state
  const column = sight.sheet.columnAt?.(mouse.column - area.column, sight.viewport) ?? sight.viewport.column
  const moved = withPane(state, side, { row: clicked.row, top: sight.top, column })
  return nodeAtCursor(moved) ? toggleFold(moved) : moved
}
