/** The rule that gives `new Date(text)`, `Date.parse` and `toISOString` their quick versions. */
import type { AnyNode } from 'acorn'
import { RUNTIME, type Runtime } from '../runtime/runtime.ts'
import type { Lookup } from '../text/lookup.ts'
import { bare, calledMethod } from '../text/tree.ts'
import { isUntouched, onlyOf } from './built-ins.ts'
import { isGlobalMember } from './numbers.ts'
import type { Rewriter, Rule } from './rewriter.ts'

export const rewriteDates: Rule = (node, rewriter) => {
  const quick = (name: keyof ReturnType<Runtime['quickDates']>, argument: AnyNode): string | undefined =>
    isDateUntouched(rewriter.lookup)
      ? `${rewriter.hoist(`${RUNTIME}.quickDates().${name}`, rewriter.script.textOf(node))}(${rewriter.value(argument)})`
      : undefined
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

function argumentOfNewDate(node: AnyNode, { script, lookup }: Rewriter): AnyNode | undefined {
  if (node.type !== 'NewExpression' || script.textOf(node.callee) !== 'Date') return undefined
  return lookup.meaningAt(script, bare(node.callee)) === 'global' ? onlyOf(node.arguments) : undefined
}

/** Whether no code of the run can have changed `Date` or its methods. */
function isDateUntouched(lookup: Lookup): boolean {
  return isUntouched(lookup) && !lookup.scripts.some(({ text }) => /\bDate\b(?!\s*\(|\.\w+\()/.test(text))
}
