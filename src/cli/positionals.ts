/** Sorts positional arguments into stages and inputs. */
import fs from 'node:fs'
import { UsageError } from '../engine/errors.ts'
import { isKnownName } from '../engine/language/names.ts'
import { builtinRegistry } from '../engine/pipeline/builtins.ts'
import { nearest } from '../engine/pipeline/nearest.ts'
import type { Options, Stage } from '../engine/pipeline/pipeline.ts'
import { findByFileName, findExtension, type Registry } from '../engine/pipeline/registry.ts'
import { chooseVerb } from '../engine/run/choices.ts'
import type { VerbDefinition } from '../engine/verbs/verb.ts'

export type WordKind = 'verb' | 'expression' | 'input'

export interface Positional {
  readonly text: string
  /** Set by `--input`, `--expression` and `--verb`. */
  readonly kind?: WordKind
}

const PARAMETERS: Record<VerbDefinition['parameters'][number], { placeholder: string; wanted: string }> = {
  function: { placeholder: 'F', wanted: 'an expression' },
  count: { placeholder: 'N', wanted: 'a number' },
  fields: { placeholder: 'FIELDS', wanted: 'a list of fields' },
  file: { placeholder: 'FILE', wanted: 'a file' },
}

/** `join FILE F`. */
export function verbUsage(verb: VerbDefinition): string {
  return [verb.name, ...verb.parameters.map((parameter) => PARAMETERS[parameter].placeholder)].join(' ')
}

/** The names that `--arg` and `--argjson` define. */
export function definedNames(options: Options): string[] {
  const pairs = [options.arg, options.argjson].flatMap((each) => (each ?? []) as [string, string][])
  return pairs.map(([name]) => name)
}

/** What a word is when no verb is waiting for it. */
export function kindOfWord(
  word: string,
  next: string | undefined,
  registry: Registry,
  defined: readonly string[],
): WordKind {
  const { context } = registry
  if (findExtension(registry.verbs, word)) {
    const own = Object.hasOwn(context, word) ? context[word] : undefined
    const replaced = typeof own === 'function' && own.length === 1 && !/^\d+$/.test(next ?? '')
    return replaced ? 'expression' : 'verb'
  }
  if (/^(?:\.(?!\.?\/)|fn:)/.test(word)) return 'expression'
  if (!namesInput(word, registry)) return 'expression'
  return defined.includes(word) || isKnownName(word, context) ? 'expression' : 'input'
}

function namesInput(word: string, registry: Registry): boolean {
  if (word === '-' || word.startsWith('@') || /^\.\.?\//.test(word) || exists(word)) return true
  const formats = [...registry.readers, ...builtinRegistry().readers]
  return findByFileName(formats, word) !== undefined && isPlainFileName(word)
}

/** `x.json`, `my data.csv` and an unmatched `logs/*.gz` are; `x => x.json` and `_.csv` are not. */
function isPlainFileName(word: string): boolean {
  if (/^(?:_|this)\.|^(?:typeof|await|delete|new|void) | (?:in|[-/]) x\./.test(word)) return false
  return /^(?:[~*]|[a-z]:\\)?(?:[\w\xa0-\uffff.@\\ -]|\/\*?|\*\.)+$/i.test(word)
}

function exists(file: string): boolean {
  // A folder counts only where the word cannot be a name, so that the error says "is a folder".
  return fs.existsSync(file) && (/[/-]/.test(file) || !fs.statSync(file).isDirectory())
}

/** A verb at the end may lack arguments: see `checkStages`. */
export function sortPositionals(
  words: readonly Positional[],
  registry: Registry,
  options: Options,
): { stages: Stage[]; inputs: string[] } {
  const stages: Stage[] = []
  const inputs: string[] = []
  const defined = definedNames(options)
  let missing = 0
  for (const [index, { text, kind: forced }] of words.entries()) {
    if (missing > 0 && forced !== 'input') {
      stages.at(-1)!.args.push(text)
      missing--
      continue
    }
    const kind = forced ?? kindOfWord(text, words[index + 1]?.text, registry, defined)
    if (kind === 'input') inputs.push(text)
    else if (kind === 'expression') stages.push({ args: [text] })
    else {
      stages.push({ verb: text, args: [] })
      missing = findExtension(registry.verbs, text)?.parameters.length ?? 0
    }
  }
  return { stages, inputs }
}

export function checkStages(stages: readonly Stage[], registry: Registry, options: Options): void {
  for (const stage of stages) {
    if (stage.verb !== undefined) checkArguments(chooseVerb(stage.verb, registry), stage)
    else if (isUndefinedWord(stage, stages, registry, options))
      checkNotMeantAsVerb(String(stage.args[0]), registry)
  }
}

function checkArguments(verb: VerbDefinition, { args }: Stage): void {
  if (args.length >= verb.parameters.length) return
  const { wanted } = PARAMETERS[verb.parameters[args.length]]
  const example = verb.examples?.[0] ? `\nFor example: ${verb.examples[0]}` : ''
  throw new UsageError(`${verb.name} needs ${wanted}: ${verbUsage(verb)}${example}`)
}

/** A lone word that no other stage mentions, and so none can assign. */
function isUndefinedWord(
  stage: Stage,
  stages: readonly Stage[],
  registry: Registry,
  options: Options,
): boolean {
  const word = String(stage.args[0])
  if (!/^[a-z][a-z-]{2,}$/i.test(word)) return false
  const isDefined = (name: string): boolean =>
    ['true', 'false', 'null'].includes(name) ||
    definedNames(options).includes(name) ||
    isKnownName(name, registry.context) ||
    stages.some((other) => other !== stage && other.args.some((text) => String(text).includes(name)))
  return !word.split('-').every(isDefined)
}

function checkNotMeantAsVerb(word: string, registry: Registry): void {
  const names = registry.verbs.map(({ name }) => name)
  const meant = nearest(word, names)
  if (meant && meant !== word)
    throw new UsageError(
      `${word} is not a verb or a known name; did you mean ${meant}, or the field .${word}?`,
    )
}
