/** The keys that matter now, the most useful first. The last ones, which lead out or to all others, always stay. */
import { completionOf } from '../state/completing.ts'
import { viewOf } from '../state/content.ts'
import { canDrill } from '../state/drilling.ts'
import { isOneDocument } from '../state/field.ts'
import { isSplit } from '../state/layout.ts'
import type { Dialog, State } from '../state/state.ts'
import { timeHistogramIn } from '../state/summing.ts'
import { fixableWarning } from '../state/warnings.ts'
import { spaces, span, type Line } from '../terminal/line.ts'
import { THEME } from '../terminal/style.ts'

type Hint = readonly [key: string, action: string]

const GAP = 3
const ROOMY = 140
const WAYS_ON: readonly Hint[] = [
  ['p', 'print'],
  ['q', 'quit'],
  [':', 'more'],
]
const CANCEL: Hint = ['Esc', 'cancel']
const CLOSE: Hint = ['Esc', 'close']

const IN_DIALOG: Record<Dialog['kind'], readonly Hint[]> = {
  choice: [['↑↓', 'move'], ['Enter', 'choose'], CANCEL],
  name: [['Enter', 'rename'], CANCEL],
  menu: [['↑↓', 'move'], ['Enter', 'choose'], ['→', 'options'], CANCEL],
  options: [['↑↓', 'move'], ['Enter', 'change'], ['←', 'formats'], CLOSE],
  value: [['Enter', 'set'], ['Ctrl+U', 'clear'], CANCEL],
  history: [['↑↓', 'move'], ['Enter', 'use it'], CANCEL],
  search: [['Enter', 'search'], CANCEL],
  file: [['Enter', 'write'], CANCEL],
  replace: [
    ['y', 'replace it'],
    ['n', 'keep it'],
  ],
  writing: [CANCEL],
  copy: [['y', 'value'], ['p', 'path'], ['c', 'command'], CANCEL],
  page: [['↑↓', 'scroll'], CLOSE],
}

function allHints(state: State): readonly Hint[] {
  const { dialog } = state
  const takesMore =
    dialog?.kind === 'choice' && dialog.choicesFor(dialog.entry.text).some(({ andMore }) => andMore)
  if (dialog)
    return takesMore ? IN_DIALOG.choice.toSpliced(-1, 0, ['Tab', 'choose several']) : IN_DIALOG[dialog.kind]
  if (state.viewer) return [['↑↓', 'scroll'], ['/', 'search'], ...searchHints(state), ['y', 'copy'], CLOSE]
  const kind = state.preview.problem?.kind
  const run: Hint[] =
    kind === 'held' || kind === 'stopped'
      ? [['Ctrl+G', 'run it']]
      : fixableWarning(state)
        ? [['Ctrl+O', 'fix it']]
        : []
  const stages = state.draft.stages.length > 1
  if (completionOf(state))
    return [
      ['Tab', 'complete'],
      ['↑↓', 'choose'],
      ['Esc', 'browse'],
      ['Ctrl+P', 'print'],
      ['F1', 'help'],
    ]
  if (state.mode === 'edit')
    return [
      ...run,
      ['Esc', 'browse'],
      ['Ctrl+P', 'print'],
      ['Ctrl+N', 'add stage'],
      ['Tab', 'complete'],
      ...(stages ? [['↑↓', 'stage'] as const] : []),
      ['Ctrl+R', 'history'],
      ['Ctrl+C', 'quit'],
      ['F1', 'help'],
    ]
  return [
    ...run,
    ...(state.seeking && !state.seeking.staysPut ? [CANCEL] : searchHints(state)),
    ...when(state.trail.length > 0, ['Bksp', 'back']),
    ...when(state.extent.pipe === 'open' || state.follows, ['T', state.follows ? 'stop' : 'follow']),
    ...cursorHints(state),
    ['i', 'edit'],
    ['/', 'search'],
    ['v', 'view'],
    ...when(state.past.length > 0, ['u', 'undo']),
    ...when(isSplit(state), ['Tab', 'pane']),
    ['t', 'format'],
    ['a', 'add stage'],
    ['w', 'write'],
    ...when(stages, ['[ ]', 'stage']),
    ['?', 'help'],
    ...WAYS_ON,
  ]
}

function when(holds: boolean, ...hints: Hint[]): Hint[] {
  return holds ? hints : []
}

function searchHints({ search }: State): Hint[] {
  return when(search !== undefined, ['n', 'next'])
}

function cursorHints(state: State): Hint[] {
  if (canDrill(state))
    return [
      ['Enter', 'records'],
      ...when(timeHistogramIn(state) !== undefined, ['F', 'by minute, day…']),
      ['s S', 'sort'],
    ]
  if (viewOf(state, state.focus) === 'text') return [['Enter', 'open']]
  return [
    ...when(isOneDocument(state), ['>', 'list as records']),
    ['F', 'count'],
    ['=', 'keep'],
    ['s S', 'sort'],
    ['Enter', 'open'],
    ...when(state.size.columns >= ROOMY, ['!', 'drop'], ['+', 'total'], ['-', 'hide'], ['>', 'take']),
  ]
}

export function hintLine(state: State, width: number): Line {
  const hints = [...allHints(state)]
  const gap = width < 100 ? GAP - 1 : GAP
  const used = (): number => hints.reduce((sum, hint) => sum + hint.join(' ').length + gap, -gap)
  const kept = hints.at(-1) === WAYS_ON.at(-1) ? WAYS_ON.length : 1
  while (hints.length > kept && used() > width) hints.splice(-kept - 1, 1)
  return hints.flatMap(([key, action], at) => [
    spaces(at && gap),
    span(key, THEME.accent),
    span(` ${action}`, THEME.quiet),
  ])
}
