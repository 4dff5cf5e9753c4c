/** Splits a join's `A === B && C === D` into the texts of its sides. */
import type { AnyNode } from 'acorn'
import type { Lookup } from './text/lookup.ts'
import type { Script } from './text/script.ts'
import { bare, soleExpressionOf } from './text/tree.ts'

type Sides = readonly [left: string, right: string]

export function splitEqualities(script: Script, lookup: Lookup): Sides[] | undefined {
  const sole = soleExpressionOf(script)
  if (!sole) return undefined
  const { body, arrow, head } = sole
  const isRecord = (node: AnyNode): boolean =>
    lookup.isRecord(script, node) || (arrow !== undefined && script.bindingOf(node)?.owner === arrow)
  const readsRecord = (side: AnyNode): boolean =>
    script.nodes.some((node) => node.start >= side.start && node.end <= side.end && isRecord(node))
  const textOf = (side: AnyNode): string => `${head}(${script.textOf(side)})`

  function sidesIn(expression: AnyNode): (Sides | undefined)[] {
    const node = bare(expression)
    if (node.type === 'LogicalExpression' && node.operator === '&&')
      return [node.left, node.right].flatMap(sidesIn)
    const isEquality = node.type === 'BinaryExpression' && (node.operator === '===' || node.operator === '==')
    return isEquality && readsRecord(node.left) && readsRecord(node.right)
      ? [[textOf(node.left), textOf(node.right)]]
      : [undefined]
  }

  const sides = sidesIn(body)
  return sides.every((each) => each !== undefined) ? sides : undefined
}
