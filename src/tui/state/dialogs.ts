/** The keys of whatever is open over the editor or the panes. Esc closes it, unless it says otherwise. */
import type { Stage } from '../../engine/model/pipeline.ts'
import { clamp } from '../model/clamp.ts'
import { pathText, plainTextOf } from '../sheets/values.ts'
import { actionFor, scrollKeys, type Binding } from './bindings.ts'
import { draftOf, textOfArguments } from './draft.ts'
import { editEntry } from './entry.ts'
import { optionsFor } from './formats.ts'
import { bodyArea, inside } from './layout.ts'
import {
  backToOptions,
  changeOption,
  choose,
  chooseAndOpenOptions,
  menuItems,
  openMenu,
  setValue,
} from './menus.ts'
import { pageLines } from './pages.ts'
import { sightOf, targetOf } from './scrolling.ts'
import { startSearch } from './searching.ts'
import { withStages } from './stages.ts'
import { say, withEffect, type Action, type Dialog, type DialogOf, type Entry, type State } from './state.ts'
import { searchViewer } from './viewer.ts'

type Keys = Binding['keys']

const close: Action = (state) => ({ ...state, dialog: undefined })

export function pressInDialog(state: State, dialog: Dialog, key: string): State | undefined {
  const action = actionFor([{ keys: keysOf(state, dialog) }, { keys: { escape: close } }], key)
  if (action) return action(state)
  if (dialog.kind === 'copy') return close(state)
  const edited = 'entry' in dialog ? editEntry(dialog.entry, key, state.killed) : undefined
  return edited && { ...withDialogEntry(state, edited.entry), killed: edited.killed }
}

/** A list starts from its top again when what it is searched by changes. */
export function withDialogEntry(state: State, entry: Entry): State {
  const { dialog } = state
  if (!dialog || !('entry' in dialog)) return state
  const restarts = 'index' in dialog && entry.text !== dialog.entry.text
  return { ...state, dialog: { ...dialog, entry, ...(restarts ? { index: 0 } : {}) } }
}

function keysOf(state: State, dialog: Dialog): Keys {
  switch (dialog.kind) {
    case 'choice': {
      const choices = dialog.choicesFor(dialog.entry.text)
      const { act, andMore } = choices[dialog.index] ?? {}
      const closing =
        (action: Action | undefined): Action =>
        (now) =>
          action ? action(close(now)) : now
      return { ...listKeys(dialog, choices.length), enter: closing(act), tab: closing(andMore) }
    }
    case 'name':
      return {
        enter: (now) => (dialog.entry.text === '' ? close(now) : dialog.use(dialog.entry.text)(close(now))),
      }
    case 'menu': {
      const options: Action = (now) => chooseAndOpenOptions(now, dialog)
      const moves = listKeys(dialog, menuItems(state, dialog).length)
      return { ...moves, enter: (now) => choose(now, dialog), right: options, tab: options }
    }
    case 'options': {
      const change: Action = (now) => changeOption(now, dialog)
      const moves = listKeys(dialog, optionsFor(dialog.slot, state.draft.settings, state.registry).length)
      return { ...moves, k: moves.up, j: moves.down, enter: change, ' ': change, left: openMenu(dialog.slot) }
    }
    case 'value':
      return { enter: (now) => setValue(now, dialog), escape: (now) => backToOptions(now, dialog) }
    case 'history': {
      const moves = listKeys(dialog, historyItems(state, dialog).length)
      return { ...moves, 'ctrl+r': moves.down, enter: (now) => recall(now, dialog) }
    }
    case 'search':
      return { enter: (now) => startSearch(now, dialog.entry.text, now.viewer && searchViewer(1, true)) }
    case 'file':
      return { enter: (now) => (dialog.entry.text === '' ? now : write(now, dialog.entry.text, false)) }
    case 'replace':
      return { y: (now) => write(now, dialog.file, true), n: close }
    case 'writing':
      return { escape: (now) => withEffect(now, { type: 'cancelWrite' }) }
    case 'copy':
      return { y: copyValue, p: copyPath, c: copyCommand }
    case 'page':
      return pageKeys(state, dialog)
  }
}

function listKeys(dialog: DialogOf<'choice' | 'menu' | 'options' | 'history'>, length: number): Keys {
  const move =
    (by: number): Action =>
    (state) => ({ ...state, dialog: { ...dialog, index: length && (dialog.index + by + length) % length } })
  return { up: move(-1), down: move(1) }
}

function pageKeys(state: State, dialog: DialogOf<'page'>): Keys {
  const { width, height } = inside(bodyArea(state))
  const lowest = Math.max(0, pageLines(state, dialog.page, width).length - height)
  const scroll =
    (by: number): Action =>
    (now) => ({ ...now, dialog: { ...dialog, top: clamp(Math.min(dialog.top, lowest) + by, 0, lowest) } })
  return { ...scrollKeys(height, scroll), q: close, enter: close, '?': close, f1: close, b: close }
}

export function historyText(stages: readonly Stage[]): string {
  return stages.map(({ verb, args }) => [verb, textOfArguments(args)].filter(Boolean).join(' ')).join('  →  ')
}

/** The earlier pipelines that hold every word that has been typed. */
export function historyItems(state: State, { entry }: DialogOf<'history'>): readonly (readonly Stage[])[] {
  const words = entry.text.toLowerCase().split(' ')
  return state.history.filter((stages) => {
    const text = historyText(stages).toLowerCase()
    return words.every((word) => text.includes(word))
  })
}

function recall(state: State, dialog: DialogOf<'history'>): State {
  const stages = historyItems(state, dialog)[dialog.index]
  if (!stages) return close(state)
  const recalled = draftOf({ ...state.draft.settings, stages: [...stages] })
  return withStages(close(state), recalled.stages, recalled.selected)
}

function write(state: State, file: string, replaces: boolean): State {
  return withEffect(
    { ...state, dialog: { kind: 'writing', file, bytes: 0 } },
    { type: 'write', file, replaces },
  )
}

function copy(state: State, what: string, text: string | undefined): State {
  if (text === undefined) return say(close(state), `There is no ${what} under the cursor`)
  return say(withEffect(close(state), { type: 'copy', text }), `Copied the ${what}`)
}

function copyValue(state: State): State {
  const { sheet, row } = sightOf(state, state.focus)
  if (!sheet.targetAt) return copy(state, 'line', sheet.length > 0 ? sheet.textAt?.(row) : undefined)
  const found = targetOf(state)?.found
  return copy(state, 'value', found && plainTextOf(found))
}

function copyPath(state: State): State {
  const target = targetOf(state)
  return copy(state, 'path', target && pathText(target.path))
}

function copyCommand(state: State): State {
  return say(withEffect(close(state), { type: 'copyCommand' }), 'Copied the command')
}
