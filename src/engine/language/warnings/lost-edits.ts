/** A stage such as `.files.pop()` changes its record but yields something else, which must not replace a file. */
import type { AnyNode } from 'acorn'
import type { UserFunction } from '../../model/scope.ts'
import { copyOf } from '../../values/copy.ts'
import { wordsFor } from '../../values/kinds.ts'
import { isFields } from '../../values/layout.ts'
import { changedBy, isPartOf } from '../text/changes.ts'
import { functionOf, recordTest } from '../text/record-parts.ts'
import { bare, isFunction, isWithin, lastOf } from '../text/tree.ts'
import { quoted, type Situation } from './adviser.ts'

type Call = UserFunction['call']

export function guardingInput(call: Call, situation: Situation): Call {
  const { script, lookup, watch, role } = situation
  if (!watch.replacesInput || role !== 'result') return call
  const changes = (node: AnyNode): boolean => changedBy(node, script).length > 0
  const edits = lookup.editsOf(script)
  const endings = endingsOf(situation).filter(
    (ending) =>
      !edits.includes(ending) && script.nodes.some((node) => isWithin(node, ending) && changes(node)),
  )
  if (endings.length === 0) return call
  const isRecord = recordTest(script, lookup)
  // Sorting a sorted list changes nothing, and would still leave only that list in the file.
  const [ending, another] = endings
  const isCertain = !another && changedBy(ending, script).some((part) => isPartOf(part, isRecord))
  const spreads = (node: AnyNode): boolean => node.type === 'SpreadElement' && isRecord(bare(node.argument))
  const isSpread = endings.every((each) => each.type === 'ObjectExpression' && each.properties.some(spreads))
  if (isSpread) return call
  const { isDeepStrictEqual } = process.getBuiltinModule('node:util')
  const parameter = functionOf(script)?.params[0]
  const remedy = parameter
    ? `end the function by returning ${script.textOf(parameter)}`
    : 'end the stage with "; ." to yield the record'
  return (record) => {
    const before = copyOf(record)
    const check = (result: unknown): unknown => {
      if (result === record || (!changes(ending) && isCopy(result, record))) return result
      if ((isCertain && result !== undefined) || !isDeepStrictEqual(before, record)) {
        const given = result === undefined ? 'nothing' : wordsFor(result)
        watch.keepInput(
          `${quoted(ending, situation)} changes the record, but yields ${given} in its place; ${remedy}`,
        )
      }
      return result
    }
    const result = call(record)
    return result instanceof Promise ? result.then(check) : check(result)
  }
}

/** The expressions that can be the last to be evaluated. */
function endingsOf({ script }: Situation): AnyNode[] {
  const literal = functionOf(script)
  if (!literal)
    return script.results.flatMap((each) =>
      each.type === 'ExpressionStatement' ? branchesOf(each.expression) : [],
    )
  if (literal.body.type !== 'BlockStatement') return branchesOf(literal.body)
  const returned = script.nodes.flatMap((node) =>
    node.type === 'ReturnStatement' && node.argument && script.enclosing(node, isFunction) === literal
      ? branchesOf(node.argument)
      : [],
  )
  const last = literal.body.body.at(-1)
  if (returned.length > 0 || !last) return returned
  return [last.type === 'ExpressionStatement' ? lastOf(last.expression) : last]
}

function branchesOf(expression: AnyNode): AnyNode[] {
  const node = lastOf(expression)
  if (node.type === 'LogicalExpression') return branchesOf(node.right)
  return node.type === 'ConditionalExpression'
    ? [node.consequent, node.alternate].flatMap(branchesOf)
    : [node]
}

function isCopy(result: unknown, record: unknown): boolean {
  if (Array.isArray(record))
    return (
      Array.isArray(result) &&
      result.every(
        (item, index) => item === record[index] || isCopy(item, record[index]) || record.includes(item),
      )
    )
  return (
    isFields(record) && isFields(result) && Object.keys(record).every((key) => Object.hasOwn(result, key))
  )
}
