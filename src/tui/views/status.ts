/** The one line that says what the user should know now, and the titles of the panes. */
import { findExtension } from '../../engine/model/registry.ts'
import { describeFault } from '../../engine/run/fault-text.ts'
import { formatSize } from '../../engine/values/size-text.ts'
import { READER, type Activity, type Problem } from '../model/protocol.ts'
import { formatCount, formatShare, plural } from '../model/wording.ts'
import { pathText, summaryOf } from '../sheets/values.ts'
import { completionOf } from '../state/completing.ts'
import { profileIn, recordsIn, shownAnswer, stageShownIn, totalIn, viewOf } from '../state/content.ts'
import { disputedCount } from '../state/drilling.ts'
import { chosenFor } from '../state/formats.ts'
import { hintNameOf, optionAtCursor } from '../state/menus.ts'
import { indexAtCursor, targetOf } from '../state/scrolling.ts'
import type { Side, State } from '../state/state.ts'
import { clip, clipMiddle, span, widthOf, type Line } from '../terminal/line.ts'
import { PLAIN, THEME } from '../terminal/style.ts'
import { totalText } from './stages.ts'

/** How to press a key of browsing from where the user is. */
function browsingKey(state: State, key: string): string {
  return state.mode === 'edit' ? `Esc ${key}` : key
}

export function statusLine(state: State, width: number): Line {
  const { message, preview } = state
  if (message) return [span(message.text, message.isProblem ? THEME.problem : PLAIN)]
  if (state.viewer) return []
  if (preview.problem) return withWayToMore(state, problemLine(state, preview.problem), width)
  if (shownAnswer(state) !== preview.answer)
    return [span(preview.answer?.faults[0]?.message ?? 'No results yet', THEME.quiet)]
  const option = optionAtCursor(state)
  if (option) return [span(option.description)]
  const fitting = preview.source?.fittingReader
  if (fitting) {
    const { name } = chosenFor('from', state.draft.settings, state.registry)
    return [
      span(`This is not ${name}, but it reads as ${hintNameOf(fitting)}.`, THEME.warning),
      span(` ${browsingKey(state, 'f')} changes the format`),
    ]
  }
  const disputed = disputedCount(state)
  if (disputed !== undefined)
    return [
      span(
        `The count said ${formatCount(disputed)}. The filter does not find just the same records`,
        THEME.warning,
      ),
    ]
  const advice = adviceOf(state, width)
  const parts = [activityOf(state), faultsOf(state, advice.length === 0), advice].filter(
    (part) => part.length > 0,
  )
  return parts.flatMap((part, index) => (index > 0 ? [span(' · ', THEME.quiet), ...part] : part))
}

/** Advice comes at the end of a message, so one that is cut says where to read it all. */
function withWayToMore(state: State, line: Line, width: number): Line {
  if (widthOf(line) <= width || state.dialog) return line
  const way = [span(` (${browsingKey(state, 'b')} for more)`, THEME.quiet)]
  return [...clip(line, width - widthOf(way)), ...way]
}

function problemLine(state: State, { kind, message, stageId }: Problem): Line {
  const { stages, selected } = state.draft
  const index = stages.findIndex(({ id }) => id === stageId)
  const isBeingTyped = state.mode === 'edit' && index === selected
  if (kind === 'mistake' && isBeingTyped && completionOf(state)) return []
  const style =
    kind === 'held' ? THEME.warning : kind === 'mistake' && isBeingTyped ? THEME.quiet : THEME.problem
  const place = index >= 0 && index !== selected ? `Stage ${index + 1}: ` : ''
  // As on the command line, where the next stage simply follows.
  const [, word] = /unexpected "(\w+)"$/.exec(message) ?? []
  const isNextVerb = isBeingTyped && word !== undefined && findExtension(state.registry.verbs, word)
  return [span(isNextVerb ? `${word} needs a stage of its own. Ctrl+N adds one` : place + message, style)]
}

export function progressText(bytes: number, { extent }: State): string {
  return extent.pipe || extent.bytes === 0
    ? formatSize(bytes)
    : formatShare(Math.min(1, bytes / extent.bytes))
}

function activityOf(state: State): Line {
  const { seeking, follows, extent } = state
  const { kind = 'resting', bytes = 0 } = state.preview.activity ?? {}
  const progress = progressText(bytes, state)
  const texts: Record<Activity['kind'], string> = {
    scanning: `scanning ${progress}`,
    counting: `counting ${progress}`,
    seeking: '',
    waiting: extent.pipe === 'paused' ? 'the pipe is paused; P and w read on' : 'waiting for more input',
    running: 'running',
    resting: '',
  }
  const errand = seeking?.seek.goal.kind === 'match' ? 'searching' : 'reading on'
  const text = seeking
    ? errand + (kind === 'seeking' ? ` ${progress}` : '')
    : follows && extent.pipe !== 'paused'
      ? 'following'
      : texts[kind]
  return text === '' ? [] : [span(text, THEME.accent)]
}

function faultsOf(state: State, quotesFirst: boolean): Line {
  const { faultCount = 0, faults = [], notes = [] } = state.preview.answer ?? {}
  if (faultCount + notes.length === 0) return []
  const [fault] = faults
  const first = fault ? describeFault({ ...fault, file: '-', stage: undefined }) : notes[0]
  return [
    fault ? span(plural(faultCount, 'bad record'), THEME.problem) : span(plural(notes.length, 'note')),
    span(` (${browsingKey(state, 'b')} lists)${quotesFirst ? `: ${first}` : ''}`, THEME.quiet),
  ]
}

function adviceOf(state: State, width: number): Line {
  const { source, answer } = state.preview
  const target = state.mode === 'browse' ? targetOf(state) : undefined
  if (target && target.path.length > 0) {
    const { found, caption } = target
    const value = caption === undefined && found ? summaryOf(found) : [span(caption ?? '')]
    const path = clipMiddle(
      [span(pathText(target.path), THEME.key)],
      Math.max(width >> 1, width - widthOf(value, width) - 2),
    )
    return [...path, span('  '), ...value]
  }
  const isOnLine =
    state.mode === 'browse' && viewOf(state, state.focus) === 'text' && indexAtCursor(state, state.focus) > 0
  if (isOnLine) return [span(`line ${formatCount(indexAtCursor(state, state.focus) + 1)}`, THEME.quiet)]
  const isDocument = source?.count === 1 && source.samples[0].json.length > 10_000
  if (isDocument && stageShownIn(state, 'output') === READER)
    return [span(`One large document. ${browsingKey(state, '>')} makes records of a list`, THEME.quiet)]
  const hasFallenShort = answer?.partial && !state.preview.activity && source?.samples[0]?.clipped
  return hasFallenShort
    ? [span('Only the beginning. A path such as .rows[] reads all of it', THEME.quiet)]
    : []
}

export function paneName(state: State, side: Side): string {
  const { draft } = state
  return side === 'output' || stageShownIn(state, side) === READER ? side : `into ${draft.selected + 1}`
}

/** How many records the pane shows, and of what. */
export function paneCount(state: State, side: Side): Line {
  if (side === 'output' ? !shownAnswer(state) : !state.preview.source) return []
  const { samples, more, partial } = recordsIn(state, side)
  // A stretch comes from a run over everything.
  const isPartial = partial && !state.panes[side].stretch
  const mark = isPartial ? [span('partial', THEME.warning), span(' · ', THEME.quiet)] : []
  if (viewOf(state, side) === 'fields') {
    const profile = profileIn(state, side)
    if (profile.count === 0 && !profile.complete) return []
    return [
      span(
        profile.complete ? plural(profile.count, 'record') : `first ${formatCount(profile.count)}`,
        THEME.quiet,
      ),
    ]
  }
  if (samples.length === 0 && more) return mark.slice(0, 1)
  if (samples.length === 1 && samples[0].clipped && side === 'input')
    return [span('the beginning', THEME.quiet)]
  const total = totalIn(state, side)
  const text = total.isFinal ? plural(total.count, 'record') : `${totalText(total)} records`
  return [...mark, span(text, THEME.quiet)]
}
