/** Where a string goes into the result without any code looking at it, so that it may stay bytes. */
import type { AnyNode } from 'acorn'
import type { Script } from '../text/script.ts'
import { bare, isFunction, numberIn, staticKey } from '../text/tree.ts'

/** The methods that such bytes have too. */
const TIDYING = /^(?:toUpperCase|toLowerCase|trim|slice)$/

/** Whether the node's value is the text's result, or lies in it below literals only. Then no code can see it there. */
export function isInResult(node: AnyNode, script: Script): boolean {
  const user = script.userOf(node)!
  const isOwnFunction = (each: AnyNode | undefined): boolean =>
    each?.type === 'ArrowFunctionExpression' && script.isResult(each)
  switch (user.type) {
    case 'ArrayExpression':
      return isInResult(user, script)
    case 'Property':
      return bare(user.value) === bare(node) && isInResult(script.parentOf(user)!, script)
    case 'ArrowFunctionExpression':
      return isOwnFunction(user)
    case 'ReturnStatement':
      return isOwnFunction(script.enclosing(user, isFunction))
    default:
      return user.type === 'ExpressionStatement' && script.isResult(node)
  }
}

/** Whether the node is a call such as `….trim()` or `….slice(0, 10)`, whose value only more of them keep from the result. */
export function tidiesForResult(node: AnyNode | undefined, script: Script): boolean {
  if (node?.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return false
  if (!TIDYING.test(staticKey(node.callee) ?? '') || !node.arguments.every(isInteger)) return false
  const user = script.userOf(node)!
  if (user.type === 'ChainExpression') return isInResult(user, script)
  if (user.type !== 'MemberExpression') return isInResult(node, script)
  return bare(user.object) === node && tidiesForResult(script.parentOf(user), script)
}

function isInteger(node: AnyNode): boolean {
  return Number.isInteger(
    numberIn(node.type === 'UnaryExpression' && node.operator === '-' ? node.argument : node),
  )
}
