/**
 * The rule that gives `split`, `toFixed`, `Number` and `parseFloat` their quick versions. A method's
 * call stays as it is written, and a receiver of the usual type is exchanged for an `Answer`. So any other receiver,
 * and an optional chain, behave as they would.
 */
import type { AnyNode, CallExpression, MemberExpression } from 'acorn'
import { EXACT_DIGITS } from '../../values/decimal.ts'
import { RUNTIME, type Runtime } from '../runtime/runtime.ts'
import { numberIn, staticKey, stringIn } from '../text/tree.ts'
import { isUntouched, onlyOf } from './built-ins.ts'
import { inUserTerms } from './labels.ts'
import { callOf, onOtherReceiver } from './receivers.ts'
import type { Rewriter, Rule } from './rewriter.ts'

type Quick = keyof ReturnType<Runtime['quickText']>

const CONVERSIONS = new Map<string, Quick>([
  ['Number', 'toNumber'],
  ['parseFloat', 'toFloat'],
])

export const rewriteTexts: Rule = (node, rewriter) => {
  if (node.type === 'CallExpression') return conversion(node, rewriter)
  if (node.type !== 'MemberExpression') return undefined
  const call = callOf(node, rewriter)
  const quick = (name: Quick): string => quickFunction(name, rewriter)
  const isKnown = call && /^(?:split|toFixed)$/.test(staticKey(node) ?? '')
  const result = isKnown && isUntouched(rewriter.lookup) ? resultOf(node, call, quick, rewriter) : undefined
  if (result === undefined) return undefined
  const type = staticKey(node) === 'toFixed' ? 'number' : 'string'
  const exchange = `(a) => typeof a === '${type}' ? new ${quick('Answer')}(${result}) : a`
  return onOtherReceiver(
    node,
    exchange,
    rewriter,
    (code) => quotedByV8(code) ?? rewriter.script.textOf(node.object),
  )
}

function quickFunction(name: Quick, rewriter: Rewriter, label?: string): string {
  return rewriter.hoist(`${RUNTIME}.quickText().${name}`, label)
}

function conversion({ callee, arguments: args }: CallExpression, rewriter: Rewriter): string | undefined {
  const { script, lookup } = rewriter
  if (callee.type !== 'Identifier' || lookup.meaningAt(script, callee) !== 'global') return undefined
  const [name, argument] = [CONVERSIONS.get(callee.name), onlyOf(args)]
  return name && argument && isUntouched(lookup)
    ? `${quickFunction(name, rewriter, `${callee.name}(...)`)}(${rewriter.value(argument)})`
    : undefined
}

/** The code for as much of the call's result as is used, given its receiver `a`. */
function resultOf(
  method: MemberExpression,
  call: CallExpression,
  quick: (name: Quick) => string,
  { script }: Rewriter,
): string | undefined {
  const [first, second] = call.arguments as (AnyNode | undefined)[]
  if (staticKey(method) === 'toFixed') {
    const digits = first ? numberIn(first) : 0
    const isUsual = !second && Number.isInteger(digits) && digits! <= EXACT_DIGITS
    return isUsual ? `${quick('fixed')}(a, ${digits})` : undefined
  }
  if (!stringIn(first) || second) return undefined
  const separator = JSON.stringify(stringIn(first))
  const user = script.parentOf(call)!
  const isRead = user.type === 'MemberExpression' && user.object === call && !script.written.has(user)
  if (isRead && staticKey(user) === 'length') return `{ length: ${quick('pieceCount')}(a, ${separator}) }`
  const index = isRead ? numberIn(user.property) : undefined
  return Number.isSafeInteger(index)
    ? `{ ${index}: ${quick('pieceOf')}(a, ${separator}, ${index}) }`
    : `${quick('piecesOf')}(a, ${separator})`
}

/** How a message would have quoted this chain of members and calls. */
function quotedByV8(code: string): string | undefined {
  let rest = code
  for (let shorter; (shorter = rest.replace(/\([^()]*\)/g, '\0')) !== rest;) rest = shorter
  return /^[\w$][^()]*$/.test(rest) ? inUserTerms(rest.replaceAll('\0', '(...)')) : undefined
}
