/** What the explorer does by itself so that the first screen suits the data. */
import { isFields } from '../../engine/values/layout.ts'
import type { Source } from '../model/protocol.ts'
import { valueOf } from '../sheets/values.ts'
import { chosenFor, hasChosenOutput } from './formats.ts'
import { isSplit } from './layout.ts'
import { hintNameOf } from './menus.ts'
import { isBlank, withStages } from './stages.ts'
import { say, type Side, type State } from './state.ts'

/** The cursor belongs in the result. With nothing to make one, that is the input. */
export function naturalFocus(state: State): Side {
  const { draft, registry, inputHidden } = state
  return inputHidden || isSplit(state) || hasChosenOutput(draft.settings, registry) ? 'output' : 'input'
}

export function openedFor(state: State, source: Source, earlier: Source | undefined): State {
  if (source.fittingReader !== undefined) return withFittingReader(state, source.fittingReader)
  // Only once, so that a stage which was taken back stays away.
  const isFirstSight = earlier === undefined || earlier.more
  return isFirstSight && isListOfRecords(source) ? withEachElement(state) : state
}

/** A lone input opens in the format that fits it, unless the user has named one. */
function withFittingReader(state: State, from: string): State {
  const { draft, registry } = state
  const { settings } = draft
  if (settings.from !== undefined || settings.inputs.length > 1) return state
  const { name } = chosenFor('from', settings, registry)
  const changed = { ...state, draft: { ...draft, settings: { ...settings, from } }, preview: {} }
  return say(changed, `This is not ${name}, so it is read as ${hintNameOf(from)}`)
}

function isListOfRecords({ samples, count, more }: Source): boolean {
  const document = count === 1 && !more ? valueOf(samples[0]) : undefined
  return Array.isArray(document) && document.length > 0 && document.every(isFields)
}

/** An empty stage follows, for what the user types. */
function withEachElement(state: State): State {
  const { stages, settings } = state.draft
  const { inPlace, diff, keepLayout } = settings.options
  // An edit must give the document back, and under `--with` a bare path would be something else.
  if (!stages.every(isBlank) || state.past.length > 0 || inPlace || diff || keepLayout || settings.with)
    return state
  return withStages(state, [{ id: stages[0].id + 1, verb: 'map', text: '.[]' }, stages[0]], 1)
}
