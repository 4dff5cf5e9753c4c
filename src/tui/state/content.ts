/** What each pane holds. */
import type { ReaderDefinition, WriterDefinition } from '../../engine/model/format.ts'
import {
  READER,
  type Answer,
  type Profile,
  type Records,
  type Sample,
  type Stretch,
  type Total,
  type Unit,
} from '../model/protocol.ts'
import { areMostlyFlat } from '../sheets/columns.ts'
import { fieldsSheet } from '../sheets/fields.ts'
import type { Folds } from '../sheets/folds.ts'
import type { Sheet } from '../sheets/sheet.ts'
import { tableSheet } from '../sheets/table.ts'
import { textSheet } from '../sheets/text.ts'
import { treeSheet, type TreeSheet } from '../sheets/tree.ts'
import { isScalar, valueOf } from '../sheets/values.ts'
import { completionOf } from './completing.ts'
import { feederOf, pipelineKey } from './draft.ts'
import { enteringRecords, NO_RECORDS } from './flow.ts'
import { chosenFor, hasChosenOutput, inUseFor } from './formats.ts'
import { inside, paneArea } from './layout.ts'
import type { Side, State, View } from './state.ts'
import { summaryIn } from './summary.ts'

const NO_PROFILE: Profile = { fields: [], count: 0, complete: false }
/** So many records tell which view suits them. */
const JUDGED_RECORDS = 20

/** The id of the stage whose records the pane shows. */
export function stageShownIn({ draft, registry }: State, side: Side): number {
  return feederOf(draft, side === 'input' ? draft.selected : draft.stages.length, registry)
}

/** A half-typed name gives nothing, or only faults. Then the last results stay. */
export function shownAnswer(state: State): Answer | undefined {
  const { answer } = state.preview
  const isEmpty = state.completing && answer?.count === 0
  const isHalfTyped = isEmpty && (answer.faults[0]?.stage !== undefined || completionOf(state) !== undefined)
  return (isHalfTyped && state.lastResults) || answer
}

/** Whether the output is that of an earlier pipeline. */
export function isStale(state: State): boolean {
  const { problem, activity, answer } = state.preview
  return problem !== undefined || activity?.kind === 'running' || shownAnswer(state) !== answer
}

/** Whether the preview is of the pipeline as it now stands. */
export function isAnswered(state: State): boolean {
  return state.answered === pipelineKey(state)
}

/** The first records, wherever the pane has gone since. */
export function recordsIn(state: State, side: Side): Records {
  return side === 'output' ? (shownAnswer(state) ?? NO_RECORDS) : enteringRecords(state)
}

export function totalIn(state: State, side: Side): Total {
  const { count, more, partial } = recordsIn(state, side)
  if (!more && !partial) return { count, isFinal: true }
  const id = stageShownIn(state, side)
  const isOwn =
    side === 'input' || (!isStale(state) && (id !== READER || state.draft.settings.with === undefined))
  const total = isOwn ? state.preview.totals?.[id] : undefined
  return total && (total.isFinal || total.count > count) ? total : { count, isFinal: false }
}

/** The output's text is counted in lines, unless each is a record as JSON. */
export function unitIn(state: State, side: Side): Unit {
  if (side === 'input' || viewOf(state, side) !== 'text') return 'records'
  const { text = '', samples = [] } = shownAnswer(state) ?? {}
  const areRecords = remembered('unit', [text, samples], () => text === linesOf(samples))
  return areRecords && !hasChosenOutput(state.draft.settings, state.registry) ? 'records' : 'lines'
}

function linesOf(samples: readonly Sample[]): string {
  return samples.map(({ json }) => `${json}\n`).join('')
}

/** What the pane has at hand. */
export function stretchIn(state: State, side: Side): Stretch {
  const unit = unitIn(state, side)
  const { stretch } = state.panes[side]
  if (stretch?.unit === unit) {
    const hasGrown = unit === 'records' && totalIn(state, side).count > stretch.start + stretch.samples.length
    return hasGrown ? { ...stretch, more: true } : stretch
  }
  const { samples, more, partial = false } = recordsIn(state, side)
  const text = shownAnswer(state)?.text ?? ''
  const lines = (): Sample[] =>
    text === ''
      ? []
      : text
          .replace(/\n$/, '')
          .split('\n')
          .map((json) => ({ json }))
  return {
    unit,
    start: 0,
    samples: unit === 'lines' ? remembered('lines', [text], lines) : samples,
    more: more || partial,
  }
}

export function profileIn(state: State, side: Side): Profile {
  const profile = state.preview.profiles?.[stageShownIn(state, side)]
  const keepsLast = side === 'output' && !profile?.fields.length && (isStale(state) || completionOf(state))
  return (keepsLast ? state.lastProfile : profile) ?? NO_PROFILE
}

export function viewOf(state: State, side: Side): View {
  const { view } = state.panes[side]
  if (view !== undefined && view !== 'fitting') return view
  if (side === 'output' && view === undefined) {
    if (writesBytes(state)) return 'table'
    if (hasChosenOutput(state.draft.settings, state.registry) || !summaryIn(state, side)) return 'text'
  }
  return summaryIn(state, side) || suitsTable(state, side) ? 'table' : 'tree'
}

export function writesBytes({ draft, registry }: State): boolean {
  return Boolean((chosenFor('to', draft.settings, registry) as WriterDefinition).binary)
}

/** A lone record is a document, unless it was read from columns or is plain text. */
function suitsTable(state: State, side: Side): boolean {
  const { samples } = recordsIn(state, side)
  const records = (): unknown[] => samples.slice(0, JUDGED_RECORDS).map(valueOf)
  if (!remembered(`flat ${side}`, [samples], () => areMostlyFlat(records()))) return false
  if (samples.length !== 1 || isScalar(valueOf(samples[0])) || (state.preview.source?.count ?? 0) > 1)
    return true
  const reader = inUseFor('from', state) as ReaderDefinition
  return Boolean(reader.hasHeader || reader.binary)
}

// A sheet is costly to make, and most keys leave what it is made from as it was.
const made = new Map<string, { from: readonly unknown[]; value: unknown }>()

export function remembered<Value>(key: string, from: readonly unknown[], make: () => Value): Value {
  if (!made.get(key)?.from.every((each, index) => each === from[index]))
    made.set(key, { from, value: make() })
  return made.get(key)!.value as Value
}

export function treeIn(state: State, side: Side, folds: Folds): TreeSheet {
  const { samples, start } = stretchIn(state, side)
  const key = folds === state.panes[side].folds ? side : 'searched'
  return remembered(key, ['tree', samples, start, folds], () => treeSheet(samples, start, folds))
}

export function sheetIn(state: State, side: Side): Sheet {
  const view = viewOf(state, side)
  if (view === 'tree') return treeIn(state, side, state.panes[side].folds)
  if (view === 'fields') {
    const profile = profileIn(state, side)
    return remembered(side, [view, profile], () => fieldsSheet(profile))
  }
  const { samples, start, unit } = stretchIn(state, side)
  if (view === 'table') {
    const { pinned } = state
    const field = samples[0] && summaryIn(state, side)?.summary.barField(valueOf(samples[0]))
    const bars = field === undefined ? undefined : { field, width: inside(paneArea(state, side)).width }
    return remembered(side, [view, samples, start, pinned, field, bars?.width], () =>
      tableSheet(samples, { start, pinned, bars }),
    )
  }
  const writesJson = ['json', 'array'].includes(chosenFor('to', state.draft.settings, state.registry).name)
  const isJson = unit === 'records' || (writesJson && /^[[{"\dtfn-]/.test(shownAnswer(state)?.text ?? ''))
  return remembered(side, [view, samples, isJson], () =>
    textSheet(
      samples.map(({ json }) => json),
      isJson,
    ),
  )
}
