/** The keys of the stage editor. */
import { findExtension } from '../../engine/model/registry.ts'
import { leave, open, openHelp, runTrusted, type Binding } from './bindings.ts'
import { completionOf } from './completing.ts'
import { stageOf } from './draft.ts'
import { editEntry, EMPTY_ENTRY, insert } from './entry.ts'
import { isSplit } from './layout.ts'
import { scrollPage } from './moving.ts'
import { splitAtPipes } from './pasting.ts'
import {
  addStage,
  deleteStage,
  moveStage,
  selectedStage,
  selectNeighbour,
  undo,
  withDraft,
} from './stages.ts'
import { say, type Action, type Entry, type State } from './state.ts'
import { applyFix } from './warnings.ts'

export function stageEntry(state: State): Entry {
  return { text: selectedStage(state).text, cursor: state.draft.cursor }
}

function withEntry(state: State, { text, cursor }: Entry, verb = selectedStage(state).verb): State {
  const { stages, selected } = state.draft
  const stage = stages[selected]
  if (text === stage.text && verb === stage.verb)
    return { ...state, typing: false, draft: { ...state.draft, cursor } }
  return withDraft(state, { stages: stages.with(selected, { ...stage, verb, text }), cursor })
}

function offerCompletion(state: State, asked = false): State {
  return { ...state, completing: { index: 0, asked, moved: false } }
}

/** A verb and a space at the start set the stage's verb. */
function insertInStage(state: State, inserted: string, replaces = 0): State {
  const entry = insert(stageEntry(state), inserted, replaces)
  const [prefix, word] = /^(\w+) /.exec(entry.text) ?? []
  const isJustTyped =
    prefix !== undefined && prefix.length > entry.cursor - inserted.length && prefix.length <= entry.cursor
  const verb = isJustTyped ? findExtension(state.registry.verbs, word) : undefined
  if (!verb || !prefix) return splitAtPipes(withEntry(state, entry))
  const rest = { text: entry.text.slice(prefix.length), cursor: entry.cursor - prefix.length }
  return splitAtPipes(withEntry(state, rest, verb.name))
}

export function typeInStage(state: State, text: string): State {
  const typed = insertInStage(state, text)
  return offerCompletion({
    ...typed,
    past: state.typing ? state.past : typed.past,
    typing: !text.endsWith(' '),
  })
}

export function pasteInStage(state: State, text: string): State {
  return insertInStage(state, text)
}

/** For the keys of any line. `undefined` if `key` is not one of them. */
export function editStage(state: State, key: string): State | undefined {
  const entry = stageEntry(state)
  const edited = editEntry(entry, key, state.killed)
  if (!edited) return undefined
  const { verb } = selectedStage(state)
  if (entry.cursor === 0 && key === 'backspace') return backspaceAtStart(state)
  if (entry.cursor === 0 && verb !== undefined && ['ctrl+u', 'ctrl+w', 'alt+backspace'].includes(key))
    return withoutVerb(state, entry)
  const changed = { ...withEntry(state, edited.entry), killed: edited.killed }
  return key === 'backspace' && edited.entry.text !== '' ? offerCompletion(changed) : changed
}

function withoutVerb(state: State, { text, cursor }: Entry): State {
  const { stages, selected } = state.draft
  return withDraft(state, {
    stages: stages.with(selected, { ...stages[selected], verb: undefined, text }),
    cursor,
  })
}

function backspaceAtStart(state: State): State {
  const { verb, text } = selectedStage(state)
  if (verb !== undefined) return withoutVerb(state, { text, cursor: 0 })
  return text === '' && state.draft.stages.length > 1 ? deleteStage(state) : state
}

const accept: Action = (state) => {
  const { replaces, suggestions } = completionOf(state)!
  const { insert: text, kind } = suggestions[Math.min(state.completing!.index, suggestions.length - 1)]
  const accepted = insertInStage(state, text, replaces)
  return kind === 'verb' ? offerCompletion(accepted) : accepted
}

const askForCompletion: Action = (state) => {
  const asked = offerCompletion(state, true)
  const count = completionOf(asked)?.suggestions.length
  return count === 1 ? accept(asked) : count ? asked : say(state, 'Nothing to complete here')
}

const moveInList =
  (direction: 1 | -1): Action =>
  (state) => {
    const count = completionOf(state)!.suggestions.length
    const index = (Math.min(state.completing!.index, count - 1) + direction + count) % count
    return { ...state, completing: { ...state.completing!, index, moved: true } }
  }

/** A verb that takes nothing is already running. Leaving it moves it to where verbs are shown. */
const settleVerb: Action = (typed) => {
  const state = splitAtPipes(typed, true)
  const stage = selectedStage(state)
  const verb = stageOf(stage, state.registry)?.verb
  return verb === undefined || stage.verb !== undefined ? state : withEntry(state, EMPTY_ENTRY, verb)
}

const stopEditing: Action = (state) => ({ ...settleVerb(state), mode: 'browse', typing: false })

const nextStage: Action = (state) => {
  const { selected, stages } = state.draft
  if (selected < stages.length - 1) return selectNeighbour(1)(state)
  return stopEditing(state)
}

export const openHistory = open({ kind: 'history', entry: EMPTY_ENTRY, index: 0 })

/** While the list of completions is open. */
export const COMPLETING: readonly Binding[] = [
  { keys: { tab: accept, enter: (state) => (state.completing?.moved ? accept : stopEditing)(state) } },
  { keys: { up: moveInList(-1), 'shift+tab': moveInList(-1), down: moveInList(1) } },
]

export const EDITING: readonly Binding[] = [
  { keys: { enter: stopEditing, escape: stopEditing }, help: ['Enter Esc', 'Stop editing, and browse'] },
  { keys: { tab: askForCompletion }, help: ['Tab', 'Complete a field, value, method or verb'] },
  {
    keys: { up: selectNeighbour(-1), down: nextStage },
    help: ['↑ ↓', 'Go to another stage, or to the records'],
  },
  {
    keys: { 'ctrl+n': (state) => addStage(settleVerb(state)) },
    help: ['Ctrl+N', 'Add a stage. So does | before a verb'],
  },
  { keys: { 'alt+up': moveStage(-1), 'alt+down': moveStage(1) }, help: ['Alt+↑ Alt+↓', 'Move the stage'] },
  { keys: { 'ctrl+p': leave('print') }, help: ['Ctrl+P', 'Leave, and print the command'] },
  { keys: { 'ctrl+r': openHistory }, help: ['Ctrl+R', 'Search earlier pipelines'] },
  { keys: { 'ctrl+g': runTrusted }, help: ['Ctrl+G', 'Run a stage that reaches outside'] },
  { keys: { 'ctrl+o': applyFix }, help: ['Ctrl+O', "Take a warning's advice"] },
  { keys: { 'ctrl+_': undo }, help: ['Ctrl+_', 'Undo'] },
  {
    keys: {
      pageup: (state) => scrollPage(state, isSplit(state) ? 'output' : state.focus, -1),
      pagedown: (state) => scrollPage(state, isSplit(state) ? 'output' : state.focus, 1),
    },
    help: ['PgUp PgDn', 'Scroll the output'],
  },
  { keys: { f1: openHelp } },
]
