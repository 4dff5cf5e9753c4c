/** Tells a function that only gives a list, as `.lines` does, or moves values for each item: `.lines.map(l => ({id: .id, ...l}))`. */
import type { AnyNode, ObjectExpression } from 'acorn'
import { startsWith, type FieldPath, type Moved, type Unnesting } from '../../model/traits.ts'
import type { Lookup } from '../text/lookup.ts'
import type { Script } from '../text/script.ts'
import { bare, calledMethod, splitMembers, staticKey } from '../text/tree.ts'
import { isOrdinaryKey } from './values.ts'

type Source = Omit<Moved, 'name'>

/** For a pure function. */
export function unnestingOf(script: Script, lookup: Lookup): Unnesting | undefined {
  const [statement, another] = script.program.body
  if (statement?.type !== 'ExpressionStatement' || another || lookup.hasOtherCode) return undefined
  const own = lookup.isShorthand(script) ? undefined : arrowOf(statement.expression)
  const value = own?.body ?? bare(statement.expression)
  const method = calledMethod(value)
  const [callback, extra] = value.type === 'CallExpression' && method?.name === 'map' ? value.arguments : []
  const each = callback && !extra ? arrowOf(callback) : undefined

  function sourceOf(node: AnyNode): Source | undefined {
    const { root, members } = splitMembers(node)
    const path = members.map((member) => staticKey(member))
    if (!path.every(isOrdinaryKey)) return undefined
    const owner = root.type === 'Identifier' ? script.bindingOf(root)?.owner : undefined
    if (each && owner === each.node) return { from: 'item', path }
    const isRecord = own ? owner === own.node : lookup.isRecord(script, root)
    return isRecord && path.length > 0 ? { from: 'record', path } : undefined
  }

  const list = sourceOf(each ? method!.receiver : value)?.path
  if (!list) return undefined
  if (!each) return { list, result: 'item', skips: list.length === 1 ? ['absent'] : [], absent: [] }
  const result = each.body.type === 'ObjectExpression' ? membersOf(each.body, sourceOf) : undefined
  return result && areApart(result, list) ? { list, result, skips: [], absent: [] } : undefined
}

/** An arrow function of one named parameter and one expression. */
function arrowOf(expression: AnyNode): { node: AnyNode; body: AnyNode } | undefined {
  const node = bare(expression)
  const isSimple =
    node.type === 'ArrowFunctionExpression' &&
    node.params.length === 1 &&
    node.params[0].type === 'Identifier'
  return isSimple ? { node, body: bare(node.body) } : undefined
}

function membersOf(
  { properties }: ObjectExpression,
  sourceOf: (node: AnyNode) => Source | undefined,
): Moved[] | undefined {
  const members = properties.map((property): Moved | undefined => {
    if (property.type === 'SpreadElement') {
      const source = sourceOf(property.argument)
      return source?.from === 'item' && source.path.length === 0 ? { ...source, name: undefined } : undefined
    }
    const [name, source] = [staticKey(property), sourceOf(property.value)]
    return source && isOrdinaryKey(name) ? { ...source, name } : undefined
  })
  return members.length > 0 && members.every((member) => member !== undefined) ? members : undefined
}

/** Whether no name comes twice, and no value is moved twice, alone or inside another. */
function areApart(members: readonly Moved[], list: FieldPath): boolean {
  const sources = [...members, { name: undefined, from: 'record', path: list }]
  return (
    new Set(members.map(({ name }) => name)).size === members.length &&
    sources.every((one) =>
      sources.every((other) => one === other || one.from !== other.from || !startsWith(one.path, other.path)),
    )
  )
}
