/** The rule for an assignment or deletion through `[]` or `..`. The right side is evaluated once, if there is a match. */
import type { AnyNode, MemberExpression } from 'acorn'
import { callTo } from '../runtime/runtime.ts'
import { changedBy } from '../text/changes.ts'
import { bare, fanOf, isFanned, isWithin, splitMembers, staticKey, writtenBy } from '../text/tree.ts'
import { copiesParents } from './assignments.ts'
import { arithmetic } from './numbers.ts'
import type { Rewriter, Rule } from './rewriter.ts'

export const rewritePathEdits: Rule = (node, rewriter) => {
  const [target] = writtenBy(node)
  if (!target || !isFanned(target)) return undefined
  const { root, members } = splitMembers(target)
  const [holder, matches] = [rewriter.temporary(), rewriter.temporary()]
  const isDeletion = node.type === 'UnaryExpression'
  const count = isDeletion ? members.length : members.findLastIndex(fanOf) + 1
  const keyOf = (member: MemberExpression): string =>
    member.computed ? rewriter.value(member.property) : JSON.stringify(staticKey(member))
  const stepOf = (member: MemberExpression): string =>
    `[${fanOf(member)?.descends ?? false}${fanOf(member)?.each ? '' : `, ${keyOf(member)}`}]`
  const path = [
    `[${members.slice(0, count).map(stepOf).join(', ')}]`,
    `[${members.slice(count).map(keyOf).join(', ')}]`,
  ]
  const copies = rewriter.isRecord(root) && copiesParents(rewriter.script, target)
  const isFixed = members.every((member) => fanOf(member)?.each || staticKey(member) !== undefined)
  const find =
    copies && isFixed && !isDeletion && !mayChangeMatches(node, rewriter)
      ? `${rewriter.hoist(callTo('quickMatcher', ...path))}(${holder})`
      : callTo('matches', holder, ...path, copies)
  const steps = [
    `${holder} = ${rewriter.value(root)}`,
    `${matches} = ${find}`,
    `${rewriter.setup.judges.ofPath(target)}(${holder}, ${matches}.any)`,
    `${matches}.any && ${matches}.${isDeletion ? 'remove()' : `assign(${assignment(node, rewriter)})`}`,
  ]
  return `(${steps.join(', ')})`
}

/** Whether the right side may change the record after the matches have been found. */
function mayChangeMatches(edit: AnyNode, { script, lookup }: Rewriter): boolean {
  const mayChange = (node: AnyNode): boolean =>
    changedBy(node, script).length > 0 || lookup.lodashCalled(script, node) !== undefined
  return (
    edit.type === 'AssignmentExpression' &&
    (lookup.hasOtherCode || script.nodes.some((node) => isWithin(node, edit.right) && mayChange(node)))
  )
}

/** The arguments of `assign`. */
function assignment(expression: AnyNode, rewriter: Rewriter): string {
  const node = bare(expression)
  if (node.type === 'UpdateExpression') return `1, (a) => ${node.operator}a`
  if (node.type !== 'AssignmentExpression') throw new TypeError('a path can only be assigned to or deleted')
  const operator = node.operator.slice(0, -1)
  const isLogical = ['&&', '||', '??'].includes(operator)
  const result =
    operator === '' ? 'b' : isLogical ? `a ${operator} b` : arithmetic(operator, 'a', 'b', node, rewriter)
  return `${rewriter.value(node.right)}, (a, b) => ${result}`
}
