/** The keys of browsing, where letters are commands. Help and the list of actions are made from them. */
import { formatCount } from '../model/wording.ts'
import { actionFor, command, leave, open, openHelp, runTrusted, type Binding } from './bindings.ts'
import { narrowed } from './choices.ts'
import { hideField, renameField, togglePin } from './columns.ts'
import { stretchIn, unitIn, viewOf } from './content.ts'
import { filterByValue, sortByField, takePath } from './deriving.ts'
import { canDrill, drill, goBack } from './drilling.ts'
import { openHistory } from './editing.ts'
import { EMPTY_ENTRY } from './entry.ts'
import { nameOf } from './field.ts'
import { foldBelow, foldEverything, goLeft, goRight, toggleFold } from './folding.ts'
import { openMenu } from './menus.ts'
import { moveBy, scrollPage } from './moving.ts'
import { atIndex, goToEnd, goToIndex, goToStart, toggleFollowing } from './reaching.ts'
import { indexAtCursor, sightOf, withPane, withPaneAs } from './scrolling.ts'
import { searchAgain } from './searching.ts'
import {
  addStage,
  deleteStage,
  moveStage,
  selectNeighbour,
  startEditing,
  switchStage,
  undo,
} from './stages.ts'
import { say, type Action, type Choice, type State, type View } from './state.ts'
import { countValues, totalField } from './summing.ts'
import { openViewer } from './viewer.ts'
import { applyFix } from './warnings.ts'

export const VIEWS: readonly View[] = ['text', 'tree', 'table', 'fields']

const switchPane: Action = (state) => ({
  ...state,
  inputHidden: false,
  seeking: undefined,
  focus: state.focus === 'input' ? 'output' : 'input',
})

/** The cursor stays on its record, if both views have records. */
function withView(state: State, view: View | 'fitting'): State {
  const { focus } = state
  const changed = withPaneAs({ ...state, seeking: undefined }, focus, { view, row: 0, column: 0, top: 0 })
  const hasRecords = (each: State): boolean =>
    viewOf(each, focus) !== 'fields' && unitIn(each, focus) === 'records'
  if (!hasRecords(state) || !hasRecords(changed)) return withPaneAs(changed, focus, { stretch: undefined })
  return stretchIn(changed, focus).samples.length > 0
    ? atIndex(changed, focus, indexAtCursor(state, focus))
    : changed
}

const nextView: Action = (state) =>
  withView(state, VIEWS[(VIEWS.indexOf(viewOf(state, state.focus)) + 1) % VIEWS.length])

const toColumn =
  (column: number): Action =>
  (state) =>
    withPane(state, state.focus, { column: viewOf(state, state.focus) === 'table' ? column : 0 })

const toggleInput: Action = (state) => ({
  ...state,
  inputHidden: !state.inputHidden,
  focus: 'output',
  seeking: undefined,
})
const toggleMouse: Action = (state) =>
  say(
    { ...state, mouse: !state.mouse },
    state.mouse
      ? 'The terminal has the mouse, for selecting text. M takes it back'
      : 'The wheel scrolls, and a click folds',
  )

function toRecord(number: number): Choice {
  const act: Action = (state) => {
    const { focus } = state
    const hasRecords = viewOf(state, focus) !== 'fields' && unitIn(state, focus) === 'records'
    return goToIndex(hasRecords ? state : withView(state, 'fitting'), Math.max(0, number - 1))
  }
  return { label: `Go to record ${formatCount(number)}`, act }
}

/** `:`. It also has a way to each column of a table, and to any record. */
const openActions: Action = (state) => {
  const { sheet, row, viewport } = sightOf(state, state.focus)
  const length = sheet.columnOf && sheet.length > 0 ? sheet.columnsAt(row, viewport) : 0
  const columns = Array.from({ length }, (_, column) => ({
    label: `Go to column ${nameOf(sheet.targetAt!(row, column)!.path)}`,
    act: toColumn(column),
  }))
  const actions = Object.values(BROWSING)
    .flat()
    .flatMap(({ keys, help }) =>
      help && !(':' in keys) ? [{ label: help[1], detail: help[0], act: Object.values(keys)[0] }] : [],
    )
  const choicesFor = (typed: string): Choice[] => [
    ...(/^\s*\d[\d,_]{0,17}\s*$/.test(typed) ? [toRecord(Number(typed.replace(/\D/g, '')))] : []),
    ...narrowed([...actions, ...columns], typed),
  ]
  return { ...state, dialog: { kind: 'choice', title: 'Actions', choicesFor, entry: EMPTY_ENTRY, index: 0 } }
}

const FIELD: readonly Binding[] = [
  command('F', 'Count the values of this field', countValues),
  command('+', 'Total it: sum, mean, … by group', totalField),
  command('enter', 'Open the record, or those behind a count', (state) =>
    (canDrill(state) ? drill : openViewer)(state),
  ),
  command('backspace', 'Go back to the count', goBack),
  command('=', 'Keep records with this value', filterByValue(true)),
  command('!', 'Drop records with this value', filterByValue(false)),
  command('s', 'Sort up, smallest first', sortByField('sortBy')),
  command('S', 'Sort down, largest first', sortByField('sortByDesc')),
  command('-', 'Hide this field', hideField),
  command('r', 'Rename this field', renameField),
  command('>', 'Take this path, or each item of a list', takePath),
  command('|', 'Pin or unpin this column', togglePin),
  command('y', 'Copy the value, path or command', open({ kind: 'copy' })),
]

const MOVING: readonly Binding[] = [
  command('/', 'Search the whole result', open({ kind: 'search', entry: EMPTY_ENTRY })),
  command('n', 'Go to the next match', searchAgain(1)),
  command('N', 'Go to the previous match', searchAgain(-1)),
  command(['g', 'home'], 'Go to the start', goToStart),
  command(['G', 'end'], 'Go to the end', goToEnd),
  command('T', 'Follow the end as the input grows', toggleFollowing),
  command(':', 'List all actions; a number goes to a record', openActions),
  command(['up', 'k'], 'Move up', (state) => moveBy(state, state.focus, -1)),
  command(['down', 'j'], 'Move down', (state) => moveBy(state, state.focus, 1)),
  command(['left', 'h'], 'Move left, or fold', goLeft),
  command(['right', 'l'], 'Move right, or unfold', goRight),
  command(['pageup', 'ctrl+b'], 'Move a page up', (state) => scrollPage(state, state.focus, -1)),
  command(['pagedown', 'ctrl+f'], 'Move a page down', (state) => scrollPage(state, state.focus, 1)),
  command('^', 'Move to the first column', toColumn(0)),
  command('$', 'Move to the last column', toColumn(Infinity)),
  command(' ', 'Fold or unfold', toggleFold),
  command('H', 'Fold all below', foldBelow(false)),
  command('L', 'Unfold all below', foldBelow(true)),
  command('E', 'Fold everything', foldEverything(false)),
  command('e', 'Unfold everything', foldEverything(true)),
]

export const BROWSING: Readonly<Record<string, readonly Binding[]>> = {
  'The field under the cursor': FIELD,
  Leaving: [
    command(['p', 'ctrl+p'], 'Print the command, and leave', leave('print')),
    command('P', 'Run it on the whole input, and leave', leave('run')),
    command('w', 'Write the whole result to a file', open({ kind: 'file', entry: EMPTY_ENTRY })),
    command('q', 'Quit', leave('quit')),
  ],
  Stages: [
    command(['i', '.'], 'Edit the stage', startEditing),
    command(['a', 'ctrl+n'], 'Add a stage', addStage),
    command('d', 'Delete the stage', deleteStage),
    command('x', 'Switch the stage off or on', switchStage),
    command(['u', 'ctrl+_'], 'Undo', undo),
    command('[', 'Select the stage above', selectNeighbour(-1)),
    command(']', 'Select the stage below', selectNeighbour(1)),
    command('{', 'Shift the stage up', moveStage(-1)),
    command('}', 'Shift the stage down', moveStage(1)),
    command('f', 'Choose the input format', openMenu('from')),
    command('t', 'Choose the output format', openMenu('to')),
    command('c', 'Choose the chunker', openMenu('by')),
    command('m', 'Choose the default verb', openMenu('with')),
    command('ctrl+r', 'Recall an earlier pipeline', openHistory),
    command('ctrl+g', 'Run a stage that reaches outside', runTrusted),
    command('ctrl+o', "Take a warning's advice", applyFix),
  ],
  Looking: [
    command('v', 'View as text, tree, table or fields', nextView),
    command(['tab', 'shift+tab'], 'Go to the other pane', switchPane),
    command('Z', 'Show or hide the input pane', toggleInput),
    command('z', 'Wrap long lines', (state) => ({ ...state, wraps: !state.wraps })),
    command('b', 'List bad records and notes', open({ kind: 'page', page: 'faults', top: 0 })),
    command('escape', 'End the search', (state) => ({ ...state, search: undefined, seeking: undefined })),
    command('M', 'Give the mouse to the terminal', toggleMouse),
    command(['?', 'f1'], 'Help', openHelp),
  ],
  Moving: MOVING,
}

/** Whether a key acts on the records on the screen. */
export function needsRecords(key: string): boolean {
  return key === 'v' || (key !== 'backspace' && actionFor([...FIELD, ...MOVING], key) !== undefined)
}
