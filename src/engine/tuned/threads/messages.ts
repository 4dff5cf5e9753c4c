/** What the main thread and the workers tell each other. */
import type { MessagePort } from 'node:worker_threads'
import type { Pipeline } from '../../model/pipeline.ts'
import type { Fault } from '../../run/run-types.ts'
import type { SharedKernel } from '../kernel.ts'
import type { Route, Stretch } from '../lane.ts'

export interface WorkerSetup {
  readonly shared: SharedKernel
  readonly thread: number
  readonly ringFlags: Int32Array
  /** The address of the ring's first slot. */
  readonly slots: number
  readonly port: MessagePort
}

export interface Job {
  /** Only the stages that threads share, with every default filled in. */
  readonly pipeline: Pipeline
  /** The stage whose partial results the worker hands back. Without one it hands back output. */
  readonly mergingStage: number | undefined
  readonly writer:
    { readonly resume: unknown; readonly color?: boolean; readonly terminal?: boolean } | undefined
}

/** Sent before the first block that needs it. Routes are numbered from 1. */
export interface RouteMessage {
  readonly number: number
  readonly route: Route
  readonly job: Job
}

/** The merging stage's `hint`, after blocks that are all older than any that a worker can still claim. */
export interface HintMessage {
  readonly hint: unknown
}

/** What a worker made of a stretch. It counts only if the plain reader comes to boundary exactly at `start`. */
export interface Finding extends Stretch {
  readonly start: number
  readonly results: number
  /** Its part of the block's output. */
  readonly outputStart: number
  readonly outputEnd: number
  /** Lines count from 1 at `start`. */
  readonly faults: readonly (Fault & { readonly outputAt: number })[]
  readonly partial: unknown
}

export interface BlockMessage {
  readonly slot: number
  readonly findings: readonly Finding[]
  /** The output, if it outgrew the slot. */
  readonly overflow: Uint8Array | undefined
}
