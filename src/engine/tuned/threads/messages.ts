/** What the main thread and the workers tell each other. */
import type { Pipeline } from '../../model/pipeline.ts'
import type { Exchange, Threads } from '../../plan/threads.ts'
import type { Fault } from '../../run/run-types.ts'
import type { SharedKernel } from '../kernel.ts'
import type { Forwarding, ReaderSpec, Stretch } from '../tuned-reader.ts'

export interface WorkerSetup {
  readonly shared: SharedKernel
  readonly thread: number
  readonly ringFlags: Int32Array
  /** The address of the ring's first slot. */
  readonly slots: number
}

/** What workers are to do with a block. */
export interface Assignment {
  readonly spec: ReaderSpec
  readonly exchange: Exchange
  /** The stages that threads share, with every default filled in. */
  readonly pipeline: Pipeline
  readonly prepared: Threads['prepared']
  readonly replacesInput: boolean
  /** For the exchange `output`. */
  readonly writer?: { readonly resume: unknown; readonly color: boolean; readonly terminal: boolean }
  /** For the exchange `partials`, or the stage with a sieve: the one whose hints they get. */
  readonly gatheringStage?: number
  /** For the exchange `rows`. */
  readonly forwarding?: Forwarding
}

/** Sent before the first block that needs it. Assignments are numbered from 1. */
export interface AssignmentMessage {
  readonly number: number
  readonly assignment: Assignment
}

/** The gathering stage's `hint`, after blocks that are all older than any that a worker can still claim. */
export interface HintMessage {
  readonly hint: unknown
}

/** What a worker made of one stretch of a block. */
export interface StretchResult extends Stretch {
  readonly start: number
  readonly results: number
  /** The addresses of its output or its rows. */
  readonly outputStart: number
  readonly outputEnd: number
  /** Lines count from 1 at `start`. */
  readonly faults: readonly (Fault & { readonly outputAt: number })[]
  readonly partial: unknown
  readonly keepInputBecause: string | undefined
}

export interface BlockResult {
  readonly stretches: readonly StretchResult[]
  /** The output outgrew its slot and was dropped, so later blocks should be smaller. */
  readonly overflowed: boolean
}

export interface BlockMessage extends BlockResult {
  readonly slot: number
}
