/** The rule that gives `new Date(text)`, `Date.parse` and `toISOString` their quick versions, and compares dates as numbers. */
import type { AnyNode, CallExpression, NewExpression } from 'acorn'
import { RUNTIME, type Runtime } from '../runtime/runtime.ts'
import type { Lookup } from '../text/lookup.ts'
import { bare, calledMethod, stringIn } from '../text/tree.ts'
import { isUntouched, onlyOf } from './built-ins.ts'
import { isGlobalMember } from './numbers.ts'
import type { Rewriter, Rule } from './rewriter.ts'

export const rewriteDates: Rule = (node, rewriter) => {
  const quick = (name: keyof ReturnType<Runtime['quickDates']>, argument: AnyNode): string | undefined =>
    isDateUntouched(rewriter.lookup)
      ? `${rewriter.hoist(`${RUNTIME}.quickDates().${name}`, rewriter.script.textOf(node))}(${rewriter.value(argument)})`
      : undefined
  if (isBesideDate(node, rewriter) && isDateUntouched(rewriter.lookup)) return instantCode(node, rewriter)
  const made = argumentOfNewDate(node, rewriter)
  const instant = made && quick('dateArgument', made)
  if (instant) return `new Date(${instant})`
  if (node.type !== 'CallExpression') return undefined
  const parsed = isGlobalMember(node.callee, 'Date', 'parse', rewriter) && onlyOf(node.arguments)
  if (parsed) return quick('parseDate', parsed)
  const method = node.arguments.length === 0 ? calledMethod(node) : undefined
  const given = method && argumentOfNewDate(method.receiver, rewriter)
  if (!given) return undefined
  return method.name === 'toISOString'
    ? quick('isoTextOf', given)
    : method.name === 'getTime'
      ? quick('timeOf', given)
      : undefined
}

/** Whether it makes a date, which is only ordered against another or subtracted, so that its number would do. */
function isBesideDate(node: AnyNode, rewriter: Rewriter): node is CallExpression | NewExpression {
  const user = makesDate(node, rewriter) ? rewriter.script.userOf(node) : undefined
  return (
    user?.type === 'BinaryExpression' &&
    /^(?:[<>]=?|-)$/.test(user.operator) &&
    [user.left, user.right].every((side) => makesDate(bare(side), rewriter))
  )
}

function makesDate(node: AnyNode, rewriter: Rewriter): node is CallExpression | NewExpression {
  if (node.type !== 'CallExpression') return argumentOfNewDate(node, rewriter) !== undefined
  const { script, lookup } = rewriter
  const isHelper =
    /^(?:date|ago)$/.test(script.textOf(node.callee)) &&
    lookup.meaningAt(script, node.callee) === 'conversion'
  return isHelper && node.arguments.every(({ type }) => type !== 'SpreadElement')
}

/** The instant of a literal is kept. It is worked out no sooner than it would be, since that may throw. */
function instantCode(node: CallExpression | NewExpression, rewriter: Rewriter): string {
  const { script } = rewriter
  const callee = script.textOf(node.callee)
  const instantOf =
    node.type === 'NewExpression' ? `${RUNTIME}.quickDates().orderedDate` : `${callee}.instant ?? ${callee}`
  const isConstant = node.arguments.every((each) => stringIn(each) !== undefined)
  const code = isConstant ? `((make, kept) => (a, b) => kept ??= make(a, b))(${instantOf})` : instantOf
  return `${rewriter.hoist(code, script.textOf(node))}(${node.arguments.map((each) => rewriter.value(each))})`
}

function argumentOfNewDate(node: AnyNode, { script, lookup }: Rewriter): AnyNode | undefined {
  if (node.type !== 'NewExpression' || script.textOf(node.callee) !== 'Date') return undefined
  return lookup.meaningAt(script, bare(node.callee)) === 'global' ? onlyOf(node.arguments) : undefined
}

/** Whether no code of the run can have changed `Date`, its methods or its zone. */
function isDateUntouched(lookup: Lookup): boolean {
  return (
    isUntouched(lookup) && !lookup.scripts.some(({ text }) => /\bTZ\b|\bDate\b(?!\s*\(|\.\w+\()/.test(text))
  )
}
