/** Splits the argument of `aggregate` into texts: the keys, the aggregators' arguments, and what joins them again. */
import type { AnyNode, CallExpression, ObjectExpression } from 'acorn'
import { ExpressionError } from '../model/expression-error.ts'
import { isIndexKey } from '../values/layout.ts'
import type { Lookup } from './text/lookup.ts'
import type { Script } from './text/script.ts'
import { bare, spliced, staticKey } from './text/tree.ts'

export interface AggregationTexts {
  readonly keys: readonly string[]
  readonly calls: readonly { readonly aggregator: string; readonly args: readonly string[] }[]
  /** A function of the keys' values and the calls' results. */
  readonly finish: string
  /** The fields as they were written, where JavaScript would reorder them. */
  readonly order: readonly string[] | undefined
}

const EXAMPLE = 'Write an object or one call, as in {region: .region, units: sum(.qty)}.'

export function splitAggregation(
  script: Script,
  lookup: Lookup,
  aggregators: readonly string[],
): AggregationTexts {
  const [statement, another] = script.program.body
  if (statement?.type !== 'ExpressionStatement' || another)
    throw new ExpressionError(
      script,
      (another ?? statement)!.start,
      'aggregate takes a single expression',
      EXAMPLE,
    )
  const whole = bare(statement.expression)
  // In `x => ({n: sum(x.a)})` each part becomes a function with the same parameter.
  const arrow = whole.type === 'ArrowFunctionExpression' && whole.expression ? whole : undefined
  const head = arrow ? script.text.slice(arrow.start, arrow.body.start) : ''
  const root = arrow ? bare(arrow.body) : whole
  const partOf = (node: AnyNode): string => `${head}(${script.textOf(node)})`

  const keys: string[] = []
  const calls: AggregationTexts['calls'][number][] = []

  const isAggregator = (node: AnyNode): node is CallExpression =>
    node.type === 'CallExpression' &&
    script.isFree(node.callee) &&
    aggregators.includes(script.textOf(node.callee))
  const aggregatorIn = (node: AnyNode): AnyNode | undefined =>
    script.nodes.find((each) => each.start >= node.start && each.end <= node.end && isAggregator(each))
  const isPerRecord = (node: AnyNode): boolean =>
    lookup.isRecord(script, node) ||
    lookup.meaningAt(script, node) === 'place' ||
    (arrow !== undefined && script.bindingOf(node)?.owner === arrow)

  function field(expression: AnyNode): string {
    const node = bare(expression)
    if (!aggregatorIn(node)) return `$keys[${keys.push(partOf(expression)) - 1}]`
    return node.type === 'ObjectExpression' ? object(node) : overResults(expression)
  }

  function object(node: ObjectExpression): string {
    const members = node.properties.map((member) => {
      if (member.type === 'SpreadElement') return `...${field(member.argument)}`
      if (member.method || member.kind !== 'init')
        throw new ExpressionError(script, member.start, 'aggregate takes no methods', EXAMPLE)
      if (member.shorthand && aggregators.includes(script.textOf(member)))
        throw new ExpressionError(script, member.start, 'this aggregator is not called', EXAMPLE)
      return `[${member.computed ? field(member.key) : JSON.stringify(staticKey(member) ?? script.textOf(member.key))}]: ${field(member.value)}`
    })
    return `({${members.join(', ')}})`
  }

  function overResults(node: AnyNode): string {
    if (isPerRecord(node)) {
      const advice = 'Put it inside one, such as first(…), or give it a field of its own to group by it.'
      throw new ExpressionError(script, node.start, 'the record is used beside an aggregator', advice)
    }
    if (node.type === 'AwaitExpression')
      throw new ExpressionError(
        script,
        node.start,
        'await cannot stand beside an aggregator',
        'Await in the next stage.',
      )
    if (!isAggregator(node)) return spliced(script.text, node, overResults)
    for (const argument of node.arguments) {
      const inner = aggregatorIn(argument)
      if (inner)
        throw new ExpressionError(script, inner.start, 'an aggregator cannot hold another aggregator')
      if (argument.type === 'SpreadElement')
        throw new ExpressionError(script, argument.start, 'an aggregator takes no spread')
    }
    return `$results[${calls.push({ aggregator: script.textOf(node.callee), args: node.arguments.map(partOf) }) - 1}]`
  }

  if (root.type !== 'ObjectExpression' && !aggregatorIn(root))
    throw new ExpressionError(
      script,
      root.start,
      'found no aggregator',
      `${EXAMPLE} There are ${aggregators.join(', ')}.`,
    )
  const body = root.type === 'ObjectExpression' ? object(root) : overResults(root)
  return { keys, calls, finish: `($keys, $results) => (${body})`, order: orderOf(root) }
}

function orderOf(root: AnyNode): string[] | undefined {
  if (root.type !== 'ObjectExpression') return undefined
  const names = root.properties.flatMap((member) => (member.type === 'Property' && staticKey(member)) || [])
  return names.some(isIndexKey) ? names : undefined
}
