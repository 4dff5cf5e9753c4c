/**
 * Arguments → Pipeline. The meaning of a flag can depend on the rest of the command: `--config` decides which plugins
 * exist, and a selected plugin or delimited reader changes what some letters mean. So the words are read up to three
 * times: for the user module, for the extensions that are selected, and then for good.
 */
import type yargsParser from 'yargs-parser'
import { builtinRegistry } from '../engine/extensions/builtins.ts'
import { loadRegistry } from '../engine/extensions/user-module.ts'
import { kebabCase } from '../engine/model/options.ts'
import type { Options, Pipeline } from '../engine/model/pipeline.ts'
import type { Registry } from '../engine/model/registry.ts'
import { UsageError } from '../engine/system/errors.ts'
import { loadPackage } from '../engine/system/installation.ts'
import { nearest } from '../engine/values/nearest.ts'
import { FlagLookup, selectedBy } from './flag-lookup.ts'
import { dashed } from './flags.ts'
import { setOption } from './option-values.ts'
import { type Positional, sortPositionals } from './positionals.ts'
import { isForPxi } from './shared-flags.ts'
import { checkStages } from './stage-mistakes.ts'
import { looksLikeFlag, readTokens, type Token } from './tokens.ts'
import type { WordKind } from './word-kinds.ts'

export type Command =
  | { readonly action: 'run'; readonly pipeline: Pipeline; readonly registry: Registry }
  | { readonly action: 'help'; readonly topic: string | undefined; readonly registry: Registry }
  | { readonly action: 'completion'; readonly shell: string; readonly registry: Registry }
  | { readonly action: 'version' }

/** One reading of the words. */
interface Reading {
  readonly tokens: readonly Token[]
  readonly pipeline: Pipeline
  readonly queries: Options
  /** The first mistake, which counts only in the last reading. */
  readonly mistake: UsageError | undefined
}

type KnownFlag = Extract<Token, { kind: 'flag' }>
type UnknownFlag = Extract<Token, { kind: 'unknown' }>

/** Loads the user module on the way. Throws `UsageError`. */
export async function parseCommand(words: readonly string[]): Promise<Command> {
  const hasFlags = words.some(looksLikeFlag)
  const first = hasFlags ? read(words, new FlagLookup(builtinRegistry(), [])) : undefined
  if (first?.queries.version) return { action: 'version' }
  const registry = await loadRegistry({ inputs: [], stages: [], options: first?.pipeline.options ?? {} })
  const reading = readWith(words, registry)
  const { queries, pipeline } = reading
  if (queries.help) return { action: 'help', topic: helpTopic(reading.tokens), registry }
  check(reading, registry)
  if (queries.completion) return { action: 'completion', shell: String(queries.completion), registry }
  // Again, so that plugins are told of the whole command.
  return { action: 'run', pipeline, registry: registry.modulePath ? await loadRegistry(pipeline) : registry }
}

/** For a registry that is already loaded. */
export function parsePipeline(words: readonly string[], registry: Registry): Pipeline {
  const reading = readWith(words, registry)
  check(reading, registry)
  return reading.pipeline
}

function check({ mistake, pipeline, tokens }: Reading, registry: Registry): void {
  if (mistake) throw mistake
  checkStages(pipeline, tokens, registry)
}

function readWith(words: readonly string[], registry: Registry): Reading {
  const trial = read(words, new FlagLookup(registry, []))
  if (!words.some(looksLikeFlag)) return trial
  const { pipeline, tokens } = trial
  let selected = selectedBy(pipeline, registry)
  // `-o FILE` may choose a plugin's writer by its extension. That must not hand the letter itself to the plugin.
  const namesOutputByLetter = tokens.some((token) => token.kind === 'flag' && token.typed === '-o')
  if (namesOutputByLetter && selected.some(({ definition }) => definition.fromPlugin))
    selected = selectedBy({ ...pipeline, options: { ...pipeline.options, output: undefined } }, registry)
  return read(words, new FlagLookup(registry, selected))
}

function read(words: readonly string[], lookup: FlagLookup): Reading {
  const tokens = readTokens(words, lookup)
  const stageNames: Options = {}
  const options: Options = {}
  const queries: Options = {}
  const positionals: Positional[] = []
  const pluginFlags: UnknownFlag[] = []
  let mistake: UsageError | undefined

  function take(token: Token): void {
    if (token.kind === 'word') positionals.push({ text: token.text, mayBeFlag: token.mayBeFlag })
    else if (token.kind === 'flag') takeFlag(token)
    else if (lookup.pluginSelected) pluginFlags.push(token)
    else throw unknownOption(token, lookup)
  }
  function takeFlag({ flag, typed, values }: KnownFlag): void {
    const target = { stage: stageNames, query: queries, positional: {}, general: options, extension: options }
    // The value in `--help=csv` is a topic.
    setOption(target[flag.role], flag, typed, flag.key === 'help' ? [] : values)
    if (flag.role === 'positional') positionals.push({ text: values[0], kind: flag.key as WordKind })
  }

  function attempt(step: () => void): void {
    try {
      step()
    } catch (error) {
      if (!(error instanceof UsageError)) throw error
      mistake ??= error
    }
  }

  for (const token of tokens) attempt(() => take(token))
  const { stages, inputs, flags } = sortPositionals(positionals, lookup.registry, options)
  for (const typed of flags) {
    const flag = lookup.known(typed.slice(1))
    if (flag) takeFlag({ kind: 'flag', flag, typed, values: [] })
  }
  const undeclared = pluginFlags.filter(({ name }) => !lookup.shared(name))
  const declined: UnknownFlag[] = []
  for (const token of pluginFlags) {
    const flag = lookup.shared(token.name)
    const values = token.value === undefined ? [] : [token.value]
    if (flag && isForPxi(flag, token.value, { inputs, options }, lookup))
      attempt(() => takeFlag({ kind: 'flag', flag, typed: token.typed, values }))
    else if (flag) declined.push(token)
  }
  if (declined.length > 0) options.forPlugins = parsePluginFlags(declined)
  const pipeline = { inputs, stages, ...stageNames, options: { ...parsePluginFlags(undeclared), ...options } }
  return { tokens, pipeline, queries, mistake }
}

/** Gives them the types that they had in pxi 0.37: numbers, arrays for repeats, objects for dotted names. */
function parsePluginFlags(flags: readonly UnknownFlag[]): Options {
  if (flags.length === 0) return {}
  const words = flags.map(({ name, value }) => (value === undefined ? `--${name}` : `--${name}=${value}`))
  const parse = loadPackage<typeof yargsParser>('yargs-parser')
  const { _, ...values } = parse(words, {
    configuration: { 'boolean-negation': false, 'camel-case-expansion': false },
  })
  return values
}

function unknownOption({ name, typed }: UnknownFlag, lookup: FlagLookup): UsageError {
  const spellings = lookup.spellings().filter((spelling) => spelling.length > 1 === name.length > 1)
  const meant = nearest(name, spellings.map(kebabCase))
  const hint = meant ? `; did you mean ${dashed(meant)}?` : '; pxi --help lists the options'
  return new UsageError(`unknown option ${typed}${hint}`)
}

/** What follows `--help`, or the one word before it: `pxi --help csv`, `pxi --help -o`, `pxi sortBy --help`. */
function helpTopic(all: readonly Token[]): string | undefined {
  const isFlag = (token: Token, key: string): boolean => token.kind === 'flag' && token.flag.key === key
  // `--config PATH` brings the plugins that help should know, and is a topic only without its value.
  const tokens = all.filter(
    (token) => !(isFlag(token, 'config') && token.kind === 'flag' && token.values.length > 0),
  )
  const at = tokens.findIndex((token) => isFlag(token, 'help'))
  const [help, after] = tokens.slice(at)
  if (help.kind === 'flag' && help.values.length > 0) return help.values[0]
  if (after) return after.kind === 'word' ? after.text : after.typed
  const [before] = tokens
  return at === 1 && before.kind === 'word' && /^\w+$/.test(before.text) ? before.text : undefined
}
