/**
 * Arguments → Pipeline. The meaning of a flag can depend on the rest of the command: `--config` decides which plugins
 * exist, and a selected plugin or delimited reader changes what some letters mean. So the words are read up to three
 * times: for the user module, for the extensions that are selected, and then for good.
 */
import { builtinRegistry } from '../engine/extensions/builtins.ts'
import { defaultOptionsFor, loadRegistry } from '../engine/extensions/user-module.ts'
import { kebabCase } from '../engine/model/options.ts'
import type { Options, Pipeline } from '../engine/model/pipeline.ts'
import type { Registry } from '../engine/model/registry.ts'
import { UsageError } from '../engine/system/errors.ts'
import { nearest } from '../engine/values/nearest.ts'
import { FlagLookup, selectedBy } from './flag-lookup.ts'
import { dashed, type Flag } from './flags.ts'
import { checkUse, readOptions, readPluginFlags } from './option-values.ts'
import { type Positional, sortPositionals } from './positionals.ts'
import { shareFlags } from './shared-flags.ts'
import { checkStages } from './stage-mistakes.ts'
import { looksLikeFlag, readTokens, type KnownFlag, type Token, type UnknownFlag } from './tokens.ts'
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
  const uses: KnownFlag[] = []
  const positionals: Positional[] = []
  const pluginFlags: UnknownFlag[] = []
  let mistake: UsageError | undefined

  function take(token: Token): void {
    try {
      if (token.kind === 'word') positionals.push(token)
      else if (token.kind === 'flag') takeFlag(token)
      else if (lookup.pluginSelected) pluginFlags.push(token)
      else throw unknownOption(token, lookup)
    } catch (error) {
      if (!(error instanceof UsageError)) throw error
      mistake ??= error
    }
  }
  function takeFlag(token: KnownFlag): void {
    // The value in `--help=csv` is a topic.
    const use = token.flag.key === 'help' ? { ...token, values: [] } : token
    checkUse(use)
    if (use.flag.role === 'positional')
      positionals.push({ text: use.values[0], as: use.flag.key as WordKind })
    else uses.push(use)
  }
  const optionsOf = (...roles: Flag['role'][]): Options =>
    readOptions(uses.filter(({ flag }) => roles.includes(flag.role)))

  tokens.forEach(take)
  const early = optionsOf('general', 'extension')
  const { stages, inputs, flags } = sortPositionals(positionals, lookup.registry, early)
  // Whether these are pxi's flags depends on the rest of the command.
  const late = flags.map((typed): KnownFlag => ({
    kind: 'flag',
    flag: lookup.known(typed.slice(1))!,
    typed,
    values: [],
  }))
  const shared = shareFlags(pluginFlags, { inputs, options: early }, lookup)
  late.push(...shared.taken)
  late.forEach(take)
  const given = {
    ...readPluginFlags(shared.undeclared),
    ...(late.length > 0 ? optionsOf('general', 'extension') : early),
    ...(shared.declined.length > 0 && { forPlugins: readPluginFlags(shared.declined) }),
  }
  const options = { ...defaultOptionsFor(given, lookup.registry), ...given }
  return {
    tokens,
    pipeline: { inputs, stages, ...optionsOf('stage'), options },
    queries: optionsOf('query'),
    mistake,
  }
}

function unknownOption({ name, typed }: UnknownFlag, lookup: FlagLookup): UsageError {
  const positive = /^no-(.+)/.exec(name)?.[1] ?? ''
  if (lookup.known(positive)?.option.kind === 'switch')
    return new UsageError(`unknown option ${typed}; to turn it off, write --${positive}=false`)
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
