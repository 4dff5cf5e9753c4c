/** What an unknown name may have been meant to be. */
import type { Identifier } from 'acorn'
import type { Role } from '../../model/scope.ts'
import { nearest } from '../../values/nearest.ts'
import { lodashNames } from '../lodash-names.ts'
import { HELPERS, isYieldingHelper } from '../names.ts'
import type { Lookup } from './lookup.ts'
import type { Script } from './script.ts'
import { bare } from './tree.ts'

export interface Surroundings {
  readonly script: Script
  readonly lookup: Lookup
  readonly role: Role
  readonly verbs: readonly string[]
  /** Empty outside `aggregate`. */
  readonly aggregators: readonly string[]
}

/** What people who know jq, Miller, awk, SQL or Python write, and what it is here. */
const HABITS: Readonly<Record<string, string>> = {
  length: '.length',
  len: '.length',
  tostring: 'String(.)',
  tonumber: 'Number(.)',
  tojson: 'JSON.stringify(.)',
  fromjson: 'JSON.parse(.)',
  to_entries: 'Object.entries(.)',
  from_entries: 'Object.fromEntries(.)',
  ascii_downcase: '.toLowerCase()',
  ascii_upcase: '.toUpperCase()',
  del: 'delete .field',
  empty: 'undefined',
  not: '!',
  $: 'a dot, for the record',
  $ENV: 'env',
  True: 'true',
  False: 'false',
  None: 'null',
  NULL: 'null',
  TRUE: 'true',
  FALSE: 'false',
  nil: 'null',
  NR: '$index + 1',
  FNR: '$line',
  NF: 'size(.)',
  FILENAME: '$file',
  input_filename: '$file',
  ENV: 'env',
  ENVIRON: 'env',
  $0: 'a dot, for the record',
  keys_unsorted: 'keys',
  unique: 'uniq',
  unique_by: 'the verb uniqBy',
  group_by: 'the verb aggregate, or groupBy(., item => …) for a list',
  with_entries: 'mapKeys(., …) or mapValues(., …)',
}

/** The same for names that are called, which may be fields otherwise. */
const CALLING_HABITS: Readonly<Record<string, string>> = {
  int: 'Math.trunc(…)',
  float: 'Number(…)',
  str: 'String(…)',
  strlen: '.length',
  sorted: 'sortBy(list)',
  any: '.some(…)',
  all: '.every(…)',
  test: '/pattern/.test(.)',
  match: '.match(/pattern/)',
  capture: '.match(/(?<name>pattern)/).groups',
  contains: '.includes(…)',
  startswith: '.startsWith(…)',
  endswith: '.endsWith(…)',
  sub: '.replace(…)',
  gsub: '.replaceAll(…)',
  substr: '.slice(from, to)',
  substring: '.slice(from, to)',
  lower: 'toLower',
  tolower: 'toLower',
  upper: 'toUpper',
  toupper: 'toUpper',
  coalesce: 'a ?? b',
  ifnull: 'a ?? b',
  is_null: '.a == null',
  is_empty: '!.a',
  is_not_empty: '.a !== ""',
  strptime: 'date(.a, format)',
  fromdate: 'date',
  todate: 'date',
  sec2gmt: 'date',
  date_trunc: 'bucket(.a, "1d")',
  print: 'console.log',
  printf: 'a template: `${.a} and ${.b}`',
  sprintf: 'a template: `${.a} and ${.b}`',
  fmtnum: '.toFixed(digits)',
}

/** Other tools' names for the aggregators. */
const AGGREGATOR_HABITS: Readonly<Record<string, string>> = {
  avg: 'mean',
  average: 'mean',
  total: 'sum',
  len: 'count',
  n: 'count',
  std: 'stddev',
  stdev: 'stddev',
  sd: 'stddev',
  quantile: 'percentile(.a, 95)',
  p50: 'median',
  p90: 'percentile(.a, 90)',
  p95: 'percentile(.a, 95)',
  p99: 'percentile(.a, 99)',
  nunique: 'distinct(.a).length',
  count_distinct: 'distinct(.a).length',
  array_agg: 'list',
  collect: 'list',
  string_agg: 'list(.a).join(", ")',
  group_concat: 'list(.a).join(", ")',
  lag: 'prev, in the verb running',
  count_if: 'sum(test)',
}

/** The text with `mean(` for `avg(`, and so on. */
export function withOwnAggregators(text: string): string {
  return text.replace(/"[^"]*"|'[^']*'|(?<![\w$.])\w+(?=\()/g, (name) =>
    Object.hasOwn(AGGREGATOR_HABITS, name) && /^\w+$/.test(AGGREGATOR_HABITS[name])
      ? AGGREGATOR_HABITS[name]
      : name,
  )
}

export function splitVerb(verb: string): string {
  return `Give ${verb} and what follows it as arguments of their own, without parentheses.`
}

export function adviceOnName(node: Identifier, surroundings: Surroundings): string | undefined {
  const { script, aggregators, verbs } = surroundings
  const user = script.userOf(node)!
  const isCalled =
    (user.type === 'CallExpression' && bare(user.callee) === node) || user.type === 'TaggedTemplateExpression'
  const habit = isCalled ? habitOfCalling(node.name.toLowerCase(), surroundings) : undefined
  if (habit) return `Did you mean ${habit}?`
  if (isCalled && node.name === 'count' && aggregators.length === 0)
    return "To count records, write count, or use it in a summary: aggregate '{key: .a, n: count()}'."
  if (isCalled && verbs.includes(node.name)) return splitVerb(node.name)
  const guesses =
    certainGuess(node, surroundings) ??
    (isCalled ? functionsLike(node.name, surroundings) : valuesLike(node, surroundings))
  if (guesses.length > 0) return `Did you mean ${guesses.join(', or ')}?`
  return aggregators.length > 0 ? `The aggregators are ${aggregators.join(', ')}.` : undefined
}

function habitOfCalling(name: string, { aggregators }: Surroundings): string | undefined {
  const aggregator = Object.hasOwn(AGGREGATOR_HABITS, name) ? AGGREGATOR_HABITS[name] : undefined
  if (aggregators.length > 0 && aggregator) return aggregator
  if (aggregators.length === 0 && /^(?:avg|median|percentile|stddev|variance|distinct|prev)$/.test(name))
    return `the verb ${name === 'prev' ? "running, as in running '{was: prev" : `aggregate, as in aggregate '{result: ${aggregator ?? name}`}(…)}'`
  return Object.hasOwn(CALLING_HABITS, name) ? CALLING_HABITS[name] : undefined
}

function certainGuess(node: Identifier, surroundings: Surroundings): string[] | undefined {
  const { script, lookup, aggregators } = surroundings
  const { name } = node
  const user = script.userOf(node)!
  // The name may be the end of a key that holds an operator: `.user-id`, `.%MEM`, `.km/h`.
  const [, holder, start] =
    /([\w$.[\]"]*)\.([\w$]+(?:-[\w$]+)*-|%|[A-Za-z_]\w*[%/])$/.exec(script.text.slice(0, node.start)) ?? []
  if (start) {
    const field = `${holder || '.'}["${start}${/^[\w$-]*/.exec(script.text.slice(node.start))![0]}"]`
    return /\w[%/]$/.test(start) ? [...valuesLike(node, surroundings), field] : [field]
  }
  if (aggregators.includes(name)) return [`${name}(…)`]
  if (user.type === 'Property' && user.shorthand) return [`${name}: .${name}`]
  if (name.startsWith('$') && lookup.args.has(name.slice(1))) return [name.slice(1)]
  if (/^\$[1-9]\d*$/.test(name))
    return [`.[${Number(name.slice(1)) - 1}] in a row without a header, or the column's name after a dot`]
  return Object.hasOwn(HABITS, name) ? [HABITS[name]!] : undefined
}

function userNames({ lookup }: Surroundings): string[] {
  return [...lookup.args.keys(), ...Object.keys(lookup.context), ...lookup.assigned]
}

function functionsLike(name: string, surroundings: Surroundings): string[] {
  const { verbs, aggregators } = surroundings
  const helpers = HELPERS.map((helper) => helper.name)
  const builtIn = [...helpers, ...verbs, ...Object.getOwnPropertyNames(globalThis), ...lodashNames()]
  const meant = nearest(name, [...aggregators, ...userNames(surroundings), ...builtIn])
  if (meant === undefined) return name in Math ? [`Math.${name}`] : []
  return [verbs.includes(meant) && !aggregators.includes(meant) ? `the verb ${meant}` : meant]
}

function valuesLike(node: Identifier, surroundings: Surroundings): string[] {
  const { script } = surroundings
  const { name } = node
  const user = script.userOf(node)!
  const helper =
    name.startsWith('$') &&
    nearest(
      name,
      HELPERS.map((each) => each.name),
    )
  if (helper) return [helper]
  // Miller's `$price`.
  if (/^\$\w/.test(name)) return [`.${name.slice(1)}`]
  if (script.text.trim() === name) {
    // Only a stage by itself can be a verb, and a helper's name is a field unless it is called.
    const isStage = surroundings.role === 'result' && !isYieldingHelper(name)
    const functions = isStage ? functionsLike(name, surroundings) : []
    return functions.length > 0 ? functions : [`the field .${name}`]
  }
  const capitalized = name === 'json' ? 'JSON' : name[0]!.toUpperCase() + name.slice(1)
  const isCompared = user.type === 'BinaryExpression' && user.operator.endsWith('=') && user.right === node
  const guesses = [
    user.type === 'MemberExpression' && capitalized in globalThis && capitalized,
    `.${name}`,
    nearest(name, userNames(surroundings)),
    isCompared && `the text "${name}"`,
  ]
  return guesses.filter((guess) => typeof guess === 'string')
}
