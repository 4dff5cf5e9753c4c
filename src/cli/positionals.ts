/** Sorts positional arguments into stages and inputs. */
import type { Options, Stage } from '../engine/model/pipeline.ts'
import { findExtension, type Registry } from '../engine/model/registry.ts'
import type { VerbDefinition } from '../engine/model/verb.ts'
import { type WordKind, WordKinds } from './word-kinds.ts'

export interface Positional {
  readonly text: string
  /** Set by `--input`, `--expression` and `--verb`. */
  readonly as?: WordKind
  /** Set on `-0`, which is that option only where it would otherwise be a whole stage. */
  readonly mayBeFlag?: boolean
}

interface Sorted {
  readonly stages: Stage[]
  readonly inputs: string[]
  /** The words with `mayBeFlag` that are flags. */
  readonly flags: string[]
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

const MOST_PARAMETERS = 2

/** `join FILE F`. */
export function verbUsage(verb: VerbDefinition): string {
  const placeholders = verb.usage ?? verb.parameters.map((parameter) => PARAMETERS[parameter].placeholder)
  return [verb.name, placeholders].flat().join(' ')
}

/** A verb at the end may lack arguments: see `checkStages`. */
export function sortPositionals(words: readonly Positional[], registry: Registry, options: Options): Sorted {
  // A word may name a variable that a stage sets, and only a first sorting tells which words are stages.
  const { stages } = sortBy(new WordKinds(registry, options), words, registry)
  return sortBy(new WordKinds(registry, options, stages), words, registry)
}

function sortBy(kinds: WordKinds, words: readonly Positional[], registry: Registry): Sorted {
  const sorted: Sorted = { stages: [], inputs: [], flags: [] }
  let missing = 0
  for (const [index, { text, as: forced, mayBeFlag }] of words.entries()) {
    if (missing > 0 && forced !== 'input') {
      sorted.stages.at(-1)!.args.push(text)
      missing--
      continue
    }
    const following = words.slice(index + 1, index + 1 + MOST_PARAMETERS).map((word) => word.text)
    const kind = forced ?? kinds.of(text, following)
    if (kind === 'input') sorted.inputs.push(text)
    else if (mayBeFlag) sorted.flags.push(text)
    else if (kind === 'expression') sorted.stages.push({ args: [text] })
    else {
      sorted.stages.push({ verb: text, args: [] })
      missing = findExtension(registry.verbs, text)?.parameters.length ?? 0
    }
  }
  return sorted
}
