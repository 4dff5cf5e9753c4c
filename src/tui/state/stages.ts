/** Changes to the list of stages. Each can be undone. */
import { clamp } from '../model/clamp.ts'
import { say, type Action, type Draft, type DraftStage, type State } from './state.ts'

const MOST_UNDOS = 200

export function withDraft(state: State, change: Partial<Draft>): State {
  const past = [...state.past.slice(-MOST_UNDOS), state.draft]
  return { ...state, past, typing: false, draft: { ...state.draft, ...change } }
}

/** Puts the cursor at the end of `stages[selected]`. */
export function withStages(state: State, stages: readonly DraftStage[], selected: number): State {
  return withDraft(state, { stages, selected, cursor: stages[selected].text.length })
}

export function selectedStage({ draft }: State): DraftStage {
  return draft.stages[draft.selected]
}

export function isBlank({ verb, text }: DraftStage): boolean {
  return verb === undefined && text.trim() === ''
}

export function unusedId({ draft }: State): number {
  return Math.max(...draft.stages.map((stage) => stage.id)) + 1
}

export function selectStage(state: State, index: number): State {
  const { draft } = state
  const selected = clamp(index, 0, draft.stages.length - 1)
  if (selected === draft.selected) return state
  return {
    ...state,
    typing: false,
    draft: { ...draft, selected, cursor: draft.stages[selected].text.length },
  }
}

export const selectNeighbour =
  (direction: 1 | -1): Action =>
  (state) =>
    selectStage(state, state.draft.selected + direction)

export const startEditing: Action = (state) => ({ ...state, mode: 'edit' })

export const addStage: Action = (state) => {
  if (isBlank(selectedStage(state))) return startEditing(state)
  const { stages, selected } = state.draft
  const added = stages.toSpliced(selected + 1, 0, { id: unusedId(state), text: '' })
  return startEditing(withStages(state, added, selected + 1))
}

export const deleteStage: Action = (state) => {
  const { stages, selected } = state.draft
  if (stages.length === 1) return withStages(state, [{ id: stages[0].id, text: '' }], 0)
  return withStages(state, stages.toSpliced(selected, 1), Math.max(0, selected - 1))
}

export const moveStage =
  (direction: 1 | -1): Action =>
  (state) => {
    const { stages, selected } = state.draft
    const target = selected + direction
    if (!stages[target]) return state
    return withDraft(state, {
      stages: stages.with(selected, stages[target]).with(target, stages[selected]),
      selected: target,
    })
  }

export const switchStage: Action = (state) => {
  const { stages, selected } = state.draft
  return withDraft(state, {
    stages: stages.with(selected, { ...stages[selected], off: !stages[selected].off }),
  })
}

export const undo: Action = (state) => {
  const draft = state.past.at(-1)
  return draft
    ? { ...state, draft, past: state.past.slice(0, -1), typing: false }
    : say(state, 'Nothing to undo')
}
