/** Which stage, if any, has summed up the records that a pane shows. */
import { SUMMARIES, type Summary } from '../code/summaries.ts'
import { runningStages, verbOf } from './draft.ts'
import type { DraftStage, Side, State } from './state.ts'

/** Whether records still have the fields that they had before this stage. */
export function keepsRecords({ registry, draft }: State, stage: DraftStage): boolean {
  const verb = stage.verb ?? draft.settings.with ?? registry.defaults.with
  return Boolean(verbOf({ ...stage, verb }, registry)?.keepsRecords)
}

export function summaryOf(state: State, stage: DraftStage): Summary | undefined {
  const verb = verbOf({ ...stage, verb: stage.verb ?? stage.text.trim() }, state.registry)
  return verb && !verb.fromPlugin && Object.hasOwn(SUMMARIES, verb.name) ? SUMMARIES[verb.name] : undefined
}

/** The stage that sums records up, if the pane shows its rows. */
export function summaryIn(state: State, side: Side): { stage: DraftStage; summary: Summary } | undefined {
  const { stages, selected } = state.draft
  const before = runningStages(side === 'input' ? stages.slice(0, selected) : stages, state.registry)
  const stage = before.findLast((each) => !keepsRecords(state, each))
  const summary = stage && summaryOf(state, stage)
  return summary && { stage, summary }
}
