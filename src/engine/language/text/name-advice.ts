/** What an unknown name may have been meant to be. */
import type { Identifier } from 'acorn'
import { nearest } from '../../values/nearest.ts'
import { lodashNames } from '../lodash-names.ts'
import { HELPERS } from '../names.ts'
import type { Lookup } from './lookup.ts'
import type { Script } from './script.ts'
import { bare } from './tree.ts'

export interface Surroundings {
  readonly script: Script
  readonly lookup: Lookup
  readonly verbs: readonly string[]
  /** Empty outside `aggregate`. */
  readonly aggregators: readonly string[]
}

/** What people who know jq, SQL or Python write, and what it is here. */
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
}

export function splitVerb(verb: string): string {
  return `Give ${verb} and what follows it as arguments of their own, without parentheses.`
}

export function adviceOnName(node: Identifier, surroundings: Surroundings): string | undefined {
  const { script, aggregators, verbs } = surroundings
  const user = script.userOf(node)!
  const isCalled =
    (user.type === 'CallExpression' && bare(user.callee) === node) || user.type === 'TaggedTemplateExpression'
  if (isCalled && verbs.includes(node.name)) return splitVerb(node.name)
  const guesses =
    certainGuess(node, surroundings) ??
    (isCalled ? functionsLike(node.name, surroundings) : valuesLike(node, surroundings))
  if (guesses.length > 0) return `Did you mean ${guesses.join(', or ')}?`
  return aggregators.length > 0 ? `The aggregators are ${aggregators.join(', ')}.` : undefined
}

function certainGuess(node: Identifier, { script, lookup, aggregators }: Surroundings): string[] | undefined {
  const { name } = node
  const user = script.userOf(node)!
  const hyphenated = /\.([\w$]+(?:-[\w$]+)*-)$/.exec(script.text.slice(0, node.start))
  if (hyphenated) return [`.["${hyphenated[1]}${/^[\w$-]*/.exec(script.text.slice(node.start))![0]}"]`]
  if (aggregators.includes(name)) return [`${name}(…)`]
  if (user.type === 'Property' && user.shorthand) return [`${name}: .${name}`]
  if (name.startsWith('$') && lookup.args.has(name.slice(1))) return [name.slice(1)]
  if (aggregators.length > 0 && /^(?:avg|average)$/.test(name)) return ['mean']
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
  if (script.text.trim() === name) return [...functionsLike(name, surroundings), `the field .${name}`]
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
