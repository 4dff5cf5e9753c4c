/** All that the explorer knows. Only `reduce` makes a new one, and only `effects` reach the outside. */
import type { OptionDefinition } from '../../engine/model/definition.ts'
import type { Pipeline, Stage } from '../../engine/model/pipeline.ts'
import type { Registry } from '../../engine/model/registry.ts'
import type { Pasted } from '../model/pasted.ts'
import type { Path } from '../model/path.ts'
import type { Answer, Preview, PreviewUpdate, Profile, Seek, Stretch } from '../model/protocol.ts'
import { NO_FOLDS, type Folds } from '../sheets/folds.ts'
import type { Found } from '../sheets/values.ts'
import type { TerminalInput } from '../terminal/keys.ts'
import type { Point, Size } from '../terminal/screen.ts'

export interface State {
  readonly registry: Registry
  readonly size: Size
  readonly draft: Draft
  /** Earlier drafts, the latest last. */
  readonly past: readonly Draft[]
  /** The summaries from which the user has gone to their records, the latest last. */
  readonly trail: readonly Drilled[]
  /** The last change was typing, and one undo takes back all of that word. */
  readonly typing: boolean
  /** What Ctrl+Y puts back. */
  readonly killed: string

  readonly mode: 'edit' | 'browse'
  /** Takes all keys while it is open. */
  readonly dialog?: Dialog
  /** Has the whole screen, and the keys unless a dialog is open over it. */
  readonly viewer?: Viewer
  /** Keys that were pressed before the records that they act on had come. */
  readonly held: readonly string[]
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
  /** The columns that stay at the left of a table, by `pathKey`. */
  readonly pinned: readonly string[]
  /** Where a pane is on its way to. */
  readonly seeking?: Seeking
  readonly seeks: number
  /** The cursor stays at the end as the input grows. */
  readonly follows: boolean

  readonly extent: Extent
  readonly limit: number
  readonly trusted: boolean
  readonly revision: number
  readonly preview: Preview
  /** The `pipelineKey` of the pipeline that the answer is of, and of that which the profiles are of. */
  readonly answered?: string
  readonly profiled?: string
  /** Shown while a name is half typed, and so gives nothing. */
  readonly lastResults?: Answer
  /** The same for the fields view. */
  readonly lastProfile?: Profile
  /** Earlier pipelines, the latest first. */
  readonly history: readonly (readonly Stage[])[]
  readonly effects: readonly Effect[]
}

export interface Seeking {
  readonly seek: Seek
  readonly side: Side
  /** It only brings the records around the cursor, which stays where it is. */
  readonly staysPut: boolean
}

export interface Drilled {
  /** How things stood on the summary. */
  readonly from: Pick<State, 'draft' | 'panes' | 'focus' | 'preview' | 'answered' | 'revision'>
  /** The stages that give the records, and how many the summary said that they are. */
  readonly stages: Draft['stages']
  readonly count: unknown
}

export interface Viewer {
  readonly title: string
  readonly found: Found
  readonly top: number
  /** The row of the latest match. */
  readonly match?: number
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
  /** Absent until the user chooses. `fitting` is a table or a tree, whichever suits the records. */
  readonly view?: View | 'fitting'
  readonly row: number
  readonly column: number
  /** That of the cursor's column in a table, which other records may have in another place. */
  readonly field?: Path
  /** The first row in sight. */
  readonly top: number
  readonly folds: Folds
  /** Shown in the place of the first records. */
  readonly stretch?: Stretch
}

export const NEW_PANE: Pane = { row: 0, column: 0, top: 0, folds: NO_FOLDS }

/** One line of text with a cursor. */
export interface Entry {
  readonly text: string
  readonly cursor: number
}

/** A place in the top bar. */
export type Slot = 'by' | 'from' | 'with' | 'to'

export interface Choice {
  readonly label: string
  readonly detail?: string
  readonly act: Action
  /** On Tab: takes this one, and asks for another. */
  readonly andMore?: Action
}

export type Dialog =
  | {
      readonly kind: 'choice'
      readonly title: string
      /** The cell that it is about. Without one, it opens by the prompt. */
      readonly at?: Point
      readonly choicesFor: (typed: string) => readonly Choice[]
      readonly entry: Entry
      readonly index: number
    }
  | {
      readonly kind: 'name'
      readonly old: string
      readonly entry: Entry
      readonly use: (name: string) => Action
    }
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
