/** What the explorer asks of the preview process, and what it is told. All plain data. */
import type { Step } from '../../engine/model/path.ts'
import type { Options, Pipeline, Stage } from '../../engine/model/pipeline.ts'
import type { Warning } from '../../engine/model/watch.ts'
import type { Fault } from '../../engine/run/run-types.ts'

/** Stands for the reader where a stage's id is expected: records leave it as they leave a stage. */
export const READER = 0

export interface PreviewRequest {
  readonly pipeline: Pipeline
  /** One for each of `pipeline.stages`. Unlike an index, an id survives adding and moving stages. */
  readonly stageIds: readonly number[]
  /** How many results, and how many samples of each stage. */
  readonly limit: number
  /** The stages whose records the fields view shows, or whose values are being completed. */
  readonly profiled: readonly number[]
  /** Set by Ctrl+G: the stages may reach outside, and so they run only once. */
  readonly trusted: boolean
  /** Grows when the same pipeline must run again. */
  readonly revision: number
  /** Not set before the first screen is drawn, with which counting would compete. */
  readonly counts?: boolean
  readonly seek?: Seek
}

/** Asks for a stretch of what leaves a stage, from anywhere in it. */
export interface Seek {
  readonly serial: number
  /** Absent for the output. */
  readonly stageId?: number
  readonly unit: Unit
  readonly goal: Goal
}

/** What a pane counts: records, or the lines that the writer makes of them. */
export type Unit = 'records' | 'lines'

/** What of a record a pattern is tried on: each value, each key with its value, or its whole line. */
export type Searched = 'values' | 'nodes' | 'lines'

export type Goal =
  | { readonly kind: 'index'; readonly index: number }
  /** With `follows`, it is answered again whenever a pipe has brought more. */
  | { readonly kind: 'end'; readonly follows?: boolean }
  | MatchGoal

/** The first match at or after `from`, or the last before it, going round at the ends. */
export interface MatchGoal {
  readonly kind: 'match'
  readonly pattern: string
  readonly searched: Searched
  readonly from: number
  readonly direction: 1 | -1
}

/** Neighbouring records. If the unit is lines, each sample holds a line. */
export interface Stretch {
  readonly unit: Unit
  /** How many come before the first. */
  readonly start: number
  readonly samples: readonly Sample[]
  readonly more: boolean
}

export interface Reached {
  readonly serial: number
  /** Absent if there is no such place. */
  readonly place?: { readonly index: number; readonly stretch: Stretch }
  /** Whether all of the input was there to be read. */
  readonly isWhole: boolean
  readonly failure?: string
}

/** By input name, the files to which pipes are being copied. */
export type SpoolFiles = Readonly<Record<string, string>>

export interface PreviewOrder {
  readonly id: number
  readonly request: PreviewRequest
  readonly spools: SpoolFiles
}

export interface PreviewReply {
  readonly id: number
  /** Empty when it only says that the process is alive. */
  readonly update: PreviewUpdate
}

/** A record as exact JSON, since key order and number spellings do not survive cloning. */
export interface Sample {
  readonly json: string
  /** Only the beginning of the record, with its brackets closed. */
  readonly clipped?: boolean
  /** By `pathKey`, the code for each value that JSON cannot hold, such as a date. */
  readonly codes?: Readonly<Record<string, string>>
}

export interface Records {
  readonly samples: readonly Sample[]
  readonly count: number
  /** A higher limit may bring more. */
  readonly more: boolean
  /** Computed as if the input ended early. */
  readonly partial?: boolean
}

/** How many records leave a stage. */
export interface Total {
  readonly count: number
  readonly isFinal: boolean
}

export interface Source extends Records {
  /** The input is one document that is too large to wait for, and the only sample is its beginning. */
  readonly isOutline?: boolean
  /** A reader that makes sense of the input, where the chosen one does not. */
  readonly fittingReader?: string
  /** The reader that the input itself has called for, as a folder or Parquet on a pipe does. */
  readonly reader?: string
  /** What the reader found out for itself, such as the delimiter. */
  readonly detected?: Options
}

export interface Answer extends Records {
  /** What the writer wrote. Unless `partial`, the command's output begins with it. */
  readonly text: string
  /** The first of `faultCount`. */
  readonly faults: readonly Fault[]
  readonly faultCount: number
  readonly notes: readonly string[]
  readonly warnings?: readonly StageWarning[]
}

export interface StageWarning extends Warning {
  /** Absent for one about the input or the output. */
  readonly stageId?: number
  /** The stage as it was when it got the warning. */
  readonly judged?: Stage
}

export interface Problem {
  /** A mistake in the text, a stage that waits for Ctrl+G, or a run that had to be stopped. */
  readonly kind: 'mistake' | 'held' | 'stopped'
  readonly message: string
  readonly stageId?: number
}

export interface Activity {
  /** `resting` is the time between an answer and the counting that follows it. */
  readonly kind: 'scanning' | 'counting' | 'seeking' | 'waiting' | 'running' | 'resting'
  readonly bytes: number
}

export interface FieldProfile {
  /** `null` stands for each element of an array. */
  readonly path: readonly (Step | null)[]
  readonly types: readonly string[]
  /** From 0 to 1. */
  readonly filled: number
  readonly distinct: string
  readonly range?: readonly [string, string]
  /** Of numbers or of times. */
  readonly histogram?: readonly number[]
  /** Values as JSON, each with its share from 0 to 1. */
  readonly commonest: readonly (readonly [string, number])[]
  /** Far more of them, blank ones too, for completion. */
  readonly frequent: readonly (readonly [string, number])[]
}

export interface Profile {
  readonly fields: readonly FieldProfile[]
  readonly count: number
  readonly complete: boolean
}

export interface Preview {
  readonly source?: Source
  /** By stage id, what left that stage. */
  readonly flow?: Readonly<Record<number, Records>>
  readonly totals?: Readonly<Record<number, Total>>
  readonly answer?: Answer
  readonly profiles?: Readonly<Record<number, Profile>>
  readonly problem?: Problem
  /** Absent once nothing is left to do. */
  readonly activity?: Activity
}

/** A key that is present replaces that part of the preview, even with `undefined`. */
export interface PreviewUpdate extends Preview {
  readonly reached?: Reached
}
