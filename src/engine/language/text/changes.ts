/** Which expressions change an object, as far as their text shows. */
import type { AnyNode } from 'acorn'
import { pureMethod } from '../analysis/pure-names.ts'
import type { Script } from './script.ts'
import { bare, calledMethod, chainRoot, isFunction, isWithin, targetsOf, writtenBy } from './tree.ts'

const CHANGES_FIRST_ARGUMENT =
  /^(?:Object\.assign|(?:_\.)?(?:assign|defaults|defaultsDeep|extend|fill|merge|pull|pullAll|pullAt|remove|reverse|set|unset|update))$/

/** The expressions whose values this node itself changes: `a.b` for `a.b.c = 1` and for `a.b.pop()`. */
export function changedBy(node: AnyNode, script: Script): AnyNode[] {
  if (node.type !== 'CallExpression')
    return writtenBy(node).flatMap((target) =>
      target.type === 'MemberExpression' ? bare(target.object) : [],
    )
  if (CHANGES_FIRST_ARGUMENT.test(script.textOf(node.callee))) return node.arguments.slice(0, 1).map(bare)
  const method = calledMethod(node)
  return method && pureMethod(method.name)?.changes ? [method.receiver] : []
}

/** Whether this value is a part of something that passes `isRoot`, and not a new array made from one. */
export function isPartOf(node: AnyNode, isRoot: (root: AnyNode) => boolean): boolean {
  const method = calledMethod(node)
  if (!method) return isRoot(chainRoot(node))
  const gives = pureMethod(method.name)?.gives
  return gives !== 'fresh' && gives !== 'primitive' && isPartOf(method.receiver, isRoot)
}

/** Whether this is an edit of the record whose own value nobody wants: an assignment, a `push` or their like. */
export function isEdit(node: AnyNode, script: Script, isRecord: (node: AnyNode) => boolean): boolean {
  const method = calledMethod(node)
  if (!method) return writtenBy(node).some((target) => isRecord(chainRoot(target)))
  if (method.name === 'push' || method.name === 'unshift') return isPartOf(method.receiver, isRecord)
  return method.name === 'forEach' && editsItems(node, script, isRecord)
}

function editsItems(loop: AnyNode, script: Script, isRecord: (node: AnyNode) => boolean): boolean {
  const callback = loop.type === 'CallExpression' && loop.arguments[0] && bare(loop.arguments[0])
  if (!callback || !isFunction(callback) || !isRecord(sourceOfList(calledMethod(loop)!.receiver, script)))
    return false
  const items = new Set(callback.params.flatMap(targetsOf).map((name) => script.bindingOf(name)))
  const isItem = (root: AnyNode): boolean =>
    isRecord(root) || (script.bindingOf(root) !== undefined && items.has(script.bindingOf(root)))
  return script.nodes.some(
    (node) =>
      isWithin(node, callback.body) &&
      (changedBy(node, script).some((changed) => isPartOf(changed, isItem)) ||
        (calledMethod(node)?.name === 'forEach' && editsItems(node, script, isItem))),
  )
}

/** The root of `.a.filter(f)`, of `(.a ?? [])` and of `Object.values(.a)`. */
function sourceOfList(list: AnyNode, script: Script): AnyNode {
  const node = bare(list)
  if (node.type === 'LogicalExpression') return sourceOfList(node.left, script)
  if (node.type === 'MemberExpression') return sourceOfList(node.object, script)
  if (node.type !== 'CallExpression') return node
  const listsMembers = /^(?:Object\.)?(?:keys|values|entries)$/.test(script.textOf(node.callee))
  const inner = listsMembers ? node.arguments[0] : calledMethod(node)?.receiver
  return inner ? sourceOfList(inner, script) : node
}
