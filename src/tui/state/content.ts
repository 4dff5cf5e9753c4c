/** What each pane holds. */
import type { ReaderDefinition, WriterDefinition } from '../../engine/model/format.ts'
import type { Answer, Profile, Records } from '../model/protocol.ts'
import { fieldsSheet } from '../sheets/fields.ts'
import type { Folds } from '../sheets/folds.ts'
import type { Sheet } from '../sheets/sheet.ts'
import { tableSheet } from '../sheets/table.ts'
import { textSheet } from '../sheets/text.ts'
import { treeSheet, type TreeSheet } from '../sheets/tree.ts'
import { stepsOf, valueOf } from '../sheets/values.ts'
import { completionOf } from './completing.ts'
import { feederOf } from './draft.ts'
import { enteringRecords, NO_RECORDS } from './flow.ts'
import { chosenFor } from './formats.ts'
import { inside, paneArea } from './layout.ts'
import type { Side, State, View } from './state.ts'

const NO_PROFILE: Profile = { fields: [], count: 0, complete: false }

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

export function recordsIn(state: State, side: Side): Records {
  return side === 'output' ? (shownAnswer(state) ?? NO_RECORDS) : enteringRecords(state)
}

export function profileIn(state: State, side: Side): Profile {
  const profile = state.preview.profiles?.[stageShownIn(state, side)]
  const keepsLast = side === 'output' && !profile?.fields.length && (isStale(state) || completionOf(state))
  return (keepsLast ? state.lastProfile : profile) ?? NO_PROFILE
}

export function viewOf(state: State, side: Side): View {
  const usual =
    side === 'output' ? (writesBytes(state) ? 'table' : 'text') : suitsTable(state) ? 'table' : 'tree'
  return state.panes[side].view ?? usual
}

export function writesBytes({ draft, registry }: State): boolean {
  return Boolean((chosenFor('to', draft.settings, registry) as WriterDefinition).binary)
}

/** Input in columns starts as a table, if its column names fit side by side. */
function suitsTable(state: State): boolean {
  const [first] = state.preview.source?.samples ?? []
  const reader = chosenFor('from', state.draft.settings, state.registry) as ReaderDefinition
  if (!first || !(reader.hasHeader || reader.binary)) return false
  return stepsOf(valueOf(first)).join('  ').length <= inside(paneArea(state, 'input')).width
}

// A sheet is costly to make, and most keys leave what it is made from as it was.
const made = new Map<string, { from: readonly unknown[]; sheet: Sheet }>()

function remembered<Kind extends Sheet>(key: string, from: readonly unknown[], make: () => Kind): Kind {
  if (!made.get(key)?.from.every((each, index) => each === from[index]))
    made.set(key, { from, sheet: make() })
  return made.get(key)!.sheet as Kind
}

export function treeIn(state: State, side: Side, folds: Folds): TreeSheet {
  const { samples } = recordsIn(state, side)
  const key = folds === state.panes[side].folds ? side : 'searched'
  return remembered(key, ['tree', samples, folds], () => treeSheet(samples, folds))
}

export function sheetIn(state: State, side: Side): Sheet {
  const view = viewOf(state, side)
  const { samples } = recordsIn(state, side)
  if (view === 'tree') return treeIn(state, side, state.panes[side].folds)
  if (view === 'table') return remembered(side, [view, samples], () => tableSheet(samples))
  if (view === 'fields') {
    const profile = profileIn(state, side)
    return remembered(side, [view, profile], () => fieldsSheet(profile))
  }
  if (side === 'input')
    return remembered(side, [view, samples], () =>
      textSheet(samples.map(({ json }) => json).join('\n'), true),
    )
  const text = shownAnswer(state)?.text ?? ''
  const isJson = ['json', 'array'].includes(chosenFor('to', state.draft.settings, state.registry).name)
  return remembered(side, [view, text, isJson], () => textSheet(text, isJson && /^[[{"\dtfn-]/.test(text)))
}
