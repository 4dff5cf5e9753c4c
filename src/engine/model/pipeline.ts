/** Everything that the user asked for, as plain data. What was not asked for is absent. */
export interface Pipeline {
  /** File names, `-` for stdin, `@NAME` for a saved result. None means stdin. */
  inputs: string[]
  stages: Stage[]
  by?: string
  from?: string
  with?: string
  to?: string
  options: Options
}

export interface Stage {
  /** Absent for a function that goes to the default applier. The planner joins a run of those. */
  verb?: string
  /** The verb's arguments, or the one function. Only the library passes real functions. */
  args: StageArgument[]
}

export type StageArgument = string | ((...values: never[]) => unknown)

/**
 * Options by `OptionDefinition.name`, already of their kind's type. A sided option keeps the form in which it
 * was given, since its meaning depends on the formats: `delimiter`, `ddelimiter`, `sdelimiter` or `D`; for a
 * switch also `noFixedLength`, `noDfixedLength`, `noSfixedLength`. Flags meant for plugins are here too.
 */
export interface Options extends GeneralOptions {
  /** Flags that are a selected plugin's alone, though pxi has come to have options of the same names. */
  forPlugins?: Record<string, unknown>
  [name: string]: unknown
}

/** Those of `GENERAL_OPTIONS`. A format's own options are typed where the format resolves them. */
export interface GeneralOptions {
  nullInput?: boolean
  follow?: boolean
  fromEnd?: boolean
  encoding?: string
  skipLines?: number
  arg?: [name: string, text: string][]
  argjson?: [name: string, json: string][]
  tz?: string
  concurrency?: number
  output?: string
  splitBy?: string
  inPlace?: boolean
  diff?: boolean
  keepLayout?: boolean
  saveAs?: string
  listSaved?: boolean
  clearSaved?: boolean
  color?: string
  verbose?: number
  failEarly?: boolean
  ignoreErrors?: boolean
  noWarnings?: boolean
  rejects?: string
  exitStatus?: boolean
  maxRecord?: number
  maxDepth?: number
  threads?: number
  explain?: boolean
  noOptimize?: boolean
  config?: string
  noConfig?: boolean
  noPlugins?: boolean
  interactive?: boolean | 'always'
  preview?: number
  noHistory?: boolean
}
