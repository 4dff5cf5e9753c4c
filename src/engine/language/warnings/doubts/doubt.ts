/** A doubt looks at one node of a text, before any input is read. */
import type { AnyNode } from 'acorn'
import { bare, calledMethod, isEquality, isOrdering } from '../../text/tree.ts'
import type { Advice, Situation } from '../adviser.ts'

export interface Check extends Situation {
  /** Empty outside `aggregate` and its like. */
  readonly aggregators: readonly string[]
}

export type Doubt = (node: AnyNode, check: Check) => Omit<Advice, 'kind'> | undefined

/** Whether it gives true or false. */
export function isTest(expression: AnyNode): boolean {
  const node = bare(expression)
  if (node.type === 'LogicalExpression')
    return isTest(node.right) && (node.operator === '&&' || isTest(node.left))
  if (node.type === 'UnaryExpression') return node.operator === '!'
  if (node.type === 'BinaryExpression' && node.operator === 'in') return true
  const method = calledMethod(node)?.name ?? ''
  return (
    isOrdering(node) || isEquality(node) || /^(?:includes|startsWith|endsWith|test|some|every)$/.test(method)
  )
}

export function aggregatorCalled(node: AnyNode, { script, aggregators }: Check): string | undefined {
  if (node.type !== 'CallExpression' || !script.isFree(node.callee)) return undefined
  return aggregators.find((name) => name === script.textOf(node.callee))
}
