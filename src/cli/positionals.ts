/** Sorts positional arguments into stages and inputs. */
import fs from 'node:fs'
import { builtinRegistry } from '../engine/extensions/builtins.ts'
import { isKnownName } from '../engine/language/names.ts'
import type { Options, Stage } from '../engine/model/pipeline.ts'
import { findByFileName, findExtension, type Registry } from '../engine/model/registry.ts'
import type { VerbDefinition } from '../engine/model/verb.ts'

export type WordKind = 'verb' | 'expression' | 'input'

export interface Positional {
  readonly text: string
  /** Set by `--input`, `--expression` and `--verb`. */
  readonly kind?: WordKind
}

export const PARAMETERS: Record<
  VerbDefinition['parameters'][number],
  { placeholder: string; wanted: string }
> = {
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
  // As an expression, `/tmp/gone` would be a faulty regular expression.
  if (/^(?:\/[\w-][\w.-]*)+$/.test(word)) return true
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
