/** The library's public types. Each is a promise to its users, so none refers to the engine's own. */

/**
 * A string or URL names a file. To read text that is in memory, pass `Buffer.from(text)`.
 * A stream is closed when the reading ends, however it ends.
 */
export type Source = string | URL | Uint8Array | AsyncIterable<Uint8Array | string> | WebStream

/** As much of a web `ReadableStream` as is used, so that Node's type and the DOM's both fit. */
export interface WebStream {
  getReader(): {
    read(): Promise<{ done: boolean; value?: Uint8Array | string }>
    cancel(): Promise<void>
  }
}

// oxlint-disable-next-line typescript/no-explicit-any -- As with JSON.parse, only the caller knows the data.
export type Data = any

/** Text as on the command line, or a function. It gets the record, or for `reduce` the total and the record. */
export type Expression = string | ((...values: Data[]) => unknown)

/** An expression for the default applier, or a verb with its arguments. */
export type Stage =
  | Expression
  | readonly [
      'map' | 'flatMap' | 'filter' | 'uniqBy' | 'sortBy' | 'sortByDesc' | 'countBy' | 'reduce',
      Expression,
    ]
  | readonly ['pick' | 'omit' | 'aggregate', string]
  | readonly ['head' | 'tail' | 'batch', number]
  | readonly ['join' | 'leftJoin', string, Expression]
  | readonly ['count' | 'collect' | 'describe']
  | readonly ['rename' | 'explode' | 'fillDown' | 'unpivot' | 'running', string]
  | readonly ['histogram', Expression]
  | readonly ['sample', number]
  | readonly ['headBy', number, Expression]
  | readonly ['rolling', number, string]
  | readonly ['pivot', string, string]
  | readonly ['semiJoin' | 'antiJoin' | 'update', string, Expression]

/** Nothing happens until the first item is asked for. Leaving a `for await` loop early ends the work. */
export type Results<Item> = AsyncIterableIterator<Item>

/** A record that could not be read, computed or written. */
export interface BadRecord {
  /** `-` for a source that is not a file. */
  readonly file: string
  /** From 1, or 0 if no single line gave the record. For `write`, the record's number. */
  readonly line: number
  readonly message: string
  /** The stage that threw, numbered from 1. */
  readonly stage?: { readonly number: number; readonly text: string }
  /** With `keepText`: the record as it stood in the input. Bytes if they were not valid text. */
  readonly text?: string | Uint8Array
}

export interface CommonOptions {
  /** Ends the work, and makes the results throw the signal's reason. */
  readonly signal?: AbortSignal
  /** With this, a bad record costs only itself. Without it, the first one is thrown as a `BadRecordError`. */
  readonly onBadRecord?: (bad: BadRecord) => void
  /** The path of a user module, for its plugins, context and defaults. None is loaded otherwise. */
  readonly config?: string
}

/** For reading and writing `csv`, `tsv`, `ssv` and `dsv`. */
export interface DelimitedOptions {
  readonly delimiter?: string
  readonly quote?: string
  readonly escape?: string
  readonly header?: readonly string[]
  readonly skipHeader?: boolean
  readonly fixedLength?: boolean
  readonly trimWhitespaces?: boolean
  readonly emptyAsNull?: boolean
  readonly skipNull?: boolean
}

/** Those without a comment are the command's flags of the same name. */
export interface ReadOptions extends CommonOptions, DelimitedOptions {
  /** The input's format. By default that of a file's extension, or else `json`. */
  readonly from?: string
  /** A path, such as `.rows[]`, whose matches are the records. */
  readonly path?: string
  /** Gives each bad record its `text`. */
  readonly keepText?: boolean
  /** Gets warnings, what else is worth knowing but no fault, and whatever a stage's text gives to `console`. */
  readonly onNote?: (message: string) => void
  readonly by?: string
  readonly separator?: string
  readonly encoding?: string
  readonly skipLines?: number
  readonly maxRecord?: number
  readonly maxDepth?: number
  readonly strict?: boolean
  readonly lossy?: boolean
  readonly types?: boolean
  readonly numbers?: boolean
  readonly noHeader?: boolean
  readonly comment?: string
  readonly recordStart?: string
  readonly sheet?: string | number
  readonly xmlList?: string
  readonly headerPrefix?: string
  readonly skipEmptyValues?: boolean
  readonly missingAsNull?: boolean
  readonly threads?: number
  readonly noOptimize?: boolean
  readonly noWarnings?: boolean
}

export interface RunOptions extends ReadOptions {
  /** Names that the stages' text can use. This is how to hand them a value that must not be run as code. */
  readonly context?: Readonly<Record<string, unknown>>
  readonly with?: string
  readonly concurrency?: number
  readonly tz?: string
  readonly seed?: number
  readonly joinPrefix?: string
}

/** The command's flags of the same name. */
export interface FormatOptions extends DelimitedOptions {
  readonly pretty?: boolean
  readonly spaces?: number | string
  readonly raw?: boolean
  readonly nul?: boolean
  readonly sortKeys?: boolean
  readonly keep?: readonly string[]
  readonly depth?: number
  readonly recordSeparator?: string
  readonly nullAs?: string
  readonly allowListValues?: boolean
  readonly allColumns?: boolean
  readonly excel?: boolean
  readonly sepLine?: boolean
  readonly documentStart?: boolean
}

export interface WriteOptions extends CommonOptions, FormatOptions {
  /** The output's format. By default `json`. */
  readonly to?: string
}

export interface ConvertOptions extends RunOptions {
  /** The output's format. By default `json`. */
  readonly to?: string
  /** Options of that format. Those outside it are the input's. */
  readonly output?: FormatOptions
}
