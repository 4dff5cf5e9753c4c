import type { ReactElement } from 'react'
import { clamp } from '../model/clamp.ts'
import { completionOf } from '../state/completing.ts'
import { stageEntry } from '../state/editing.ts'
import { FOOTER_ROWS, TOP_BAR_ROWS } from '../state/layout.ts'
import { slotLabels } from '../state/slots.ts'
import { stageRows } from '../state/stage-rows.ts'
import type { State } from '../state/state.ts'
import { widthOf } from '../terminal/line.ts'
import { cursorIn } from '../views/entry.ts'
import { framed, listOf } from '../views/lists.ts'
import { stageColumns } from '../views/stages.ts'
import { Lines } from './Lines.tsx'

/** The open list, under what it belongs to. */
export function Popup({ state }: { state: State }): ReactElement | null {
  const list = listOf(state)
  if (!list) return null
  const { dialog, draft, size } = state
  const room = size.rows - FOOTER_ROWS
  const under =
    TOP_BAR_ROWS + (dialog ? 0 : stageRows(state).findIndex(({ index }) => index === draft.selected) + 1)
  const lines = framed(list, { width: size.columns, height: room - under })
  const row = dialog?.kind === 'choice' ? rowBeside(dialog.at?.row ?? room, lines.length, room) : under
  const column = clamp(anchorOf(state) - 2, 0, size.columns - widthOf(lines[0]))
  return <Lines lines={lines} placing="floating" position="absolute" marginTop={row} marginLeft={column} />
}

/** Below a row if there is room, or else above it, or else over it. */
function rowBeside(row: number, height: number, room: number): number {
  return row + height < room ? row + 1 : row - height >= TOP_BAR_ROWS ? row - height : room - height
}

function anchorOf(state: State): number {
  const { dialog } = state
  if (dialog && 'slot' in dialog)
    return slotLabels(state).find(({ slot }) => slot === dialog.slot)?.column ?? 0
  if (dialog) return dialog.kind === 'choice' && dialog.at ? dialog.at.column + 1 : 0
  const { label, text } = stageColumns(state)
  return label + cursorIn(stageEntry(state), text).cell - completionOf(state)!.replaces
}
