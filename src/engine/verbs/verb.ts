/** What a verb promises. A record goes through all stages by plain calls before the next is read. */
import type { Place, Scope } from '../language/language.ts'
import type { Traits } from '../language/traits.ts'
import type { Definition } from '../pipeline/definition.ts'
import type { Options, StageArgument } from '../pipeline/pipeline.ts'

export type Push = (value: unknown) => void

export interface VerbDefinition extends Definition {
  readonly parameters: readonly ('function' | 'count' | 'fields' | 'file')[]
  /** What its memory grows with, in a word or two. */
  readonly memory: string
  /** Can be named by `--with`. It then gets a whole run of functions as `args`, or none. */
  readonly applier?: boolean
  /** Yields nothing until it has seen every record. */
  readonly needsAll?: boolean
  /** Does all that can fail before input is read. Throws `UsageError`. */
  prepare(args: readonly StageArgument[], setup: VerbSetup): PreparedStage | Promise<PreparedStage>
}

export interface VerbSetup {
  readonly scope: Scope
  readonly options: Options
  /** The N of a `head N` that follows directly. */
  readonly followingLimit: number | undefined
  readRecords(file: string): unknown[]
}

export interface PreparedStage {
  /** Of the stage as a whole. `impureBecause` speaks of its functions; the verb's own state is `memory`'s. */
  readonly traits: Traits
  /**
   * `none`: each record's results depend on that record alone. `mergeable`: its runs have `takePartial` and
   * `merge`. `ordered`: it must see all records itself, in order.
   */
  readonly state: 'none' | 'mergeable' | 'ordered'
  /**
   * For a pure stage without state that yields at most one record: that record, or `undefined`. It throws where
   * the stage would report. The tuned path tries records with it.
   */
  readonly apply?: (record: unknown) => unknown
  /** `next` never throws, and must not be given `undefined`. */
  start(next: Push, flow: Flow): RunningStage
}

export interface RunningStage {
  /** Must not throw: a fault goes to `flow.reject`. */
  readonly push: Push
  /** The records of one read have all been pushed. */
  flush?(): void
  /** Not called after `exit()`, `--fail-early`, or once a later stage wants no more. */
  end?(): void | Promise<void>
  /** Always called last, however the run ends. */
  dispose?(): void
  /** False only if pushing the record now would change nothing. It looks at no more than `traits.reads`. */
  admits?(record: unknown): boolean
  /** Gives what was gathered since the last call, fit for `structuredClone`, and forgets it. */
  takePartial?(): unknown
  /** Takes in a partial as if its records were pushed now. Its places are off by the offsets, and lack `file`. */
  merge?(partial: unknown, lineOffset: number, indexOffset: number): void
  /** What the records so far rule out, fit for `structuredClone`. It lets `admits` elsewhere say no sooner. */
  hint?(): unknown
  /** Takes the hint of a run that has seen only records from before the next block. It holds until `takePartial`. */
  takeHint?(hint: unknown): void
}

/** A stage's view of the run. */
export interface Flow {
  /** A stage that holds a record back keeps `{...place}`, and assigns it back before it calls `next`. */
  readonly place: Place
  /** True once nothing more is wanted of this stage. A loop that calls `next` checks it. */
  readonly stopped: boolean
  /** True when later stages have been so slow that `drain` is needed now. */
  readonly overdue: boolean
  /** Reports the current record as bad, naming this stage. `problem` is a message or what was thrown. */
  reject(problem: unknown): void
  /** This stage wants no more records. */
  stop(): void
  /**
   * A `push` that calls `call` and hands the result to `then`, under the record's own place. It awaits promises,
   * keeps the order, honours `--concurrency`, and deals with whatever `call` or `then` throws, `Exit` too.
   */
  each(call: (record: unknown) => unknown, then: (result: unknown, record: unknown) => void): Push
  /** For an `end` that yields much, every thousand records or so: lets later stages and the output catch up. */
  drain(): Promise<void>
}
