/** Lets a method be called on something that stands in for its receiver. */
import type { CallExpression, MemberExpression } from 'acorn'
import { isDotChain, staticKey } from '../text/tree.ts'
import type { Rewriter } from './rewriter.ts'

/** The call of this member, if its receiver can be exchanged. */
export function callOf(node: MemberExpression, { script, lookup }: Rewriter): CallExpression | undefined {
  const user = script.parentOf(node)!
  if (user.type !== 'CallExpression' || user.callee !== node) return undefined
  // A call around the object would end an optional chain inside it.
  const mayBreakChain = !node.optional && !isDotChain(node) && script.textOf(node.object).includes('?.')
  const isValue = node.object.type !== 'Super' && lookup.meaningAt(script, node.object) !== 'lodash'
  return !mayBreakChain && isValue ? user : undefined
}

/** `exchange` is the code of a function of the receiver. `labelFor` words the receiver's code for messages. */
export function onOtherReceiver(
  node: MemberExpression,
  exchange: string,
  rewriter: Rewriter,
  labelFor: (code: string) => string = () => rewriter.script.textOf(node.object),
): string {
  const receiver = rewriter.print(node.object)
  const dot = node.optional || isDotChain(node) ? '?.' : '.'
  return `${rewriter.hoist(exchange, labelFor(receiver))}(${receiver})${dot}${staticKey(node)}`
}
