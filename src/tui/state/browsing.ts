/** The keys of browsing, where letters are commands. */
import { leave, open, openHelp, runTrusted, type Binding } from './bindings.ts'
import { viewOf } from './content.ts'
import { keepValue, takePath } from './deriving.ts'
import { openHistory } from './editing.ts'
import { EMPTY_ENTRY } from './entry.ts'
import { foldBelow, foldEverything, goLeft, goRight, toggleFold } from './folding.ts'
import { openMenu } from './menus.ts'
import { moveBy, moveTo, scrollPage } from './scrolling.ts'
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
import { say, type Action, type View } from './state.ts'
import { applyFix } from './warnings.ts'

export const VIEWS: readonly View[] = ['text', 'tree', 'table', 'fields']

const down: Action = (state) => moveBy(state, state.focus, 1)
const up: Action = (state) => moveBy(state, state.focus, -1)
const toFirst: Action = (state) => moveTo(state, state.focus, { row: 0 })
const toLast: Action = (state) => moveTo(state, state.focus, { row: Infinity })
const pageUp: Action = (state) => scrollPage(state, state.focus, -1)
const pageDown: Action = (state) => scrollPage(state, state.focus, 1)

const switchPane: Action = (state) => ({
  ...state,
  inputHidden: false,
  focus: state.focus === 'input' ? 'output' : 'input',
})

const nextView: Action = (state) => {
  const { focus, panes } = state
  const view = VIEWS[(VIEWS.indexOf(viewOf(state, focus)) + 1) % VIEWS.length]
  return { ...state, panes: { ...panes, [focus]: { ...panes[focus], view, row: 0, column: 0, top: 0 } } }
}

const toggleWrap: Action = (state) => ({ ...state, wraps: !state.wraps })
const toggleInput: Action = (state) => ({ ...state, inputHidden: !state.inputHidden, focus: 'output' })
const toggleMouse: Action = (state) =>
  say(
    { ...state, mouse: !state.mouse },
    state.mouse
      ? 'The terminal has the mouse, for selecting text. M takes it back'
      : 'The wheel scrolls, and a click folds',
  )

export const BROWSING: Readonly<Record<string, readonly Binding[]>> = {
  Leaving: [
    { keys: { p: leave('print'), 'ctrl+p': leave('print') }, help: ['p', 'Leave, and print the command'] },
    { keys: { P: leave('run') }, help: ['P', 'Leave, and run it on the whole input'] },
    {
      keys: { w: open({ kind: 'file', entry: EMPTY_ENTRY }) },
      help: ['w', 'Write the whole result to a file'],
    },
    { keys: { q: leave('quit') }, help: ['q Ctrl+C', 'Leave'] },
  ],
  Stages: [
    {
      keys: { '.': startEditing, i: startEditing, enter: startEditing },
      help: ['Enter i .', 'Edit the stage'],
    },
    {
      keys: { a: addStage, 'ctrl+n': addStage, d: deleteStage },
      help: ['a d', 'Add a stage, delete this one'],
    },
    { keys: { '[': selectNeighbour(-1), ']': selectNeighbour(1) }, help: ['[ ]', 'Select another stage'] },
    { keys: { '{': moveStage(-1), '}': moveStage(1) }, help: ['{ }', 'Move the stage up or down'] },
    { keys: { x: switchStage }, help: ['x', 'Switch the stage off or on'] },
    { keys: { '>': takePath }, help: ['>', 'Take the path under the cursor'] },
    { keys: { '=': keepValue }, help: ['=', 'Keep records with this value'] },
    { keys: { u: undo, 'ctrl+_': undo }, help: ['u', 'Undo'] },
    { keys: { f: openMenu('from'), t: openMenu('to') }, help: ['f t', 'Input, output format and options'] },
    { keys: { c: openMenu('by'), m: openMenu('with') }, help: ['c m', 'Chunker, default verb'] },
    { keys: { 'ctrl+r': openHistory, 'ctrl+g': runTrusted, 'ctrl+o': applyFix } },
  ],
  Looking: [
    { keys: { v: nextView }, help: ['v', 'View as text, tree, table or fields'] },
    { keys: { tab: switchPane, 'shift+tab': switchPane }, help: ['Tab', 'Go to the other pane'] },
    { keys: { up, k: up, down, j: down }, help: ['↑ ↓ k j', 'Move'] },
    {
      keys: { left: goLeft, h: goLeft, right: goRight, l: goRight, ' ': toggleFold },
      help: ['← → h l', 'Fold, unfold, or move sideways'],
    },
    {
      keys: { pageup: pageUp, 'ctrl+b': pageUp, pagedown: pageDown, 'ctrl+f': pageDown },
      help: ['PgUp PgDn', 'Move by a page'],
    },
    {
      keys: { g: toFirst, home: toFirst, G: toLast, end: toLast },
      help: ['g G', 'Go to the start, the end'],
    },
    { keys: { H: foldBelow(false), L: foldBelow(true) }, help: ['H L', 'Fold, unfold all below'] },
    { keys: { e: foldEverything(true), E: foldEverything(false) }, help: ['e E', 'Unfold, fold everything'] },
    {
      keys: { '/': open({ kind: 'search', entry: EMPTY_ENTRY }), n: searchAgain(1), N: searchAgain(-1) },
      help: ['/ n N', 'Search; next, previous match'],
    },
    { keys: { escape: (state) => ({ ...state, search: undefined }) } },
    { keys: { y: open({ kind: 'copy' }) }, help: ['yy yp yc', 'Copy the value, path, command'] },
    {
      keys: { b: open({ kind: 'page', page: 'faults', top: 0 }) },
      help: ['b', 'List bad records and notes'],
    },
    { keys: { z: toggleWrap, Z: toggleInput }, help: ['z Z', 'Wrap long lines; hide the input'] },
    { keys: { M: toggleMouse }, help: ['M', 'Give the mouse to the terminal'] },
    { keys: { '?': openHelp, f1: openHelp }, help: ['? F1', 'Help'] },
  ],
}
