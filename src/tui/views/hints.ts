/** The keys that matter now, the most useful first. The last is kept however narrow the screen is. */
import { completionOf } from '../state/completing.ts'
import { viewOf } from '../state/content.ts'
import type { Dialog, State } from '../state/state.ts'
import { fixableWarning } from '../state/warnings.ts'

export type Hint = readonly [key: string, action: string]

const GAP = 3
const CANCEL: Hint = ['Esc', 'cancel']
const CLOSE: Hint = ['Esc', 'close']

const IN_DIALOG: Record<Dialog['kind'], readonly Hint[]> = {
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
  if (state.dialog) return IN_DIALOG[state.dialog.kind]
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
    ...(state.search === undefined ? [] : [['n', 'next'] as const]),
    ['i', 'edit'],
    ['p', 'print'],
    ['v', 'view'],
    ...(viewOf(state, state.focus) === 'text'
      ? []
      : ([
          ['>', 'take'],
          ['=', 'keep'],
        ] as const)),
    ['q', 'quit'],
    ['Tab', 'pane'],
    ['t', 'format'],
    ['a', 'add stage'],
    ['/', 'search'],
    ['w', 'write'],
    ...(stages ? [['[ ]', 'stage'] as const] : []),
    ['d', 'delete stage'],
    ['u', 'undo'],
    ['P', 'run all'],
    ['y', 'copy'],
    ['Z', state.inputHidden ? 'show input' : 'hide input'],
    ['?', 'help'],
  ]
}

export function hintsFor(state: State, width: number): { hints: Hint[]; gap: number } {
  const hints = [...allHints(state)]
  const gap = width < 100 ? GAP - 1 : GAP
  const used = (): number => hints.reduce((sum, hint) => sum + hint.join(' ').length + gap, -gap)
  while (hints.length > 1 && used() > width) hints.splice(-2, 1)
  return { hints, gap }
}
