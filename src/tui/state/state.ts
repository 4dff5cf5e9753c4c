/** All that the explorer knows. Only `reduce` makes a new one, and only `effects` reach the outside. */
import type { OptionDefinition } from '../../engine/model/definition.ts'
import type { Pipeline, Stage } from '../../engine/model/pipeline.ts'
import type { Registry } from '../../engine/model/registry.ts'
import type { Pasted } from '../model/pasted.ts'
import type { Answer, Preview, PreviewUpdate, Profile } from '../model/protocol.ts'
import type { Folds } from '../sheets/folds.ts'
import type { TerminalInput } from '../terminal/keys.ts'
import type { Size } from '../terminal/screen.ts'

export interface State {
  readonly registry: Registry
  readonly size: Size
  readonly draft: Draft
  /** Earlier drafts, the latest last. */
  readonly past: readonly Draft[]
  /** The last change was typing, and one undo takes back all of that word. */
  readonly typing: boolean
  /** What Ctrl+Y puts back. */
  readonly killed: string

  readonly mode: 'edit' | 'browse'
  /** Takes all keys while it is open. */
  readonly dialog?: Dialog
  /** Present while completion may show. `moved` says that the user has gone into the list. */
  readonly completing?: { readonly index: number; readonly asked: boolean; readonly moved: boolean }
  /** Stays until the next key. */
  readonly message?: Message

  readonly panes: Readonly<Record<Side, Pane>>
  readonly focus: Side
  readonly inputHidden: boolean
  readonly wraps: boolean
  readonly mouse: boolean
  readonly search?: string

  readonly extent: Extent
  readonly limit: number
  readonly trusted: boolean
  readonly revision: number
  readonly preview: Preview
  /** Shown while a name is half typed, and so gives nothing. */
  readonly lastResults?: Answer
  /** The same for the fields view. */
  readonly lastProfile?: Profile
  /** Earlier pipelines, the latest first. */
  readonly history: readonly (readonly Stage[])[]
  readonly effects: readonly Effect[]
}

/** How much input there is. */
export interface Extent {
  readonly bytes: number
  /** A pipe is still being read, or is paused because its spool is full. */
  readonly pipe?: 'open' | 'paused'
}

/** The pipeline as it is being edited. */
export interface Draft {
  readonly settings: Settings
  /** At least one. */
  readonly stages: readonly DraftStage[]
  readonly selected: number
  /** In the selected stage's text. */
  readonly cursor: number
}

export type Settings = Omit<Pipeline, 'stages'>

export interface DraftStage {
  readonly id: number
  readonly verb?: string
  readonly text: string
  readonly off?: boolean
}

export type Side = 'input' | 'output'
export type View = 'text' | 'tree' | 'table' | 'fields'

export interface Pane {
  /** Absent until the user chooses. */
  readonly view?: View
  readonly row: number
  readonly column: number
  /** The first row in sight. */
  readonly top: number
  readonly folds: Folds
}

/** One line of text with a cursor. */
export interface Entry {
  readonly text: string
  readonly cursor: number
}

/** A place in the top bar. */
export type Slot = 'by' | 'from' | 'with' | 'to'

export type Dialog =
  | { readonly kind: 'menu'; readonly slot: Slot; readonly entry: Entry; readonly index: number }
  | { readonly kind: 'options'; readonly slot: Slot; readonly index: number }
  | { readonly kind: 'value'; readonly slot: Slot; readonly option: OptionDefinition; readonly entry: Entry }
  | { readonly kind: 'history'; readonly entry: Entry; readonly index: number }
  | { readonly kind: 'search'; readonly entry: Entry }
  | { readonly kind: 'file'; readonly entry: Entry }
  | { readonly kind: 'replace'; readonly file: string }
  | { readonly kind: 'writing'; readonly file: string; readonly bytes: number }
  | { readonly kind: 'copy' }
  | { readonly kind: 'page'; readonly page: 'help' | 'faults'; readonly top: number }

export type DialogOf<Kind extends Dialog['kind']> = Extract<Dialog, { kind: Kind }>

export interface Message {
  readonly text: string
  readonly isProblem?: boolean
}

export type Ending = 'quit' | 'print' | 'run'

export type Effect =
  | { readonly type: 'leave'; readonly ending: Ending }
  | { readonly type: 'copy'; readonly text: string }
  | { readonly type: 'write'; readonly file: string; readonly replaces: boolean }
  | { readonly type: 'copyCommand' | 'cancelWrite' | 'suspend' | 'redraw' }

export type Event =
  | Exclude<TerminalInput, { type: 'paste' }>
  | { readonly type: 'paste'; readonly text: string; readonly command?: Pasted }
  | { readonly type: 'resized'; readonly size: Size }
  | { readonly type: 'previewed'; readonly update: PreviewUpdate }
  | { readonly type: 'measured'; readonly extent: Extent }
  | { readonly type: 'filesChanged' }
  | { readonly type: 'registryLoaded'; readonly registry: Registry }
  | { readonly type: 'fileExists'; readonly file: string }
  | { readonly type: 'writeProgressed'; readonly bytes: number }
  | { readonly type: 'writeEnded'; readonly message: Message }

export type Action = (state: State) => State

export function withEffect(state: State, effect: Effect): State {
  return { ...state, effects: [...state.effects, effect] }
}

export function say(state: State, text: string): State {
  return { ...state, message: { text } }
}

export function complain(state: State, text: string): State {
  return { ...state, message: { text, isProblem: true } }
}
