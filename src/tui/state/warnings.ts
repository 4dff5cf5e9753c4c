/** The warnings of the latest preview, and the key that takes their advice. */
import type { StageWarning } from '../model/protocol.ts'
import { draftOf, stageOf } from './draft.ts'
import { unusedId, withDraft } from './stages.ts'
import { say, type Action, type State } from './state.ts'

/** Those of a stage that has gone, or whose name is still being chosen from a list, are left out. */
export function warningsOf({ preview, draft, completing }: State): StageWarning[] {
  const isHalfTyped = completing !== undefined && preview.answer?.count === 0 && draft.cursor > 0
  const selected = draft.stages[draft.selected].id
  return (preview.answer?.warnings ?? []).filter(
    ({ stageId }) =>
      stageId === undefined ||
      (draft.stages.some(({ id, off }) => id === stageId && !off) && !(isHalfTyped && stageId === selected)),
  )
}

/** That of the selected stage first. A warning about a text that has since been edited has nothing to offer. */
export function fixableWarning(state: State): StageWarning | undefined {
  const { draft, registry } = state
  const isCurrent = ({ stageId, judged }: StageWarning): boolean => {
    const stage = draft.stages.find(({ id }) => id === stageId)
    return !stage || JSON.stringify(stageOf(stage, registry)) === JSON.stringify(judged)
  }
  const fixable = warningsOf(state).filter((warning) => warning.fix && isCurrent(warning))
  return fixable.find(({ stageId }) => stageId === draft.stages[draft.selected].id) ?? fixable[0]
}

export const applyFix: Action = (state) => {
  const warning = fixableWarning(state)
  if (!warning?.fix) return say(state, 'No warning has a change to offer')
  const { stages: replacement, options, ...formats } = warning.fix
  const { stages, settings, selected, cursor } = state.draft
  const at = stages.findIndex(({ id }) => id === warning.stageId)
  const fixed = {
    settings: { ...settings, ...formats, options: { ...settings.options, ...options } },
    stages,
    selected,
    cursor,
  }
  if (replacement && at >= 0) {
    const drafts = draftOf({ ...settings, stages: [...replacement] }).stages
    const added = drafts.map((stage, index) => ({ ...stage, id: unusedId(state) + index }))
    fixed.stages = stages.toSpliced(at, 1, ...added)
    fixed.selected = at + added.length - 1
    fixed.cursor = added.at(-1)!.text.length
  }
  // The warning is answered, though the next preview has yet to say so.
  const answer = { ...state.preview.answer!, warnings: [] }
  return withDraft({ ...state, preview: { ...state.preview, answer } }, fixed)
}
