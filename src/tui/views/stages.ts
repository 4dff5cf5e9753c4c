/** The parts of a stage's row: its number and verb, its text, and how many records go in and out. */
import type { Total } from '../model/protocol.ts'
import { formatCount } from '../model/wording.ts'
import { feederOf, stageOf, verbOf } from '../state/draft.ts'
import { chosenFor } from '../state/formats.ts'
import { selectedStage } from '../state/stages.ts'
import type { State } from '../state/state.ts'
import { clip, span, textWidth, widthOf, type Line } from '../terminal/line.ts'
import { BOLD, PLAIN, THEME } from '../terminal/style.ts'

const WIDEST_VERB = 12
const PLACEHOLDERS = {
  function: 'Type . to see the fields',
  fields: 'Fields, with commas between them',
  count: 'How many?',
  file: 'A file, then the key, such as .id',
}

function verbName({ draft, registry }: State, index: number): string {
  const stage = draft.stages[index]
  if (stage.verb !== undefined) return stage.verb
  // Its text may be a verb that takes nothing.
  return stageOf(stage, registry)?.verb ? '' : chosenFor('with', draft.settings, registry).name
}

/** The widths of the three parts. They seldom change, so that text does not move while it is typed. */
export function stageColumns(state: State): { label: number; text: number; counts: number } {
  const { stages } = state.draft
  const verbs = Math.min(
    WIDEST_VERB,
    Math.max(6, ...stages.map((_, index) => textWidth(verbName(state, index)))),
  )
  const label = String(stages.length).length + verbs + 5
  const counts = Math.max(12, ...stages.map((_, index) => widthOf(stageCounts(state, index)))) + 2
  return { label, counts, text: Math.max(8, state.size.columns - label - counts) }
}

export function stageLabel(state: State, index: number): Line {
  const { stages, selected } = state.draft
  const { id, verb, off } = stages[index]
  const { problem } = state.preview
  const isFaulty = problem?.stageId === id && (state.mode === 'browse' || index !== selected)
  const number = String(index + 1).padStart(String(stages.length).length)
  return [
    span(index === selected ? ' ▸' : '  ', THEME.accent),
    span(
      `${number} `,
      isFaulty ? THEME.problem | BOLD : index === selected ? THEME.accent | BOLD : THEME.quiet,
    ),
    ...clip([span(verbName(state, index), verb === undefined || off ? THEME.quiet : BOLD)], WIDEST_VERB),
  ]
}

export function stageCounts(state: State, index: number): Line {
  const { draft, registry, preview } = state
  const stage = draft.stages[index]
  if (stage.off) return [span('off', THEME.quiet)]
  const [entering, leaving] = [feederOf(draft, index, registry), stage.id].map((id) => preview.totals?.[id])
  if (!leaving || !stageOf(stage, registry)) return []
  return [
    span(`${entering ? totalText(entering) : ''} → `, THEME.quiet),
    span(totalText(leaving), leaving.isFinal ? PLAIN : THEME.quiet),
  ]
}

/** A count that may yet grow says so. */
export function totalText({ count, isFinal }: Total): string {
  return formatCount(count) + (isFinal ? '' : '+')
}

export function placeholderOf(state: State): string {
  const stage = selectedStage(state)
  if (stage.verb === undefined)
    return state.size.columns < 80
      ? 'Type . or a verb, or ↓ to browse'
      : 'Type . for fields, or a verb. ↓ goes to the records'
  const { parameters: [parameter] = [], sample, usage } = verbOf(stage, state.registry) ?? {}
  if (sample) return `Such as ${sample}`
  return usage ?? (parameter ? PLACEHOLDERS[parameter] : '')
}
