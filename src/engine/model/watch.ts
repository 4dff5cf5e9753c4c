/** How a stage tells the user that a command runs, but hardly does what was meant. */
import type { Options, Stage } from './pipeline.ts'
import type { FieldPath } from './traits.ts'

/** Plain data, so that it can pass between threads and processes. */
export interface Warning {
  /** Only the first warning of each kind is given for a stage. */
  readonly kind: string
  /** One line: what was seen, with a real value, and what to write instead. The stage's number is added to it. */
  readonly message: string
  /** The advice as a change to the pipeline, where it is one. */
  readonly fix?: Fix
}

export interface Fix {
  /** What takes the place of the stage. */
  readonly stages?: readonly Stage[]
  /** One of the stage's arguments, and its new text. The run makes `stages` of it. */
  readonly argument?: { readonly old: string; readonly new: string }
  /** A field that no record has, and the one that was likely meant. */
  readonly field?: { readonly old: FieldPath; readonly new: FieldPath; readonly listed?: boolean }
  /** A stage to put before this one. */
  readonly before?: Stage
  readonly options?: Options
  readonly from?: string
  readonly to?: string
}

/** A field that a stage reads or names, and whose absence it is not prepared for. */
export interface ExpectedField {
  readonly path: FieldPath
  /** Other paths that the same text may have meant: `["node-1"]` for `.node-1`. Keys with dots need no listing. */
  readonly lookalikes?: readonly FieldPath[]
  /** Whether it was named in a list such as that of `pick`, where it is written without a dot. */
  readonly listed?: boolean
}

/** Each stage has its own. */
export interface Watch {
  /** Asks for `sampling`. Called while the stage is prepared, so that a stage with nothing to judge pays nothing. */
  sampleValues(): void
  /** True while the record in the stage is among the first 1,000 that entered it. Values are judged only then. */
  readonly sampling: boolean
  warn(warning: Warning): void
  /**
   * Called while the stage is prepared. If any record enters the stage, the warning is given when the command ends,
   * unless the function returned here has been called. Until it has, the stage runs on the main thread.
   */
  warnUnless(warning: () => Warning): () => void
  /** Called while the stage is prepared. The run warns of a field that no record had, if another was likely meant. */
  expect(fields: readonly ExpectedField[]): void
  /** A record enters the stage. The run calls it, or else the reader that stands in for a path stage. */
  enter(record: unknown): void
  /** The same judgement, at once, for the records of a file that the stage has read. */
  expectIn(file: string, fields: readonly ExpectedField[]): { see(record: unknown): void; end(): void }
  /** True if the result is to replace an input. Then every record is checked for what `keepInput` is for. */
  readonly replacesInput: boolean
  /** The result is surely not what was meant, so no input may be replaced by it. `reason` says what to write. */
  keepInput(reason: string): void
}

export const UNWATCHED: Watch = {
  sampleValues() {},
  sampling: false,
  warn() {},
  warnUnless: () => () => {},
  expect() {},
  enter() {},
  expectIn: () => ({ see() {}, end() {} }),
  replacesInput: false,
  keepInput() {},
}
