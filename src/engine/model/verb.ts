/** What a verb promises. A record goes through all stages by plain calls before the next is read. */
import type { Room } from '../system/room.ts'
import type { Definition } from './definition.ts'
import type { BatchRows, Foresight, RowAccess, TextMatches, WordRecords } from './gathering.ts'
import type { Path } from './path.ts'
import type { Options, StageArgument } from './pipeline.ts'
import type { Place } from './place.ts'
import type { Scope, Template } from './scope.ts'
import type { TextHolder } from './sorting.ts'
import type { Traits, Unnesting } from './traits.ts'
import type { Watch } from './watch.ts'

export type Push = (value: unknown) => void

export interface VerbDefinition extends Definition {
  readonly parameters: readonly ('function' | 'count' | 'fields' | 'file')[]
  /** What its memory grows with, in a word or two. */
  readonly memory: string
  /** Can be named by `--with`. It then gets a whole run of functions as `args`, or none. */
  readonly applier?: boolean
  /** As an applier, it does with a run of functions just what it does with them one by one. So each gets a stage. */
  readonly splitsRuns?: boolean
  /** As an applier, it changes nothing when it has no function. So it gets no stage. */
  readonly idleWithoutFunctions?: boolean
  /** The path that these arguments spell, for a verb that then yields its matches. A reader may match it instead. */
  pathIn?(args: readonly StageArgument[], context: VerbSetup['context']): Path | undefined
  /** The most records that it takes, for a verb that then stops the run. */
  limitIn?(args: readonly StageArgument[]): number | undefined
  /** For a verb that takes only the first records with each key. */
  groupLimitIn?(args: readonly StageArgument[]): GroupLimit | undefined
  /** It only drops or reorders records, so they keep the fields that they had. */
  readonly keepsRecords?: boolean
  /** It holds far fewer records when it is given a `followingLimit`. */
  readonly gainsFromLimit?: boolean
  /** What its function might look like, shown while it is still empty. */
  readonly sample?: string
  /** The names that only its own function can call, such as aggregators. */
  readonly functionNames?: readonly string[]
  /** Yields nothing until it has seen every record. */
  readonly needsAll?: boolean
  /** Does all that can fail before input is read. Throws `UsageError`. */
  prepare(args: readonly StageArgument[], setup: VerbSetup): PreparedStage | Promise<PreparedStage>
}

export interface GroupLimit {
  readonly count: number
  readonly key: StageArgument
}

export interface VerbSetup {
  readonly scope: Scope
  readonly watch: Watch
  readonly options: Options
  /** The names that the user module defines. */
  readonly context: Readonly<Record<string, unknown>>
  /** The most records that the next stage takes, as for `head N`. */
  readonly followingLimit: number | undefined
  /** Set if the next stage takes only the first records with each key, as `headBy` does. */
  readonly followingGroupLimit?: GroupLimit
  /** In stored bytes. Absent or infinite if that is not known, as on a worker. */
  readonly inputSize?: number
  /** On a worker: the `shared` of the stage that the main thread prepared. */
  readonly shared?: unknown
  /** The records of another file, a few at a time. */
  readBatches(file: string): Iterable<unknown[]>
  /** The same on the tuned path. If it gives false, `taker` may have got only some, and `readBatches` must be used. */
  readQuickly?(file: string, taker: RecordTaker): Promise<boolean>
}

/** Like a stage that keeps nothing of a record itself. */
export interface RecordTaker extends Pick<PreparedStage, 'traits' | 'takesRawText'> {
  /** Must not throw. False ends the reading. */
  take(record: unknown): boolean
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
  /** Why `apply` must be called under its record's place, which only the main thread knows. */
  readonly placedBecause?: string
  /** Set if what `apply` gives is this template literal. */
  readonly template?: Template
  /** Set if all that it does is to give these top-level keys, where a record has them, new names. */
  readonly newNames?: ReadonlyMap<string, string>
  /** What workers need in order to prepare the stage without reading a file again. Fit for `structuredClone`. */
  readonly shared?: unknown
  /** Its `apply` looks the record up in a table, which is slower than to recall the answer for the same bytes. */
  readonly looksUp?: boolean
  /** Set if the key that it looks up is just a field. */
  readonly foresight?: Foresight
  readonly textMatches?: TextMatches
  /** Whether its runs have `admitsFrom`. Then the tuned path builds whole only the records that are admitted. */
  readonly screens?: boolean
  /** Whether its runs have `rank`. Then a stage that holds all its results can yield them in this one's place. */
  readonly ranks?: boolean
  /** Whether its runs have `selectFrom`. Then the tuned path can copy the records that pass, and need not build them. */
  readonly selects?: boolean
  /** Set if its runs have `sieve`: the traits of the function that gives its key. */
  readonly sieve?: Traits
  /** Whether its runs have `extendFrom`. Then the tuned path can copy a record's bytes, and add the `changedKeys`. */
  readonly extends?: boolean
  /** `expand` gives a record's results, and is pure. */
  readonly unnests?: { readonly how: Unnesting; expand(record: unknown): readonly unknown[] }
  /** Its `end` runs code with effects, of which `traits` do not speak. */
  readonly endsWithEffects?: boolean
  /** Whether its runs have `gatherFrom`. */
  readonly gathers?: boolean
  /** Its `push` keeps nothing of a record, and takes `RawText` in place of any string. Only for a verb that `needsAll`. */
  readonly takesRawText?: boolean
  /** Whether its runs have a `holder`. */
  readonly holdsText?: boolean
  /** No more of its function's results than this are wanted, so no more calls should be under way. */
  readonly resultsWanted?: number
  /** `next` never throws, and must not be given `undefined`. */
  start(next: Push, flow: Flow): RunningStage
}

export interface Selection {
  /** May be given a batch's rows, if all of them will then come to `select`. */
  foresee(rows: Int32Array): void
  /** Does all that `push` would, but only says whether the row's record passes. It throws before any change. */
  select(row: number): boolean
}

export interface Extension {
  /** May be given a batch's rows. It changes no result. */
  foresee(rows: Int32Array): void
  /** Does all that `push` would, but only gives the values of the `changedKeys`. It throws, or gives nothing, before any change. */
  valuesFor(row: number): unknown[] | undefined
  /** The result for a record that has got these. */
  extended(record: unknown, values: readonly unknown[]): unknown
}

/** Takes all the records that a stage will get, by their numbers. `recordAt` is pure. Gives nothing if any call throws. */
export type Rank = (count: number, recordAt: (index: number) => unknown) => Promise<Ranking | undefined>

/** The caller must give the records to `next` in this order, since the stage now drops all that it gets. */
export interface Ranking {
  readonly order: Int32Array
  readonly next: Push
  readonly flow: Flow
}

export interface RunningStage {
  /** Must not throw: a fault goes to `flow.reject`. */
  readonly push: Push
  readonly holder?: TextHolder
  /** Gives a function that does for a row what `push` does for its record, but throws where that would report. */
  gatherFrom?(rows: RowAccess): (row: number) => void
  /** Gives a function that does what `gather`, which must not throw, would do for each row of a batch. */
  gatherBatches?(rows: BatchRows, gather: (row: number) => void): ((count: number) => void) | undefined
  /** For a stage that `selects`. */
  selectFrom?(rows: RowAccess): Selection
  /** For a stage that `extends`. */
  extendFrom?(rows: RowAccess): Extension
  /** For a stage that `ranks`. */
  readonly rank?: Rank
  /** The records of one read have all been pushed. */
  flush?(): void
  /** Not called after `exit()`, `--fail-early`, or once a later stage wants no more. */
  end?(): void | Promise<void>
  /** The first results that `end` would give now, for a preview. It is called between reads, and changes no result. */
  peek?(most: number): unknown[]
  /** Always called last, however the run ends. */
  dispose?(): void
  /**
   * Gives a function that is false only if pushing a row's record would change no result. It may throw. After it has
   * given true, no other record is pushed before that row's.
   */
  admitsFrom?(rows: RowAccess): (row: number) => boolean
  /**
   * Gives what was gathered since the last call, fit for `structuredClone`, and forgets it all: a worker
   * reads blocks in any order, and what it made of one may be dropped. What lies in `room` is shared with the main
   * thread and not copied, but holds only until its `merge` ends.
   */
  takePartial?(room: Room): unknown
  /** Takes in a partial as if its records were pushed now. Its places are off by the offsets, and lack `file`. */
  merge?(partial: unknown, lineOffset: number, indexOffset: number): void
  /** What the records so far rule out, fit for `structuredClone`. It lets `admitsFrom` and `sieve` elsewhere say no. */
  hint?(): unknown
  /** Takes the hint of a run that has seen only records from before the next block. It holds until any `takePartial`. */
  takeHint?(hint: unknown): void
  /** On a worker, in the place of `apply`: gives the record, unless the hint shows that the stage would drop it. */
  readonly sieve?: (record: unknown) => unknown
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
  /** Only for the last stage: tries to write results in the place of `next`. Gives how many, from the first, it wrote. */
  readonly writeWords?: (results: WordRecords) => number
  /** Set if the next stage `screens`. Gives its `admitsFrom` for rows that this stage could yield, made safe from throwing. */
  readonly screenFor?: (rows: RowAccess) => (row: number) => boolean
  /** Set if the next stage `ranks`. */
  readonly rankAhead?: Rank
  /** For an `end` that yields much, every thousand records or so: lets later stages and the output catch up. */
  drain(): Promise<void>
}
