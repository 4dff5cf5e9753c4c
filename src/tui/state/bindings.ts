/** Keys are tables, from which the help page is made too. */
import type { Preview } from '../model/protocol.ts'
import { recordsIn } from './content.ts'
import { withEffect, type Action, type Dialog, type Ending } from './state.ts'

export interface Binding {
  /** By the key's name, or the letter itself. */
  readonly keys: Readonly<Record<string, Action>>
  /** The keys as help shows them, and what they do. */
  readonly help?: readonly [string, string]
}

const KEY_NAMES: Readonly<Record<string, string>> = {
  ...{ up: '↑', down: '↓', left: '←', right: '→', ' ': 'Space' },
  ...{ pageup: 'PgUp', pagedown: 'PgDn', backspace: 'Backspace', escape: 'Esc' },
}

/** One action under its name. Help shows the first key, and the second if that is a letter. */
export function command(keys: string | readonly string[], name: string, action: Action): Binding {
  const all = [keys].flat()
  const shown = all.filter((key, at) => at === 0 || (at === 1 && key.length === 1))
  const label = (key: string): string =>
    KEY_NAMES[key] ?? (key.length > 1 ? key.replace(/\b\w/g, (first) => first.toUpperCase()) : key)
  return {
    keys: Object.fromEntries(all.map((key) => [key, action])),
    help: [shown.map(label).join(' '), name],
  }
}

/** The keys that scroll a text of which `height` lines are in sight. */
export function scrollKeys(height: number, scroll: (by: number) => Action): Binding['keys'] {
  return {
    ...{ up: scroll(-1), k: scroll(-1), down: scroll(1), j: scroll(1) },
    ...{ g: scroll(-Infinity), home: scroll(-Infinity), G: scroll(Infinity), end: scroll(Infinity) },
    ...{ pageup: scroll(-height), pagedown: scroll(height), ' ': scroll(height) },
  }
}

export function actionFor(bindings: readonly Binding[], key: string): Action | undefined {
  return bindings.find(({ keys }) => Object.hasOwn(keys, key))?.keys[key]
}

export const leave =
  (ending: Ending): Action =>
  (state) =>
    withEffect(state, { type: 'leave', ending })

export const open =
  (dialog: Dialog): Action =>
  (state) => ({ ...state, dialog })

export const openHelp = open({ kind: 'page', page: 'help', top: 0 })

/** Runs the stages that reach outside, once. A second time, it brings more records if there are any. */
export const runTrusted: Action = (state) => {
  const wantsMore = state.trusted && recordsIn(state, 'output').more
  const preview: Preview = { ...state.preview, problem: undefined, activity: { kind: 'running', bytes: 0 } }
  return {
    ...state,
    preview,
    trusted: true,
    // Any change of the request would run the stages a second time.
    seeking: undefined,
    follows: false,
    revision: state.revision + 1,
    limit: state.limit * (wantsMore ? 2 : 1),
  }
}

/** These work whatever is open. */
export const ANYWHERE: readonly Binding[] = [
  { keys: { 'ctrl+c': leave('quit') } },
  { keys: { 'ctrl+z': (state) => withEffect(state, { type: 'suspend' }) } },
  { keys: { 'ctrl+l': (state) => withEffect(state, { type: 'redraw' }) } },
]
