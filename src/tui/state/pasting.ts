/** Stages that arrive several at once: as a pasted command, or with `|` between them. */
import type { Pipeline } from '../../engine/model/pipeline.ts'
import { findExtension, type Registry } from '../../engine/model/registry.ts'
import { draftOf, verbOf } from './draft.ts'
import { isBlank, selectedStage, unusedId, withDraft } from './stages.ts'
import { say, type DraftStage, type State } from './state.ts'

/** These say what the session works on, which a paste does not change. */
const SESSION_OPTIONS = [
  'config',
  'noConfig',
  'noPlugins',
  'nullInput',
  'interactive',
  'noHistory',
  'follow',
  'fromEnd',
]

/** A whole command replaces all stages. Stages without `pxi` before them take the place of the empty one. */
export function takeCommand(
  state: State,
  { inputs, stages, options, ...formats }: Pipeline,
  isWhole: boolean,
): State {
  const { draft } = state
  const { settings } = draft
  const namesOtherInput = inputs.length > 0 && String(inputs) !== String(settings.inputs)
  // The command was to change its own files, and not the one that is open.
  const ignored = [...SESSION_OPTIONS, ...(String(inputs) === String(settings.inputs) ? [] : ['inPlace'])]
  const taken = Object.entries(options).filter(([key]) => !ignored.includes(key))
  const added = draftOf({ ...settings, stages }).stages.map((stage, at) => ({
    ...stage,
    id: unusedId(state) + at,
  }))
  const changed = withDraft(state, {
    settings: { ...settings, ...formats, options: { ...settings.options, ...Object.fromEntries(taken) } },
    stages: isWhole ? added : draft.stages.toSpliced(draft.selected, 1, ...added),
    selected: (isWhole ? 0 : draft.selected) + added.length - 1,
    cursor: added.at(-1)!.text.length,
  })
  return namesOtherInput
    ? say(changed, `Took the stages and options, but not the input ${inputs[0]}`)
    : changed
}

const LITERALS =
  /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`(?:[^`\\]|\\.)*`|(?<=(?:^|[(,=!&|?:])\s*)\/(?:[^/\\]|\\.)+\//gs
const OPEN_LITERAL = /["'`]|(?:^|[(,=!&|?:])\s*\//

/** Whether no string, regular expression or bracket is open at the end of this text. */
function isClosed(text: string): boolean {
  const code = text.replace(LITERALS, '0')
  return !OPEN_LITERAL.test(code) && code.split(/[([{]/).length === code.split(/[)\]}]/).length
}

/** The first `|` that has a verb and a space after it. With `isFinished`, a last verb needs no space. */
function pipeIn(text: string, registry: Registry, isFinished: boolean): RegExpExecArray | undefined {
  const pipe = isFinished ? /\s*(?<!\|)\|\s*(\w+)(?:\s+|$)/g : /\s*(?<!\|)\|\s*(\w+)\s+/g
  return [...text.matchAll(pipe)].find(
    (match) => findExtension(registry.verbs, match[1]) && isClosed(text.slice(0, match.index)),
  )
}

/** In the selected stage, `|` before a verb starts the next stage. The cursor stays with the text before it. */
export function splitAtPipes(state: State, isFinished = false): State {
  const { draft, registry } = state
  const stage = selectedStage(state)
  const pipe = pipeIn(stage.text, registry, isFinished)
  const end = pipe ? pipe.index + pipe[0].length : Infinity
  if (!pipe || draft.cursor < end) return state
  const before = { ...stage, text: stage.text.slice(0, pipe.index) }
  const verb = verbOf({ ...stage, verb: pipe[1] }, registry)!.name
  const after: DraftStage = { id: unusedId(state), verb, text: stage.text.slice(end) }
  const parts = isBlank(before) ? [after] : [before, after]
  const stages = draft.stages.toSpliced(draft.selected, 1, ...parts)
  const selected = draft.selected + parts.length - 1
  return splitAtPipes(
    { ...state, draft: { ...draft, stages, selected, cursor: draft.cursor - end } },
    isFinished,
  )
}
