/** The rows between the top bar and the panes: the stages in sight, and under each its warning. */
import { clamp } from '../model/clamp.ts'
import { paragraph, span, type Line } from '../terminal/line.ts'
import { THEME } from '../terminal/style.ts'
import type { State } from './state.ts'
import { warningsOf } from './warnings.ts'

/** `index` is that of the stage. A row with a `line` is part of the warning under it. */
export interface StageRow {
  readonly index: number
  readonly line?: Line
}

const MARK = '   ! '

// Every part of a frame asks, since all else lies below these rows.
const found = new WeakMap<State, StageRow[]>()

export function stageRows(state: State): StageRow[] {
  if (!found.has(state)) found.set(state, findRows(state))
  return found.get(state)!
}

function findRows(state: State): StageRow[] {
  const { stages, selected } = state.draft
  const { rows, columns } = state.size
  const count = Math.min(stages.length, Math.max(2, Math.floor(rows / 5)))
  const first = clamp(selected - (count >> 1), 0, stages.length - count)
  const warnings = warningsOf(state)
  let room = clamp((rows - 9) >> 1, 0, 4)
  return stages.slice(first, first + count).flatMap((stage, offset) => {
    const index = first + offset
    // One that is about no stage comes after the last.
    const warning = warnings.find(({ stageId = stages.at(-1)!.id }) => stageId === stage.id)
    const lines = warning ? paragraph(warning.message, Math.max(20, columns - MARK.length - 1), room) : []
    room -= lines.length
    const mark = (at: number): string => (at === 0 ? MARK : ' '.repeat(MARK.length))
    return [
      { index },
      ...lines.map((line, at) => ({ index, line: [span(mark(at), THEME.warning), ...line] })),
    ]
  })
}
