/** Mistakes in the stages that only the command line can explain, since it knows what else a word might have been. */
import { isKnownName } from '../engine/language/names.ts'
import type { Pipeline, Stage } from '../engine/model/pipeline.ts'
import type { Registry } from '../engine/model/registry.ts'
import type { VerbDefinition } from '../engine/model/verb.ts'
import { chooseVerb } from '../engine/plan/choices.ts'
import { UsageError } from '../engine/system/errors.ts'
import { nearest } from '../engine/values/nearest.ts'
import { QUERY_OPTIONS } from './flags.ts'
import { definedNames, kindOfWord, PARAMETERS, verbUsage } from './positionals.ts'
import type { Token } from './tokens.ts'

const KEYWORD_VALUES = ['true', 'false', 'null', 'import']

export function checkStages(pipeline: Pipeline, tokens: readonly Token[], registry: Registry): void {
  for (const stage of pipeline.stages) {
    if (stage.verb !== undefined) checkArguments(chooseVerb(stage.verb, registry), stage)
    // A word that would be a verb or a file came through `--expression`, so it is meant as one.
    else if (kindOfWord(String(stage.args[0]), undefined, registry, []) === 'expression')
      checkLoneWord(stage, pipeline, registry)
  }
  // Out of habit from head(1). It would read nothing, and print null.
  const [first] = pipeline.stages
  if (first?.verb !== 'head' && first?.verb !== 'tail') return
  const after = tokens[tokens.findIndex((token) => token.kind === 'word' && token.text === first.verb) + 1]
  if (after?.kind === 'flag' && after.typed === '-n')
    throw new UsageError(`-n means --null-input here; write: ${first.verb} ${first.args[0]}`)
}

function checkArguments(verb: VerbDefinition, { args }: Stage): void {
  if (args.length >= verb.parameters.length) return
  const { wanted } = PARAMETERS[verb.parameters[args.length]]
  const example = verb.examples?.[0] ? `\nFor example: ${verb.examples[0]}` : ''
  throw new UsageError(`${verb.name} needs ${wanted}: ${verbUsage(verb)}${example}`)
}

/** A word such as `fitler` or `app.log`, which begins with a name that is not defined and that no stage can assign. */
function checkLoneWord(stage: Stage, { stages, options }: Pipeline, registry: Registry): void {
  const word = String(stage.args[0])
  const name = /^([a-z]\w*)(?:[./-][\w./-]*)?$/i.exec(word)?.[1]
  if (name === undefined || KEYWORD_VALUES.includes(name) || word.includes('--')) return
  if (definedNames(options).includes(name) || isKnownName(name, registry.context)) return
  const mayAssign = (text: unknown): boolean => String(text).startsWith('fn:') || String(text).includes(name)
  if (stages.some((other) => other !== stage && other.args.some(mayAssign))) return

  if (/[./]/.test(word))
    throw new UsageError(`${word}: no such file, and ${name} is not defined. A field is written .${word}`)
  const verbs = registry.verbs.map((verb) => verb.name)
  const meant = QUERY_OPTIONS.some((option) => option.name === word) ? `--${word}` : nearest(word, verbs)
  if (meant && word.length > 2)
    throw new UsageError(
      `${word} is not a verb or a known name; did you mean ${meant}, or the field .${word}?`,
    )
}
