/** `reduce` is pure: a state and an event give the next state. */
import type { Pipeline } from '../../engine/model/pipeline.ts'
import type { Registry } from '../../engine/model/registry.ts'
import type { PreviewRequest, PreviewUpdate, Records } from '../model/protocol.ts'
import type { Size } from '../terminal/screen.ts'
import { actionFor, ANYWHERE } from './bindings.ts'
import { BROWSING, needsRecords } from './browsing.ts'
import { completionOf, valueSourcesOf } from './completing.ts'
import { isAnswered, stageShownIn, viewOf } from './content.ts'
import { pressInDialog, withDialogEntry } from './dialogs.ts'
import { draftOf, firstLimitOf, pipelineKey, plainRequestOf } from './draft.ts'
import { backOnTrail } from './drilling.ts'
import { COMPLETING, EDITING, editStage, pasteInStage, typeInStage } from './editing.ts'
import { insert } from './entry.ts'
import { isSplit } from './layout.ts'
import { useMouse } from './mouse.ts'
import { naturalFocus, openedFor } from './opening.ts'
import { takeCommand } from './pasting.ts'
import { refreshed, seekOf, withReached } from './reaching.ts'
import { landOnMatch } from './searching.ts'
import { isBlank, selectedStage, startEditing } from './stages.ts'
import { complain, NEW_PANE, type Action, type Event, type State } from './state.ts'
import { summaryIn } from './summary.ts'
import { viewerKeys } from './viewer.ts'

const SOON_READ = 2 ** 23
const AT_START = { row: 0, column: 0, top: 0, stretch: undefined }

export function initialState(
  pipeline: Pipeline,
  registry: Registry,
  size: Size,
  history: State['history'],
): State {
  const draft = draftOf(pipeline)
  const state: State = {
    registry,
    size,
    draft,
    past: [],
    trail: [],
    held: [],
    typing: false,
    killed: '',
    mode: 'edit',
    panes: { input: NEW_PANE, output: NEW_PANE },
    focus: 'input',
    inputHidden: false,
    wraps: false,
    mouse: true,
    pinned: [],
    seeks: 0,
    follows: Boolean(pipeline.options.follow),
    extent: { bytes: 0 },
    limit: firstLimitOf(draft),
    trusted: false,
    revision: 0,
    preview: {},
    history,
    effects: [],
  }
  return { ...state, focus: naturalFocus(state) }
}

export function reduce(previous: State, event: Event): State {
  const state = { ...previous, effects: [] }
  if (event.type === 'text') return type(state, event.text)
  if (event.type === 'key') return press(state, event.name)
  const next = step(state, (now) => apply(now, event))
  return next.held.length > 0 && !isWaiting(next) && !isAboutToSettle(next) ? pressHeld(next) : next
}

function step(before: State, action: Action): State {
  const state = action(before)
  return state.draft === before.draft ? state : afterEdit(before, state)
}

/** What the preview should show for this state. */
export function requestOf(state: State): PreviewRequest {
  const { draft, registry, limit, trusted, revision } = state
  const sides = (['input', 'output'] as const).filter((side) => viewOf(state, side) === 'fields')
  // A trusted run profiles every stage, since a change of view must not run it again.
  const profiled = trusted
    ? []
    : [...new Set([...sides.map((side) => stageShownIn(state, side)), ...valueSourcesOf(state)])]
  const seek = seekOf(state)
  return {
    ...plainRequestOf(draft, registry),
    limit,
    profiled,
    trusted,
    revision,
    counts: !trusted,
    ...(seek && { seek }),
  }
}

/** Whether a printable character would be typed, rather than taken as a command. */
function takesText({ dialog, mode }: State): boolean {
  return dialog ? 'entry' in dialog : mode === 'edit'
}

function apply(state: State, event: Exclude<Event, { type: 'key' | 'text' }>): State {
  const { dialog } = state
  switch (event.type) {
    case 'paste':
      if (state.viewer && !dialog) return state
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
      return previewed(state, event.update)
    case 'measured':
      return { ...state, extent: event.extent }
    case 'filesChanged':
      return refreshed({ ...state, revision: state.revision + 1, trusted: false })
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

/** Whether the records on the screen are not those of the stages, and the right ones are on their way. */
function isWaiting(state: State): boolean {
  const { preview, focus, profiled } = state
  const hasProfile = profiled === pipelineKey(state) && preview.profiles?.[stageShownIn(state, focus)]
  const lacksProfile = !hasProfile && !preview.problem && viewOf(state, focus) === 'fields'
  return (!isAnswered(state) || lacksProfile) && !(state.extent.pipe && state.extent.bytes === 0)
}

/** Keys that were typed ahead are meant for the true order of a count, if that is only a moment away. */
function isAboutToSettle({ preview, extent }: State): boolean {
  const isScanning = preview.activity?.kind === 'scanning' && !preview.problem
  return isScanning && Boolean(preview.answer?.partial) && !extent.pipe && extent.bytes < SOON_READ
}

function press(state: State, key: string): State {
  const isBrowsing = state.mode === 'browse' && !state.dialog && !state.viewer
  const waits = state.held.length > 0 || (isBrowsing && needsRecords(key) && isWaiting(state))
  if (waits && !actionFor(ANYWHERE, key)) return { ...state, held: [...state.held, key] }
  // Esc and a letter in quick succession look like Alt and the letter.
  const isTwoKeys = /^alt\+.$/.test(key) && !pressNow(state, key)
  return isTwoKeys
    ? type(press(state, 'escape'), key.slice(-1))
    : step(state, (now) => pressNow(now, key) ?? now)
}

function pressHeld(state: State): State {
  const isLetter = (key: string): boolean => [...key].length === 1
  return state.held.reduce<State>((now, key) => (isLetter(key) ? type : press)(now, key), {
    ...state,
    held: [],
  })
}

function pressNow(before: State, key: string): State | undefined {
  const inList = completionOf(before) && actionFor(COMPLETING, key)
  if (inList) {
    const state = inList(before)
    return state.completing === before.completing ? afterKey(state) : state
  }
  const state = afterKey(before)
  return actionFor(ANYWHERE, key)?.(state) ?? pressInMode(state, key)
}

function pressInMode(state: State, key: string): State | undefined {
  if (state.dialog) return pressInDialog(state, state.dialog, key)
  if (state.viewer) return actionFor(viewerKeys(state), key)?.(state)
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
  return step(afterKey(state), (now) => (now.dialog ? paste : typeInStage)(now, rest))
}

/** Pasted letters are never commands. */
function paste(state: State, text: string): State {
  const { dialog } = state
  if (!dialog) return pasteInStage(startEditing(state), text)
  return 'entry' in dialog ? withDialogEntry(state, insert(dialog.entry, text)) : state
}

function previewed(before: State, { reached, ...update }: PreviewUpdate): State {
  const { seeking } = before
  let state = withUpdate(before, update)
  if (update.answer || update.problem) state = { ...state, answered: pipelineKey(state) }
  if (update.profiles) state = { ...state, profiled: pipelineKey(state) }
  if (update.problem?.kind === 'stopped') state = { ...state, seeking: undefined, follows: false }
  if (reached) {
    const goal = seeking?.seek.serial === reached.serial ? seeking.seek.goal : undefined
    state = withReached(state, reached)
    if (goal?.kind === 'match' && !reached.failure) state = landOnMatch(state, goal, reached)
  }
  return update.source ? openedFor(state, update.source, before.preview.source) : state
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

/** Samples that have not changed stay the same objects, so that nothing made from them is made again. */
function reusing<Kind extends Records>(records: Kind, earlier: Records | undefined): Kind {
  const { samples } = records
  const isSame =
    earlier?.samples.length === samples.length &&
    samples.every(({ json }, index) => json === earlier.samples[index].json)
  return isSame && samples !== earlier.samples ? { ...records, samples: earlier.samples } : records
}

/** Text that changes when the records of the input pane do. */
function feedOf({ draft, registry }: State): string {
  return pipelineKey({ registry, draft: { ...draft, stages: draft.stages.slice(0, draft.selected) } })
}

/** Another pipeline starts from its first records, and has not been allowed to reach outside. */
function afterEdit(previous: State, edited: State): State {
  const { input, output } = edited.panes
  const sameInput = stageShownIn(previous, 'input') === stageShownIn(edited, 'input')
  const samePipeline = pipelineKey(previous) === pipelineKey(edited)
  const keepsStretch = samePipeline || feedOf(previous) === feedOf(edited)
  // Once a summary is taken away, the cursor is on the field that it was made of.
  const isUnsummed = summaryIn(previous, 'output') && !summaryIn(edited, 'output')
  const field = output.field === previous.panes.output.field && isUnsummed ? input.field : output.field
  const state: State = {
    ...edited,
    focus: isSplit(previous) === isSplit(edited) ? edited.focus : naturalFocus(edited),
    seeking: undefined,
    panes: {
      input: !sameInput
        ? { ...NEW_PANE, view: input.view, field: input.field }
        : input.stretch && !keepsStretch
          ? { ...input, ...AT_START }
          : input,
      // The fields view has a row for each field, and most stages leave those where they were.
      output: samePipeline || output.view === 'fields' ? output : { ...output, ...AT_START, field },
    },
  }
  return backOnTrail(samePipeline ? state : { ...state, trusted: false, limit: firstLimitOf(state.draft) })
}
