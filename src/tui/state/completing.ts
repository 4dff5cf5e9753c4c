import { HELPERS } from '../../engine/language/names.ts'
import type { Definition } from '../../engine/model/definition.ts'
import { findExtension } from '../../engine/model/registry.ts'
import { awaitsValue, complete, type Completion } from '../completion/complete.ts'
import { valueOf } from '../sheets/values.ts'

import { feederOf, stageOf, verbOf } from './draft.ts'
import { enteringRecords } from './flow.ts'
import { selectedStage } from './stages.ts'
import type { State } from './state.ts'

const MOST_RECORDS = 200

// Many parts of a frame ask.
const found = new WeakMap<State, Completion | undefined>()

/** What the list below the cursor offers, if it is open. */
export function completionOf(state: State): Completion | undefined {
  if (!found.has(state)) found.set(state, findCompletion(state))
  return found.get(state)
}

function findCompletion(state: State): Completion | undefined {
  const { completing, draft, registry } = state
  if (!completing || state.mode !== 'edit' || state.dialog) return undefined
  const stage = selectedStage(state)
  const parameters = verbOf(stage, registry)?.parameters ?? []
  const parameter = parameters.at(-1)
  if (stage.verb !== undefined && parameter !== 'function' && parameter !== 'fields') return undefined

  const before = stage.text.slice(0, draft.cursor)
  const completion = complete(
    parameter === 'fields' && parameters.length > 1 ? before.replace(/^\S+\s+/, '') : before,
    {
      records: enteringRecords(state).samples.slice(0, MOST_RECORDS).map(valueOf),
      profiled: valueSourcesOf(state).flatMap((id) => state.preview.profiles?.[id]?.fields ?? []),
      takesFields: parameter === 'fields',
      helpers: helpersFor(state),
      verbs: stage.verb === undefined ? olderFirst(registry.verbs) : [],
    },
  )
  if (!completion || completing.asked) return completion
  const [first] = completion.suggestions
  // Once a whole name stands there, the list would only cover its results.
  const isFinished = before.slice(before.length - completion.replaces) === first.insert.trimEnd()
  const lacksArgument = first.kind === 'verb' && stageOf(stage, registry)?.verb === undefined
  return completion.unasked || (isFinished && !lacksArgument) ? undefined : completion
}

/** The stage to profile while a value is being typed, if any. Such text does not parse, so no run is held up. */
export function valueSourcesOf(state: State): number[] {
  const { draft, registry } = state
  return awaitsValue(selectedStage(state).text) ? [feederOf(draft, draft.selected, registry)] : []
}

/** So that `fil` and Tab still give `filter`. */
function olderFirst(definitions: readonly Definition[]): Definition[] {
  return definitions.toSorted((a, b) => Number(a.yields ?? false) - Number(b.yields ?? false))
}

function helpersFor(state: State): Definition[] {
  const described = (names: readonly string[], description: string): Definition[] =>
    names.map((name) => ({ name, description }))
  const { registry } = state
  return [
    ...described(
      verbOf(selectedStage(state), registry)?.functionNames ?? [],
      'Sums up a value over the group',
    ),
    ...described(Object.keys(registry.context), 'From the user module'),
    // At the start of a stage, `filter` is the verb.
    ...olderFirst(HELPERS).filter(({ name }) => !findExtension(registry.verbs, name)),
  ]
}
