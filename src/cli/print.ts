/** Pipeline → the command that gives it. */
import { filesOfStages } from '../engine/deliver/identity.ts'
import { builtinRegistry } from '../engine/extensions/builtins.ts'
import { defaultOptionsFor } from '../engine/extensions/user-module.ts'
import type { Definition, OptionDefinition } from '../engine/model/definition.ts'
import type { Pipeline, Stage } from '../engine/model/pipeline.ts'
import { findExtension, hasNewExtension, type Registry } from '../engine/model/registry.ts'
import { isFields } from '../engine/values/layout.ts'
import { editsInputs, FlagLookup, mayReadFiles, readerOf, selectedBy, writerOf } from './flag-lookup.ts'
import { dashed, extensionsFor, type Flag, type StageKey } from './flags.ts'
import { MODULE_SWITCHES, sizeText } from './option-values.ts'
import { shellLine } from './quote.ts'
import { DIGIT_FLAG, looksLikeFlag } from './tokens.ts'
import { isFolder, type WordKind, WordKinds } from './word-kinds.ts'

const EXPLORER_ONLY = new Set(['interactive', 'preview', 'noHistory'])

/** One line for sh, bash, zsh or fish. */
export function formatCommand(pipeline: Pipeline, registry: Registry): string {
  return shellLine(['pxi', ...commandWords(pipeline, registry)])
}

/** Stages, inputs, options, and last the flags that choose formats, after which klp's letters would apply. */
export function commandWords(pipeline: Pipeline, registry: Registry): string[] {
  const lookup = new FlagLookup(registry, selectedBy(pipeline, registry))
  const { forPlugins = {}, ...own } = pipeline.options
  const usual = defaultOptionsFor(own, registry)
  const turnedOff = Object.keys(usual).flatMap((key) => (own[key] ? [] : [[key, false] as const]))
  const options = [
    ...Object.entries(own).filter(([key]) => !EXPLORER_ONLY.has(key) && !usual[key]),
    ...turnedOff,
  ]
  return [
    ...positionalWords(pipeline, registry),
    ...options.flatMap(([key, value]) => optionWords(key, value, lookup)),
    ...Object.entries(forPlugins).flatMap(([name, value]) => pluginWords(name, value)),
    ...stageFlagWords(pipeline, registry),
  ]
}

/** From the last to the first, since what a word is can depend on the one after it. */
function positionalWords(pipeline: Pipeline, registry: Registry): string[] {
  const kinds = new WordKinds(registry, pipeline.options, pipeline.stages)
  const applier = findExtension(registry.verbs, pipeline.with ?? registry.defaults.with)
  // Where functions go to the usual applier, its name is needed only before a word that would be mistaken.
  const usual = applier && !applier.fromPlugin ? builtinRegistry().defaults.with : undefined
  const reversed: string[][] = []
  const following: string[] = []

  const standsAs = (kind: WordKind, text: string): boolean =>
    !looksLikeFlag(text) && !DIGIT_FLAG.test(text) && kinds.of(text, following) === kind
  function add(kind: WordKind, text: string, bare = standsAs(kind, text)): void {
    reversed.push(bare ? [text] : withValue(`--${kind}`, text))
    following.unshift(text)
  }
  function addStage({ verb, args }: Stage): void {
    const texts = args.map(String)
    const isMap =
      usual !== undefined && applier?.name === usual && (verb ?? usual) === usual && texts.length === 1
    const wordIsEnough = isMap && (standsAs('expression', texts[0]) || looksLikeFlag(texts[0]))
    const named = isMap ? (wordIsEnough ? undefined : usual) : verb
    for (const text of texts.toReversed())
      add('expression', text, named === undefined ? undefined : !looksLikeFlag(text))
    if (named !== undefined) add('verb', named)
  }

  const onlyStdin = pipeline.inputs.length === 1 && pipeline.inputs[0] === '-'
  if (!onlyStdin) for (const input of pipeline.inputs.toReversed()) add('input', input)
  for (const stage of pipeline.stages.toReversed()) addStage(stage)
  return reversed.toReversed().flat()
}

function withValue(flag: string, text: string): string[] {
  return looksLikeFlag(text) ? [`${flag}=${text}`] : [flag, text]
}

function stageFlagWords(pipeline: Pipeline, registry: Registry): string[] {
  const { defaults } = registry
  const inputs = pipeline.inputs.length > 0 ? pipeline.inputs : ['-']

  const { output = '-' } = pipeline.options

  /** `implied` are what would hold without the flag, for each file. */
  function unlessImplied(flag: StageKey, implied: readonly (Definition | undefined)[]): string[] {
    const name = pipeline[flag]
    if (name === undefined) return []
    const chosen = findExtension(extensionsFor(flag, registry), name)
    return chosen && implied.every((each) => each === chosen) ? [] : withValue(`--${flag}`, name)
  }
  function impliedReader(input: string): Definition | undefined {
    // Only the run knows the formats of a folder or an archive, and of a file whose extension may give way.
    const isOpen = hasNewExtension(registry.readers, input) || isFolder(input)
    return isOpen ? undefined : readerOf(input, { ...pipeline, from: undefined }, registry)
  }

  // A file that a stage reads may fall back on `--from`.
  const readsMore = mayReadFiles(pipeline) || filesOfStages(pipeline, registry).length > 0
  // With `--in-place`, the default is the format that was read.
  const writer = editsInputs(pipeline.options)
    ? undefined
    : writerOf(output, { ...pipeline, to: undefined }, registry)
  return [
    ...unlessImplied('by', [findExtension(registry.chunkers, defaults.by)]),
    ...unlessImplied('from', (readsMore ? [...inputs, '-'] : inputs).map(impliedReader)),
    ...unlessImplied('with', [findExtension(registry.verbs, defaults.with)]),
    ...unlessImplied('to', [writer]),
  ]
}

function optionWords(key: string, value: unknown, lookup: FlagLookup): string[] {
  if (value === undefined) return []
  const flag = lookup.find(key) ?? lookup.shared(key)
  if (!flag || (key === 'M' && !lookup.isDelimited('d')))
    return lookup.pluginSelected ? pluginWords(key, value) : []
  if (key === 'S') return value ? ['-S'] : []
  if (value === false) return MODULE_SWITCHES.includes(key) ? [`${dashed(key)}=false`] : []
  if (isDefault(flag, value)) return []
  const spelling = shortestSpelling(flag, lookup)
  switch (flag.option.kind) {
    case 'switch':
      return [spelling]
    case 'count':
      return value === 0 ? [] : [`-${flag.option.letter!.repeat(value as number)}`]
    case 'pairs':
      return (value as [string, string][]).flatMap(([name, text]) => [...withValue(spelling, name), text])
    default:
      return withValue(spelling, valueText(flag.option, value))
  }
}

/** A sided option counts even at its default: `-D ,` turns off the guessing of the delimiter. */
function isDefault({ option }: Flag, value: unknown): boolean {
  return !option.sided && option.default !== undefined && String(option.default) === String(value)
}

function shortestSpelling({ key, option }: Flag, lookup: FlagLookup): string {
  const { letter, sided } = option
  // The forms of a sided option differ in meaning, `-S` has two, `-0` may be a value, and letters may be a plugin's.
  const usesLetter = letter && !sided && /[^S\d]/.test(letter) && lookup.find(letter)?.key === key
  return dashed(usesLetter ? letter : key)
}

function valueText(option: OptionDefinition, value: unknown): string {
  if (Array.isArray(value)) return JSON.stringify(value)
  return option.kind === 'size' ? sizeText(value as number) : String(value)
}

/** The inverse of yargs-parser, which strips one pair of quotes. */
function pluginWords(name: string, value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => pluginWords(name, item))
  if (isFields(value))
    return Object.entries(value).flatMap(([key, item]) => pluginWords(`${name}.${key}`, item))
  const flag = name.length === 1 ? `-${name}` : `--${name}`
  if (typeof value === 'boolean') return value ? [flag] : []
  const text = String(value)
  return [`${flag}=${/^(["']).*\1$|^["']$/s.test(text) ? `"${text}"` : text}`]
}
