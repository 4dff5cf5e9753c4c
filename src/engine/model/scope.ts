/** What the verbs and the runner ask of the language. */
import type { Definition } from './definition.ts'
import type { Options, StageArgument } from './pipeline.ts'
import type { Place } from './place.ts'
import type { Traits } from './traits.ts'
import type { ExpectedField, Watch } from './watch.ts'

export interface ScopeSetup {
  readonly options: Options
  readonly context: Readonly<Record<string, unknown>>
  readonly modulePath: string | undefined
  /** The function arguments of all stages, since one may use a name that another assigns. */
  readonly functions: readonly StageArgument[]
  /** The names of the verbs, to suggest one that is misspelt. */
  readonly verbs?: readonly string[]
  /** Whether the inputs' values are all text, which `--numbers` would convert. */
  readonly readsCells?: boolean
  readonly place: Readonly<Place>
  /** `console.log`: goes to the output, in order with the records. The text ends with its newline. */
  print(text: string): void
  /** `console.error`. */
  printError(text: string): void
  /** A file's records, by its own extension first. Throws if it cannot be read or has a bad record. */
  readRecords(file: string): unknown[]
}

/** A `result` takes the place of what it is given, a `test` may not be an edit, and a `reducer` gets two arguments. */
export type Role = 'value' | 'result' | 'test' | 'reducer'

/** The names that the functions of one run share. Mistakes in a text are thrown as `UsageError`. */
export interface Scope {
  /** The same names, for the stage that has this watch. */
  watchedBy(watch: Watch): Scope
  /**
   * What the function `expects` is told to the watch, unless its `subject` is something other than the record
   * that enters the stage.
   */
  compile(source: StageArgument, role?: Role, subject?: 'record' | 'other'): Promise<UserFunction>
  /** Splits the argument of `aggregate` at the calls of `aggregators`. */
  compileAggregation(source: StageArgument, aggregators: readonly AggregatorName[]): Promise<Aggregation>
  /** The same for `running` and `rolling`, whose text around the aggregators sees the record. */
  compileWindow(source: StageArgument, aggregators: readonly AggregatorName[]): Promise<WindowFields>
  /** The texts of the sides, if the source is `A === B`, or several joined by `&&`, and each side reads the record. */
  equalitiesIn(source: StageArgument): readonly (readonly [left: string, right: string])[] | undefined
  /** Whether a function compiled so far may use `$key` or `$path`. */
  usesPaths(): boolean
}

export interface UserFunction {
  /** May throw, return a promise, or return `Echoed`. A reducer is called as `call(total, record)`. */
  readonly call: (record: unknown, second?: unknown) => unknown
  readonly traits: Traits
  readonly expects?: readonly ExpectedField[]
  /** Set for a pure `result` that is a template literal. */
  readonly template?: Template
}

export interface Template {
  readonly literals: readonly string[]
  /** Gives an array of the values that stand between them. */
  readonly values: UserFunction
}

/** One that `yields` is no aggregator where the user has given the name a meaning. */
export type AggregatorName = string | Pick<Definition, 'name' | 'yields'>

export interface Aggregation {
  /** The fields without an aggregator: the group's key. */
  readonly keys: readonly UserFunction[]
  readonly calls: readonly {
    readonly aggregator: string
    readonly args: readonly UserFunction[]
    /** Whether nothing but the `length` of its result is read. */
    readonly isOnlyCounted?: boolean
  }[]
  /** A group's record, from the values of `keys` and the results of `calls`. */
  finish(keys: readonly unknown[], results: readonly unknown[]): unknown
  readonly finishHasEffects: boolean
  /** Unless `finish` has effects, or its fields depend on the group. */
  compileOutlined?(): Promise<Outlined>
}

/** What `finish` does, in two steps. */
export interface Outlined {
  /** A group's record that has, in the place of each value, its number: first the keys, and then `valuesOf`'s. */
  readonly outline: object
  readonly valueCount: number
  valuesOf(results: readonly unknown[]): unknown[]
}

export interface WindowFields extends Pick<Aggregation, 'keys' | 'calls'> {
  /** The fields that have an aggregator, as they were written. */
  readonly fields: readonly {
    readonly name: string
    /** Called as `call(results, record)`, with the results of `calls`. */
    readonly call: UserFunction['call']
    /** Of the text around its aggregators, as a function of the record. */
    readonly traits: Traits
  }[]
}

/** The result of a call in which `echo` was used: these records stand in place of its value. */
export class Echoed {
  readonly values: readonly unknown[]

  constructor(values: readonly unknown[]) {
    this.values = values
  }
}

/** Thrown by `exit()`. */
export class Exit {
  readonly status: number
  /** Shown only if it is thrown where no stage is waiting. */
  readonly message = 'exit() was called in a callback that its stage does not await'

  constructor(status: number) {
    this.status = status
  }
}
