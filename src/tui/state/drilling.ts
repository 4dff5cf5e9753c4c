/** From a row of a summary to the records behind it, and back. */
import { valueOf } from '../sheets/values.ts'
import { recordsIn, stretchIn, totalIn, viewOf } from './content.ts'
import { shownAt } from './field.ts'
import { indexAtCursor } from './scrolling.ts'
import { unusedId, withDraft, withStages } from './stages.ts'
import { NEW_PANE, say, type Action, type Drilled, type Pane, type State } from './state.ts'
import { summaryIn } from './summary.ts'

/** Whether the cursor is on a row that has records behind it. */
export function canDrill(state: State): boolean {
  const { unit, samples } = stretchIn(state, state.focus)
  const isOnRow = unit === 'records' && samples.length > 0 && viewOf(state, state.focus) !== 'fields'
  return isOnRow && summaryIn(state, state.focus)?.summary.drill !== undefined
}

/** The summary, and all after it, gives way to a filter. */
export const drill: Action = (state) => {
  const { draft, panes, focus, preview, answered, revision } = state
  if (preview.problem) return say(state, 'The stages must run first')
  const { stage, summary } = summaryIn(state, focus)!
  const { start, samples } = stretchIn(state, focus)
  const found = { value: valueOf(samples[indexAtCursor(state, focus) - start]) }
  const hadFaults = (preview.answer?.faultCount ?? 0) > 0
  const behind = summary.drill!(stage.text.trim(), shownAt(state, { path: [], found }), hadFaults)
  if (!behind)
    return say(
      state,
      `This ${stage.verb} is too involved to be made a filter. Compute its key in a stage before it`,
    )

  const filter = { id: unusedId(state), verb: behind.test === '' ? undefined : 'filter', text: behind.test }
  const stages = [...draft.stages.slice(0, draft.stages.indexOf(stage)), filter]
  const count = recordsIn(state, focus).partial ? undefined : behind.count
  const drilled: Drilled = { from: { draft, panes, focus, preview, answered, revision }, stages, count }
  const output: Pane = { ...NEW_PANE, view: 'fitting', field: panes.input.field }
  return {
    ...withStages(state, stages, stages.length - 1),
    focus: 'output',
    panes: { ...panes, output },
    trail: [...state.trail, drilled],
  }
}

export const goBack: Action = (state) => {
  const from = state.trail.at(-1)?.from
  if (!from) return say(state, 'There is no count to go back to. u undoes')
  return withDraft(state, { ...from.draft, settings: state.draft.settings })
}

/** However the stages of a summary have come back, by Backspace or by undoing, so does the cursor. */
export function backOnTrail(state: State): State {
  const at = state.trail.findLastIndex(({ from }) => from.draft.stages === state.draft.stages)
  if (at < 0) return state
  const { draft, panes, focus, revision, ...shown } = state.trail[at].from
  const isCurrent = revision === state.revision && draft.settings === state.draft.settings
  const answer = isCurrent && {
    answered: shown.answered,
    preview: { ...shown.preview, source: state.preview.source },
  }
  return {
    ...state,
    ...answer,
    panes,
    focus: state.inputHidden ? 'output' : focus,
    trail: state.trail.slice(0, at),
  }
}

/** The number that the summary gave, if the records behind it have turned out to be more or fewer. */
export function disputedCount(state: State): number | undefined {
  const { stages, count, from } = state.trail.at(-1) ?? {}
  if (stages !== state.draft.stages || typeof count !== 'number' || from?.revision !== state.revision)
    return undefined
  const total = totalIn(state, 'output')
  return total.isFinal && total.count !== count && state.answered !== from.answered ? count : undefined
}
