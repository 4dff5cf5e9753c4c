/** What is read in the place of the panes: help, and the list of bad records. */
import { describeFault } from '../../engine/run/fault-text.ts'
import type { Fault } from '../../engine/run/run-types.ts'
import { formatCount } from '../model/wording.ts'
import { highlight } from '../sheets/syntax.ts'
import { clip, fit, paragraph, spaces, span, type Line } from '../terminal/line.ts'
import { BOLD, THEME } from '../terminal/style.ts'
import type { Binding } from './bindings.ts'
import { BROWSING } from './browsing.ts'
import { EDITING } from './editing.ts'
import type { DialogOf, State } from './state.ts'

const COLUMN_WIDTH = 58
const KEYS_WIDTH = 13
const EXAMPLE_WIDTH = 38

const EXAMPLES = [
  ['.user.name', 'One field'],
  ['{id: .id, kb: .size / 1000}', 'A new shape'],
  ['.total = .qty * .price', 'An edit'],
  ['.items[]', 'Each element'],
  ['filter .status >= 500', 'Some records'],
  ['pick id,user.name', 'Some fields'],
  ['sortByDesc .ms', 'Largest first'],
  ['countBy .level', 'A tally'],
  ['aggregate {by: .user, ms: sum(.ms)}', 'Groups'],
  ['x => x.tags.length', 'Any JavaScript'],
]
const LINE_KEYS: readonly Binding[] = [
  { keys: {}, help: ['Ctrl+A E', 'Go to the start, the end'] },
  { keys: {}, help: ['Alt+B F', 'Go a word back, forward'] },
  { keys: {}, help: ['Ctrl+U K W', 'Cut to the start, the end, a word'] },
  { keys: {}, help: ['Ctrl+Y', 'Put back what was cut'] },
]

export function pageLines(state: State, page: DialogOf<'page'>['page'], width: number): Line[] {
  return page === 'help' ? helpLines(state, width) : faultLines(state, width)
}

function helpLines(state: State, width: number): Line[] {
  const section = (title: string, lines: Line[]): Line[] => [[span(title, BOLD)], ...lines, []]
  const keys = (title: string, bindings: readonly Binding[]): Line[] =>
    section(
      title,
      bindings.flatMap(({ help }) =>
        help ? [[...fit([span(help[0], THEME.accent)], KEYS_WIDTH), span(help[1])]] : [],
      ),
    )
  const examples = EXAMPLES.map(([code, meaning]) => [
    ...fit(highlight(code), EXAMPLE_WIDTH),
    span(meaning, THEME.quiet),
  ])
  const editing = [section('A stage can be', examples), keys('While editing', [...EDITING, ...LINE_KEYS])]
  const browsing = Object.entries(BROWSING).map(([title, bindings]) =>
    keys(`While browsing: ${title.toLowerCase()}`, bindings),
  )
  const sections = state.mode === 'edit' ? [...editing, ...browsing] : [...browsing, ...editing]
  return inColumns(sections, Math.max(1, Math.floor(width / COLUMN_WIDTH))).map((line) => clip(line, width))
}

/** Each section goes under the column that is shortest so far. */
function inColumns(sections: readonly Line[][], count: number): Line[] {
  const columns: Line[][] = Array.from({ length: count }, () => [])
  for (const section of sections) columns.reduce((a, b) => (b.length < a.length ? b : a)).push(...section)
  return Array.from({ length: Math.max(...columns.map((column) => column.length)) - 1 }, (_, row) =>
    columns.flatMap((column, index) =>
      index < count - 1 ? fit(column[row] ?? [], COLUMN_WIDTH) : (column[row] ?? []),
    ),
  )
}

function faultLines({ preview: { answer, problem } }: State, width: number): Line[] {
  if (problem) return paragraph(problem.message, width)
  const { faults = [], faultCount = 0, notes = [], warnings = [] } = answer ?? {}
  const unlisted = faultCount - faults.length
  const lines = [
    ...warnings.flatMap(({ message }) => paragraph(`warning: ${message}`, width)),
    ...notes.flatMap((note) => paragraph(note, width)),
    ...faults.flatMap((fault) => [...paragraph(describeFault(fault), width), ...originalOf(fault, width)]),
    ...(unlisted > 0 ? [[span(`and ${formatCount(unlisted)} more`, THEME.quiet)]] : []),
  ]
  return lines.length > 0 ? lines : [[span('No bad records so far', THEME.quiet)]]
}

function originalOf({ text }: Fault, width: number): Line[] {
  return typeof text === 'string' ? [clip([spaces(2), span(text, THEME.quiet)], width)] : []
}
