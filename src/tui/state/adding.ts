/** Where the stages go that a key writes, and where the cursor goes then. */
import type { Path } from '../model/path.ts'
import { viewOf } from './content.ts'
import { runningStages } from './draft.ts'
import { isBlank, unusedId, withStages } from './stages.ts'
import { NEW_PANE, say, type DraftStage, type Pane, type State } from './state.ts'
import { keepsRecords, summaryIn, summaryOf } from './summary.ts'

export type NewStage = Pick<DraftStage, 'verb' | 'text'>

export interface Addition {
  /** Gives the stages that are to stand in the place of those which lead to the cursor's records. */
  change(before: readonly DraftStage[]): readonly (DraftStage | NewStage)[]
  /** Set if the records stay much as they are: the field for the cursor to be on. */
  readonly field?: Path
}

/** They go where records look as they do under the cursor, and as late as that is. */
export function withAddition(state: State, { change, field }: Addition): State {
  const { registry, draft, focus } = state
  const stages = draft.stages.filter((stage) => !isBlank(stage))
  const running = runningStages(draft.stages.slice(focus === 'input' ? draft.selected : Infinity), registry)
  const reshaping = running.find((stage) => !keepsRecords(state, stage))
  const at = reshaping ? stages.indexOf(reshaping) : stages.length
  const front = change(stages.slice(0, at)).map((stage, index) => ({ id: unusedId(state) + index, ...stage }))
  const changed = front.findLastIndex(
    ({ id, text }) => !stages.some((old) => old.id === id && old.text === text),
  )

  // A stage that feeds a later one shows its effect there, so the cursor stays.
  if (reshaping && field) {
    const fed = withStages(state, [...front, ...stages.slice(at)], front.length)
    return { ...fed, panes: { ...fed.panes, input: { ...fed.panes.input, field } } }
  }
  // One summary simply takes the place of another.
  const isReplaced = reshaping && summaryOf(state, reshaping) && summaryOf(state, front.at(-1)!)
  const later = isReplaced ? [] : stages.slice(at).map((stage) => ({ ...stage, off: true }))
  const shown = viewOf(state, focus)
  // A tree that the user has not asked for gives way to a table, should a later stage make one fit.
  const view = shown === 'tree' && state.panes[focus].view !== 'tree' ? 'fitting' : shown
  const output: Pane = field
    ? { ...NEW_PANE, view, field, row: view === 'fields' ? state.panes[focus].row : 0 }
    : { ...NEW_PANE, view: 'fitting' }
  const added = withStages(state, [...front, ...later], changed < 0 ? front.length - 1 : changed)
  // The records that the cursor was on are now at the left.
  const input = summaryIn(state, focus)
    ? state.panes.input
    : { ...state.panes.input, field: state.panes[focus].field }
  const moved: State = { ...added, focus: 'output', panes: { input, output } }
  return later.length > 0
    ? say(moved, 'The stages after it are switched off. x switches one on, and u undoes')
    : moved
}

/** Adds these after all others. */
export function withNewStages(state: State, added: readonly NewStage[], field?: Path): State {
  return withAddition(state, { change: (before) => [...before, ...added], field })
}
