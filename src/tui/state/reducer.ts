/** `reduce` is pure: a state and an event give the next state. */
import type { Pipeline } from '../../engine/model/pipeline.ts'
import type { Registry } from '../../engine/model/registry.ts'
import type { PreviewRequest, PreviewUpdate, Records } from '../model/protocol.ts'
import { NO_FOLDS } from '../sheets/folds.ts'
import type { Size } from '../terminal/screen.ts'
import { actionFor, ANYWHERE } from './bindings.ts'
import { BROWSING } from './browsing.ts'
import { completionOf, valueSourcesOf } from './completing.ts'
import { stageShownIn, viewOf } from './content.ts'
import { pressInDialog, withDialogEntry } from './dialogs.ts'
import { draftOf, firstLimitOf, pipelineOf, plainRequestOf } from './draft.ts'
import { COMPLETING, EDITING, editStage, pasteInStage, typeInStage } from './editing.ts'
import { insert } from './entry.ts'
import { chosenFor } from './formats.ts'
import { hintNameOf } from './menus.ts'
import { useMouse } from './mouse.ts'
import { takeCommand } from './pasting.ts'
import { isBlank, selectedStage, startEditing } from './stages.ts'
import { complain, say, type Event, type Pane, type State } from './state.ts'

const AT_START = { row: 0, column: 0, top: 0 }

export function initialState(
  pipeline: Pipeline,
  registry: Registry,
  size: Size,
  history: State['history'],
): State {
  const draft = draftOf(pipeline)
  const pane: Pane = { ...AT_START, folds: NO_FOLDS }
  return {
    registry,
    size,
    draft,
    past: [],
    typing: false,
    killed: '',
    mode: 'edit',
    panes: { input: pane, output: pane },
    focus: 'input',
    inputHidden: false,
    wraps: false,
    mouse: true,
    extent: { bytes: 0 },
    limit: firstLimitOf(draft),
    trusted: false,
    revision: 0,
    preview: {},
    history,
    effects: [],
  }
}

export function reduce(previous: State, event: Event): State {
  const state = apply({ ...previous, effects: [] }, event)
  return state.draft === previous.draft ? state : afterEdit(previous, state)
}

/** What the preview should show for this state. */
export function requestOf(state: State): PreviewRequest {
  const { draft, registry, limit, trusted, revision } = state
  const sides = (['input', 'output'] as const).filter((side) => viewOf(state, side) === 'fields')
  // A trusted run profiles every stage, since a change of view must not run it again.
  const profiled = trusted
    ? []
    : [...new Set([...sides.map((side) => stageShownIn(state, side)), ...valueSourcesOf(state)])]
  return { ...plainRequestOf(draft, registry), limit, profiled, trusted, revision }
}

/** Whether a printable character would be typed, rather than taken as a command. */
function takesText({ dialog, mode }: State): boolean {
  return dialog ? 'entry' in dialog : mode === 'edit'
}

function apply(state: State, event: Event): State {
  const { dialog } = state
  switch (event.type) {
    case 'key':
      return press(state, event.name)
    case 'text':
      return type(state, event.text)
    case 'paste':
      if (event.command && 'mistake' in event.command) return complain(afterKey(state), event.command.mistake)
      if (
        event.command &&
        'pipeline' in event.command &&
        (event.command.isWhole || isBlank(selectedStage(state)))
      )
        return takeCommand(startEditing(afterKey(state)), event.command.pipeline, event.command.isWhole)
      return paste(afterKey(state), event.text.replace(/\r\n?/g, '\n').replace(/\n+$|\0/g, ''))
    case 'mouse':
      return useMouse(afterKey(state), event)
    case 'resized':
      return { ...state, size: event.size }
    case 'previewed':
      return withFittingReader(withUpdate(state, event.update), event.update.source?.fittingReader)
    case 'measured':
      return { ...state, extent: event.extent }
    case 'filesChanged':
      return { ...state, revision: state.revision + 1, trusted: false }
    case 'registryLoaded':
      return { ...state, registry: event.registry }
    case 'fileExists':
      return { ...state, dialog: { kind: 'replace', file: event.file } }
    case 'writeProgressed':
      return dialog?.kind === 'writing' ? { ...state, dialog: { ...dialog, bytes: event.bytes } } : state
    case 'writeEnded':
      return { ...state, dialog: undefined, message: event.message }
  }
}

/** A message and the list of completions last until the next key. */
function afterKey(state: State): State {
  return { ...state, message: undefined, completing: undefined }
}

function press(before: State, key: string): State {
  const inList = completionOf(before) && actionFor(COMPLETING, key)
  if (inList) {
    const state = inList(before)
    return state.completing === before.completing ? afterKey(state) : state
  }
  const state = afterKey(before)
  const pressed = actionFor(ANYWHERE, key)?.(state) ?? pressInMode(state, key)
  if (pressed) return pressed
  // Esc and a letter in quick succession look like Alt and the letter.
  if (/^alt\+.$/.test(key)) return type(press(state, 'escape'), key.slice(-1))
  return before
}

function pressInMode(state: State, key: string): State | undefined {
  if (state.dialog) return pressInDialog(state, state.dialog, key)
  if (state.mode === 'edit') return actionFor(EDITING, key)?.(state) ?? editStage(state, key)
  return actionFor(Object.values(BROWSING).flat(), key)?.(state)
}

function type(before: State, text: string): State {
  let state = before
  let rest = text
  while (rest !== '' && !takesText(state)) {
    const [letter] = rest
    state = press(state, letter)
    rest = rest.slice(letter.length)
  }
  if (rest === '') return state
  return state.dialog ? paste(afterKey(state), rest) : typeInStage(afterKey(state), rest)
}

/** Pasted letters are never commands. */
function paste(state: State, text: string): State {
  const { dialog } = state
  if (!dialog) return pasteInStage(startEditing(state), text)
  return 'entry' in dialog ? withDialogEntry(state, insert(dialog.entry, text)) : state
}

function withUpdate(state: State, update: PreviewUpdate): State {
  const { preview } = state
  const merged = { ...preview, ...update }
  const flow = Object.entries(merged.flow ?? {}).map(([id, records]) => [
    id,
    reusing(records, preview.flow?.[Number(id)]),
  ])
  const source = merged.source && reusing(merged.source, preview.source)
  const answer = merged.answer && reusing(merged.answer, preview.answer)
  const lastResults = answer?.count ? answer : state.lastResults
  const profile = update.profiles?.[stageShownIn(state, 'output')]
  const lastProfile = profile?.fields.length ? profile : state.lastProfile
  return {
    ...state,
    lastResults,
    lastProfile,
    preview: { ...merged, source, answer, flow: Object.fromEntries(flow) },
  }
}

/** A lone input opens in the format that fits it, unless the user has named one. */
function withFittingReader(state: State, from: string | undefined): State {
  const { draft, registry } = state
  const { settings } = draft
  if (from === undefined || settings.from !== undefined || settings.inputs.length > 1) return state
  const { name } = chosenFor('from', settings, registry)
  const changed = { ...state, draft: { ...draft, settings: { ...settings, from } }, preview: {} }
  return say(changed, `This is not ${name}, so it is read as ${hintNameOf(from)}`)
}

/** Samples that have not changed stay the same objects, so that nothing made from them is made again. */
function reusing<Kind extends Records>(records: Kind, earlier: Records | undefined): Kind {
  const { samples } = records
  const isSame =
    earlier?.samples.length === samples.length &&
    samples.every(({ json }, index) => json === earlier.samples[index].json)
  return isSame && samples !== earlier.samples ? { ...records, samples: earlier.samples } : records
}

/** Another pipeline starts from its first records, and has not been allowed to reach outside. */
function afterEdit(previous: State, state: State): State {
  const [before, after] = [previous, state].map(({ draft, registry }) =>
    JSON.stringify(pipelineOf(draft, registry)),
  )
  const { input, output } = state.panes
  const sameInput = stageShownIn(previous, 'input') === stageShownIn(state, 'input')
  const panes = { input: sameInput ? input : { ...input, ...AT_START, folds: NO_FOLDS }, output }
  if (before === after) return { ...state, panes }
  return {
    ...state,
    trusted: false,
    limit: firstLimitOf(state.draft),
    panes: { ...panes, output: { ...output, ...AT_START } },
  }
}
