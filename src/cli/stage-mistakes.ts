/** Mistakes in the stages that only the command line can explain, since it knows what else a word might have been. */
import { withOwnAggregators } from '../engine/language/text/name-advice.ts'
import type { Pipeline, Stage } from '../engine/model/pipeline.ts'
import { findExtension, hasNewExtension, type Registry } from '../engine/model/registry.ts'
import type { VerbDefinition } from '../engine/model/verb.ts'
import { fieldText } from '../engine/paths/field-text.ts'
import { chooseVerb } from '../engine/plan/choices.ts'
import { UsageError } from '../engine/system/errors.ts'
import { nearest } from '../engine/values/nearest.ts'
import { QUERY_OPTIONS } from './flags.ts'
import { PARAMETERS, verbUsage } from './positionals.ts'
import { shellLine } from './quote.ts'
import type { Token } from './tokens.ts'
import { WordKinds } from './word-kinds.ts'

/** What jq, Miller, SQL, pandas and the shell call pxi's verbs, in lower case and without `_` or `-`. */
const OTHER_NAMES: Readonly<Record<string, string>> = {
  sortBy: 'sort order orderby sortvalues',
  sortByDesc: 'top',
  filter: 'where grep search',
  pick: 'cut fields columns project',
  omit: 'exclude',
  uniqBy: 'dedup dedupe distinct unique uniqueby dropduplicates',
  head: 'limit',
  count: 'wc',
  countBy: 'frequency freq valuecounts countdistinct',
  aggregate: 'groupby group agg summarize summarise stats1',
  describe: 'stats summary',
  collect: 'slurp',
  map: 'put mutate',
  explode: 'unnest unwind',
  unpivot: 'melt',
  running: 'step cumsum',
}

export function checkStages(pipeline: Pipeline, tokens: readonly Token[], registry: Registry): void {
  const kinds = new WordKinds(registry, pipeline.options, pipeline.stages)
  for (const stage of pipeline.stages) {
    if (stage.verb !== undefined) checkArguments(chooseVerb(stage.verb, registry), stage)
    else checkLoneWord(stage, pipeline, kinds, registry)
  }
  checkCountFlag(pipeline, tokens, registry)
  checkFieldAsChunker(pipeline, registry)
}

/** `--by .region`, meant as SQL's GROUP BY. */
function checkFieldAsChunker({ by, stages }: Pipeline, { chunkers }: Registry): void {
  if (by === undefined || findExtension(chunkers, by)) return
  const summary = stages.find(({ verb }) => verb === 'aggregate' || verb === 'count')
  const names = chunkers.map(({ name }) => name)
  if (!by.startsWith('.') && (!summary || nearest(by, names))) return
  const fields = by.split(/,(?![^[]*\])/).map((each) => each.trim())
  const keys = fields.map((field, index) => {
    const name = /[A-Za-z_]\w*$/.exec(field)?.[0] ?? `key${index + 1}`
    return `${name}: ${field.startsWith('.') ? field : fieldText(field.split('.'))}`
  })
  const text = withOwnAggregators(
    summary?.verb === 'aggregate' ? String(summary.args[0]).trim() : '{count: count()}',
  )
  const results =
    /^\{(.*)\}$/s.exec(text)?.[1].trim() ?? (/^\(?\w+\)?\s*=>/.test(text) ? '…' : `result: ${text}`)
  throw new UsageError(
    `--by says how the input is cut into records, and takes no field. To group, write aggregate ${shellLine([`{${keys.join(', ')}, ${results}}`])}`,
  )
}

/** `head -n 5`, out of habit from head(1). It would read nothing, and print null. */
function checkCountFlag({ stages: [first] }: Pipeline, tokens: readonly Token[], registry: Registry): void {
  if (first?.verb === undefined || chooseVerb(first.verb, registry).parameters[0] !== 'count') return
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
function checkLoneWord(stage: Stage, { stages }: Pipeline, kinds: WordKinds, registry: Registry): void {
  const word = String(stage.args[0])
  const name = kinds.undefinedNameIn(word)
  // A word that would be a verb or a file came through `--expression`, so it is meant as one.
  if (name === undefined || new WordKinds(registry).of(word) !== 'expression') return
  const mayAssign = (text: unknown): boolean => /^fn:|\b(?:global(?:This)?|eval|this)\b/.test(String(text))
  if (stages.some((other) => other.args.some(mayAssign))) return

  if (hasNewExtension(registry.readers, word)) throw new UsageError(`cannot read ${word}: no such file`)
  if (/[./]/.test(word))
    throw new UsageError(`${word}: no such file, and ${name} is not defined. A field is written .${word}`)
  const meant = meantBy(word, registry)
  if (meant) throw new UsageError(`${word} is not a verb or a known name; did you mean ${meant}?`)
}

function meantBy(word: string, { verbs }: Registry): string | undefined {
  if (QUERY_OPTIONS.some((option) => option.name === word)) return `--${word}`
  const plain = word.toLowerCase().replace(/[_-]/g, '')
  const elsewhere = Object.keys(OTHER_NAMES).find((verb) => OTHER_NAMES[verb].split(' ').includes(plain))
  const names = verbs.map((verb) => verb.name)
  const name = elsewhere ?? (word.length > 2 ? nearest(word, names) : undefined)
  const verb = name === undefined ? undefined : findExtension(verbs, name)
  return verb && verbUsage(verb)
}
