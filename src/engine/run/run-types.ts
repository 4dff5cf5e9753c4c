/** What a caller gives to `runPipeline`, and gets back. */
import type { InputStyle, OriginalText } from '../model/format.ts'
import type { Pipeline } from '../model/pipeline.ts'
import type { Place } from '../model/place.ts'
import type { Registry } from '../model/registry.ts'
import type { Sink } from '../model/sink.ts'
import type { Input, Storage } from '../model/source.ts'
import type { Warning } from '../model/watch.ts'
import type { Sizes } from '../plan/sizes.ts'
import type { Outlook } from '../plan/writer.ts'

export interface RunSetup {
  readonly pipeline: Pipeline
  readonly registry: Registry
  /** What `pipeline.inputs` names, or stands in for it. Not opened with the `nullInput` option. */
  readonly inputs: readonly Input[]
  /** Without one, no writer runs. */
  readonly destination?: Destination
  readonly listener: Listener
  /** Ends the run at once. What is finished is written, but no stage or writer is told of an end. */
  readonly signal?: AbortSignal
  /** Whether to write what is finished if the process exits during the run, as by `process.exit()` in a stage. */
  readonly writesAtExit?: boolean
  /** Whether the result is to take the place of an input. */
  readonly replacesInput?: boolean
  /** Shared by the runs of one command, which then has it give its suspicions after the last. */
  readonly ledger?: Ledger
  readonly sizes?: Sizes
  /** As in `PlanRequest`. */
  readonly prepared?: readonly unknown[]
}

export interface Destination extends Sink, Outlook {}

export interface Counts {
  storedBytesRead: number
  recordsRead: number
  results: number
  faults: number
}

/** A bad record. */
export interface Fault {
  /** `-` for stdin. */
  readonly file: string
  /** 0 if no single line gave the record. */
  readonly line: number
  /** `$index`, for a record that was read. Faults in several parts of one record share it. */
  readonly index?: number
  readonly message: string
  /** The stage that threw: its number as the user counts them, from 1, and its text. */
  readonly stage?: { readonly number: number; readonly text: string }
  /** With the `rejects` option, or `verbose` of 2 or more. */
  readonly text?: OriginalText
  /** The header above that text. */
  readonly header?: string
}

export interface PlacedWarning extends Warning {
  readonly stage?: Fault['stage']
  /** The input that it concerns. */
  readonly file?: string
}

/** What a command has warned of, and what it may yet. */
export interface Ledger {
  /** Does nothing if the stage has had a warning of this kind. `before` is called just before one is given. */
  give(warning: PlacedWarning, before?: () => void): void
  /** Holds a warning for `giveSuspicions`, unless any run clears its subject. */
  suspect(subject: string, warning: PlacedWarning): void
  clear(subject: string): void
  giveSuspicions(): void
}

export interface Listener {
  /** Called for ignored records too. */
  fault(fault: Fault): void
  note(message: string, file: string): void
  /** Without this, each warning is a note. */
  warning?(warning: PlacedWarning): void
  /** Each of `Outcome.readFailures`, as it happens. */
  readFailure?(error: Error): void
  /** Text for stderr as it is: `console.error`, and HTTP headers with `verbose`. */
  printError(text: string): void
  /** `console.log`. Without this, it goes to the destination. */
  print?(text: string): void
  /** Each result, before the writer gets it. `false` ends the run as `head` would. */
  result?(value: unknown, place: Readonly<Place>): boolean | void
  /** Each record that enters `pipeline.stages[stage]`. Turns the tuned path off. */
  enter?(stage: number, value: unknown, place: Readonly<Place>): void
  /** After each read. The run waits for a promise, which is how a slow taker of results holds it back. */
  progress?(storedBytesRead: number, recordsRead?: number): void | Promise<void>
}

export interface Outcome {
  /** `complete` includes a `head` that stopped the reading. */
  readonly ending: 'complete' | 'exit' | 'failEarly' | 'aborted' | 'readerLeft'
  /** What was passed to `exit()`. */
  readonly exitStatus?: number
  readonly recordsRead: number
  readonly results: number
  readonly faults: number
  /** Whether the last result was `false` or `null`, or there was none. Known with the `exitStatus` option. */
  readonly lastWasFalse: boolean
  /** Set if a stage found that its result must not replace an input. */
  readonly keepInputBecause?: string
  /** Inputs that failed part of the way, each after its good records. The run went on with the next. */
  readonly readFailures: readonly Error[]
  /** For each input that was opened. */
  readonly inputs: readonly InputSummary[]
}

export interface InputSummary {
  readonly storage: Storage
  readonly droppedLines: number
  readonly style: InputStyle | undefined
}
