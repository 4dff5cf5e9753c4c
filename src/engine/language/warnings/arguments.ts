/** Single values that a function, a method or a test is given, and is not made for. */
import type { AnyNode, CallExpression } from 'acorn'
import { parseDecimal } from '../../values/decimal.ts'
import { isPlainObject, wordsFor } from '../../values/kinds.ts'
import { conversionFor, conversionsOf } from '../../values/quantities/advice.ts'
import { isMissingMark } from '../../values/quantities/missing.ts'
import { isCondition, isWholeText } from '../text/record-parts.ts'
import { bare, calledMethod, isDotChain, isOrdering, numberIn, staticKey, stringIn } from '../text/tree.ts'
import { quoted, writing, type Situation } from './adviser.ts'
import { asNumbers } from './as-numbers.ts'
import { judgeOfList } from './lodash.ts'
import { asDate, isDecimalText, isNumeric, isUnreadable, shown, type Judge } from './operators.ts'

type Finder = (node: AnyNode, user: AnyNode, situation: Situation) => Judge | undefined

/** The judge of the value that this expression gives to whatever uses it. */
export function judgeOfValue(node: AnyNode, situation: Situation): Judge | undefined {
  if (
    !/^(?:Identifier|Literal|(?:This|Member|Call|New|Chain|Logical|Parenthesized)Expression)$/.test(node.type)
  )
    return undefined
  const user = situation.script.parentOf(node)!
  for (const find of FINDERS) {
    const judge = find(node, user, situation)
    if (judge) return judge
  }
  return undefined
}

const lodashList: Finder = (node, user, situation) => {
  const name = isFirstArgument(node, user) && situation.lookup.lodashCalled(situation.script, user)
  return name ? judgeOfList(name, user as CallExpression, situation) : undefined
}

/** `Number("$5")` is NaN, and `parseFloat("1,200")` is 1. */
const misreadNumber: Finder = (node, user, { script }) => {
  const reader = isFirstArgument(node, user)
    ? script.textOf(user.callee)
    : user.type === 'UnaryExpression'
      ? user.operator
      : ''
  if (!/^(?:Number|(?:Number\.)?parse(?:Float|Int)|\+)$/.test(reader) || /NaN|isFinite/.test(script.text))
    return undefined
  const readsStart = reader.includes('parse')
  if (user.type === 'CallExpression' && user.arguments[1] && numberIn(user.arguments[1]) !== 10)
    return undefined
  // The text has a plan of its own for what is no number.
  if (!readsStart && (script.userOf(user)!.type === 'LogicalExpression' || isCondition(user, script, false)))
    return undefined
  return (value) => {
    if (!isUnreadable(value) || conversionsOf(value)[0]?.helper !== 'num') return undefined
    if (readsStart && !/^\D|\d[,'’\s]\d/.test(value.trim().replace(/^[-+.]/, ''))) return undefined
    const result = !readsStart ? NaN : reader.endsWith('Int') ? parseInt(value) : parseFloat(value)
    const call = conversionFor(value, script.textOf(node))!
    const problem = `${script.textOf(user)} is ${result} for ${wordsFor(value)}`
    return {
      kind: 'notANumber',
      problem,
      ...writing(user, reader.endsWith('Int') ? `Math.trunc(${call})` : call),
    }
  }
}

/** `sortBy -.name`. */
const negatedText: Finder = (node, user, situation) => {
  const { script, role } = situation
  if (user.type !== 'UnaryExpression' || user.operator !== '-') return undefined
  const isKey =
    role === 'value' && (isWholeText(user, script) || script.parentOf(user)!.type === 'ArrayExpression')
  return (value) => {
    if (!isUnreadable(value)) return undefined
    const call = conversionsOf(value).length > 0 && conversionFor(value, script.textOf(node))
    const problem = `${quoted(user, situation)} is NaN for ${wordsFor(value)}`
    if (call) return { kind: 'notANumber', problem, remedy: `Read it with ${call}` }
    const remedy = `To sort text backwards, write sortByDesc ${script.textOf(node)}`
    return isKey && !isMissingMark(value) ? { kind: 'notANumber', problem, remedy } : undefined
  }
}

/** The argument of a `new Date(…)` that is ordered, or else the ordered value itself. */
const invalidDate: Finder = (node, user, situation) => {
  const { script } = situation
  const kind = 'orderedAgainstDate'
  if (user.type === 'NewExpression' && user.callee !== node && isNewDate(user, situation))
    return isOrdering(script.userOf(user)!)
      ? (value) => {
          if (typeof value !== 'string' || !Number.isNaN(Date.parse(value))) return undefined
          const problem = `${quoted(user, situation)} is an invalid Date for ${wordsFor(value)}, so ordering it gives false`
          return { kind, problem, ...asDate(user, script.textOf(node), value) }
        }
      : undefined
  const makesDates = isOrdering(user) && situation.lookup.scripts.some((each) => each.uses('Date'))
  if (!makesDates && !(isOrdering(user) && node.type === 'Identifier')) return undefined
  return (value) => {
    if (!(value instanceof Date) || !Number.isNaN(value.getTime())) return undefined
    const problem = `${quoted(node, situation)} is an invalid Date, so ordering it gives false`
    return { kind, problem, remedy: 'Make it with date(), which reports what it cannot read' }
  }
}

/** `[404, 500].includes(.status)`. */
const textAmongNumbers: Finder = (node, user, situation) => {
  const method = isFirstArgument(node, user) ? calledMethod(user) : undefined
  if (method?.name !== 'includes' || method.receiver.type !== 'ArrayExpression') return undefined
  const { script } = situation
  const items = method.receiver.elements.flatMap((item) => (item && (numberIn(item) ?? stringIn(item))) ?? [])
  if (!items.some((item) => isNumeric(item) || isDecimalText(item))) return undefined
  return (value) => {
    const twin = isDecimalText(value) ? parseDecimal(value) : isNumeric(value) ? String(value) : undefined
    if (items.includes(value as string) || !items.includes(twin as string)) return undefined
    const kind = 'numberAsText'
    const problem = `includes() tells ${wordsFor(value)} from ${wordsFor(twin)}`
    if (typeof value !== 'string')
      return { kind, problem, ...writing(node, `String(${script.textOf(node)})`) }
    return {
      kind,
      problem,
      ...asNumbers([[node, value]], [node, `Number(${script.textOf(node)})`], situation),
    }
  }
}

/** jq's `sort`, which in JavaScript puts 10 before 9 and leaves objects as they are. */
const sortedAsText: Finder = (node, user, situation) => {
  const { script } = situation
  const call = script.parentOf(user)
  if (call?.type !== 'CallExpression' || call.callee !== user || call.arguments.length > 0) return undefined
  const method = calledMethod(call)
  if (method?.receiver !== bare(node) || !/^(?:sort|toSorted)$/.test(method.name)) return undefined
  // A call around the list would end an optional chain inside it.
  if (!isDotChain(node) && script.textOf(node).includes('?.')) return undefined
  const kind = 'sortedAsText'
  return (list) => {
    if (!Array.isArray(list) || list.length < 2) return undefined
    if (list.every(isPlainObject))
      return {
        kind,
        problem: `${method.name}() cannot order objects`,
        remedy: `Write sortBy(${script.textOf(node) || '.'}, item => item.key)`,
      }
    if (!list.every(isNumeric)) return undefined
    const sorted = list.toSorted()
    const at = sorted.findIndex((item, index) => index > 0 && item < sorted[index - 1])
    if (at < 0) return undefined
    const problem = `${method.name}() orders numbers as text, so ${shown(sorted[at - 1])} comes before ${shown(sorted[at])}`
    return { kind, problem, ...writing(call, `${script.textOf(user)}((a, b) => a - b)`) }
  }
}

/** `filter .active`, on a cell that says "false". */
const falseAsText: Finder = (node, user, situation) => {
  const { script, role, readsCells, options } = situation
  if (!(readsCells || options.numbers) || node.type !== 'MemberExpression' || !isDotChain(node))
    return undefined
  if (!isCondition(node, script, role === 'test') || /["']false["']/i.test(script.text)) return undefined
  return (value) => {
    if (value !== 'false' && value !== 'False' && value !== 'FALSE') return undefined
    const test = `${script.textOf(node)} === "${{ false: 'true', False: 'True', FALSE: 'TRUE' }[value]}"`
    const problem = `${quoted(node, situation)} is ${wordsFor(value)}, which counts as true`
    const isNegated = user.type === 'UnaryExpression'
    return {
      kind: 'wordAsText',
      problem,
      ...writing(isNegated ? user : node, isNegated ? `!(${test})` : test),
    }
  }
}

/** `.tags.size`, `.price.toFixed(2)` and `.ts.getFullYear()`, for values that have no such member. */
const memberOfOtherKind: Finder = (node, user, situation) => {
  const { script } = situation
  if (user.type !== 'MemberExpression' || user.object !== node || node.type !== 'MemberExpression')
    return undefined
  if (!isDotChain(node) || script.written.has(user)) return undefined
  const [name, text] = [staticKey(user) ?? '', script.textOf(node)]
  if (
    !/^(?:size|len|count|toFixed|toPrecision|toISOString|get(?:UTC)?(?:Time|FullYear|Month|Date|Day|Hours))$/.test(
      name,
    )
  )
    return undefined
  const kind = 'noSuchMember'
  return (value) => {
    const problem = `${quoted(node, situation)} is ${wordsFor(value)}, which has no ${name}`
    if (/^(?:size|len|count)$/.test(name))
      return Array.isArray(value) ? { kind, problem, ...writing(user, `${text}.length`) } : undefined
    if (typeof value !== 'string') return undefined
    if (!/^to[FP]/.test(name)) return { kind, problem, ...asDate(node, text, value) }
    return isDecimalText(value)
      ? { kind, problem, ...asNumbers([[node, value]], [node, `Number(${text})`], situation) }
      : undefined
  }
}

/** Python's `max(list)`, as `Math.max(.list)`. */
const listAsNumber: Finder = (node, user, situation) => {
  const { script } = situation
  if (!isFirstArgument(node, user) || user.arguments.length > 1) return undefined
  const callee = script.textOf(user.callee)
  if (callee !== 'Math.max' && callee !== 'Math.min') return undefined
  return (value) => {
    const problem = `${callee} compares its arguments, but has only one, ${wordsFor(value)}`
    const [kind, name, text] = ['noList', callee.slice(-3), script.textOf(node)]
    if (Array.isArray(value))
      return { kind, problem, ...writing(user, `${name}(${text}.map(Number))`.replace('(..', '(.')) }
    return { kind, problem, remedy: `Across records, write aggregate '${name}(${text})'` }
  }
}

const FINDERS = [
  lodashList,
  misreadNumber,
  negatedText,
  invalidDate,
  textAmongNumbers,
  sortedAsText,
  falseAsText,
  memberOfOtherKind,
  listAsNumber,
]

function isFirstArgument(node: AnyNode, user: AnyNode): user is CallExpression {
  return user.type === 'CallExpression' && user.arguments[0] === node
}

function isNewDate(node: AnyNode, { script }: Situation): boolean {
  return node.type === 'NewExpression' && node.arguments.length === 1 && script.textOf(node.callee) === 'Date'
}
