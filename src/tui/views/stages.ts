/** The parts of a stage's row: its number and verb, its text, and how many records go in and out. */
import { READER } from '../model/protocol.ts'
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
  const feeder = feederOf(draft, index, registry)
  const whole = feeder === READER && !preview.source?.more ? preview.source : undefined
  // Where the reader follows a path itself, it counts the matches and not the document.
  const entering = (whole?.isOutline ? undefined : preview.flow?.[feeder]) ?? whole
  const leaving = preview.flow?.[stage.id]
  if (!leaving || !stageOf(stage, registry)) return []
  // While a scan goes on, counts may be those of its first part.
  const isLow = preview.activity !== undefined && entering?.more
  const arrow = span(`${entering ? formatCount(entering.count) : ''}${isLow ? '+' : ''} → `, THEME.quiet)
  const isCounting = preview.activity?.kind === 'counting' && leaving.more && index < draft.stages.length - 1
  return [
    arrow,
    span(formatCount(leaving.count) + (isCounting ? '+' : ''), preview.activity ? THEME.quiet : PLAIN),
  ]
}

export function placeholderOf(state: State): string {
  const stage = selectedStage(state)
  if (stage.verb === undefined)
    return `Type . for fields, or a verb${state.size.columns < 70 ? '' : ' like filter'}`
  const { parameters: [parameter] = [], sample, usage } = verbOf(stage, state.registry) ?? {}
  if (sample) return `Such as ${sample}`
  return usage ?? (parameter ? PLACEHOLDERS[parameter] : '')
}
