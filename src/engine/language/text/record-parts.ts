/** Finds the places where a text reaches into its record. */
import type { AnyNode } from 'acorn'
import type { Lookup } from './lookup.ts'
import type { Script } from './script.ts'
import { bare, isFunction, lastOf, calledMethod, staticKey, type FunctionNode } from './tree.ts'

/** The function that a function literal gives. */
export function functionOf(script: Script): FunctionNode | undefined {
  if (!script.isFunctionLiteral) return undefined
  const [result] = script.results
  const node = result.type === 'ExpressionStatement' ? lastOf(result.expression) : result
  return isFunction(node) ? node : undefined
}

/** The test for the record by any of its names, the function literal's parameter at `position` among them. */
export function recordTest(script: Script, lookup: Lookup, position = 0): (node: AnyNode) => boolean {
  const parameter = functionOf(script)?.params[position]
  const binding = parameter && script.bindingOf(parameter)
  return (node) =>
    lookup.isRecord(script, node) ||
    (binding !== undefined && !binding.reassigned && node !== parameter && script.bindingOf(node) === binding)
}

/** The steps of a text that only selects a part of its record: `.a[0].b`, `x => x.a.at(-1)`. */
export function selectionOf(script: Script, lookup: Lookup): (string | number)[] | undefined {
  const [statement, another] = script.program.body
  if (statement?.type !== 'ExpressionStatement' || another) return undefined
  const isRecord = recordTest(script, lookup)
  const stepsTo = (expression: AnyNode): (string | number)[] | undefined => {
    const node = bare(expression)
    if (isRecord(node)) return []
    const method = calledMethod(node)
    const index = node.type === 'CallExpression' && method?.name === 'at' ? node.arguments[0] : undefined
    const step = node.type === 'MemberExpression' ? staticKey(node) : index && Number(script.textOf(index))
    if (step === undefined || Number.isNaN(step)) return undefined
    return stepsTo(node.type === 'MemberExpression' ? node.object : method!.receiver)?.concat(step)
  }
  return stepsTo(functionOf(script)?.body ?? statement.expression)
}

/** Whether only the truth of this value matters. In a filter, that goes for the text's result. */
export function isCondition(node: AnyNode, script: Script, isTest: boolean): boolean {
  const user = script.parentOf(node)!
  switch (user.type) {
    case 'ParenthesizedExpression':
    case 'ChainExpression':
    case 'LogicalExpression':
      return isCondition(user, script, isTest)
    case 'UnaryExpression':
      return user.operator === '!'
    case 'CallExpression':
      return user.callee !== node && /^(?:select|Boolean)$/.test(script.textOf(user.callee))
    case 'ExpressionStatement':
      return isTest && script.results.includes(user)
    case 'ArrowFunctionExpression':
      return isTest && user === functionOf(script)
    case 'ReturnStatement':
      return isTest && script.enclosing(user, isFunction) === functionOf(script)
    default:
      return user.type !== 'SwitchCase' && 'test' in user && user.test === node
  }
}

export function isWholeText(node: AnyNode, script: Script): boolean {
  return script.program.body.length === 1 && script.parentOf(node) === script.program.body[0]
}
