/** Splits the argument of `aggregate` into texts: the keys, the aggregators' arguments, and what joins them again. */
import type { AnyNode, CallExpression, ObjectExpression, Property } from 'acorn'
import { ExpressionError } from '../model/expression-error.ts'
import { keyLiteral } from '../system/generate.ts'
import { isIndexKey } from '../values/layout.ts'
import type { Lookup } from './text/lookup.ts'
import type { Script } from './text/script.ts'
import { bare, soleExpressionOf, spliced, staticKey } from './text/tree.ts'

export interface AggregationTexts {
  readonly keys: readonly string[]
  readonly calls: readonly {
    readonly aggregator: string
    readonly args: readonly string[]
    readonly text: string
    readonly isOnlyCounted: boolean
  }[]
  /** A function of the keys' values and the calls' results. */
  readonly finish: string
  /** The same in two steps, unless it spreads a value or computes a name: as `Outlined` has them. */
  readonly outlined:
    { readonly outline: object; readonly valueCount: number; readonly values: string } | undefined
  /** The fields as they were written, where JavaScript would reorder them. */
  readonly order: readonly string[] | undefined
}

export interface WindowTexts extends Pick<AggregationTexts, 'keys' | 'calls'> {
  readonly fields: readonly {
    readonly name: string
    /** A function of the calls' results and the record. */
    readonly value: string
    /** The same without its aggregators, as a function of the record. It shows what else the field reads. */
    readonly outline: string
  }[]
}

/** A part of a group's record. Its outline is known only once all keys have been counted. */
interface Field {
  readonly text: string
  outline(): unknown
}

const EXAMPLE = 'Write an object or one call, as in {region: .region, units: sum(.qty)}.'
const WINDOW_EXAMPLE = 'Write an object that names each new field, as in {region: .region, total: sum(.qty)}.'

/** What `aggregate` and the verbs with a window find alike in their argument. */
class Parts {
  readonly keys: string[] = []
  readonly calls: AggregationTexts['calls'][number][] = []
  readonly root: AnyNode
  /** In `x => ({n: sum(x.a)})` each part becomes a function with the same parameter. */
  readonly arrow: AnyNode | undefined
  readonly #head: string
  readonly #script: Script
  readonly #aggregators: readonly string[]

  constructor(script: Script, aggregators: readonly string[], example: string) {
    const [statement, another] = script.program.body
    const sole = soleExpressionOf(script)
    if (!sole)
      throw new ExpressionError(
        script,
        (another ?? statement)?.start ?? 0,
        'expected a single expression',
        example,
      )
    this.arrow = sole.arrow
    this.root = sole.body
    this.#head = sole.head
    this.#script = script
    this.#aggregators = aggregators
  }

  functionOf(text: string): string {
    return `${this.#head}(${text})`
  }

  isAggregator(node: AnyNode): node is CallExpression {
    const script = this.#script
    return (
      node.type === 'CallExpression' &&
      script.isFree(node.callee) &&
      this.#aggregators.includes(script.textOf(node.callee))
    )
  }

  aggregatorIn(node: AnyNode): AnyNode | undefined {
    return this.#script.nodes.find(
      (each) => each.start >= node.start && each.end <= node.end && this.isAggregator(each),
    )
  }

  /** Gives the text that stands for the key's value. */
  addKey(node: AnyNode): string {
    return `$keys[${this.keys.push(this.functionOf(this.#script.textOf(node))) - 1}]`
  }

  /** Gives the text that stands for the call's result. */
  addCall(node: CallExpression): string {
    const script = this.#script
    for (const argument of node.arguments) {
      const inner = this.aggregatorIn(argument)
      if (inner)
        throw new ExpressionError(script, inner.start, 'an aggregator cannot hold another aggregator')
      if (argument.type === 'SpreadElement')
        throw new ExpressionError(script, argument.start, 'an aggregator takes no spread')
    }
    const args = node.arguments.map((argument) => this.functionOf(script.textOf(argument)))
    const isOnlyCounted = script.nodes.some(
      (each) =>
        each.type === 'MemberExpression' &&
        each.object === node &&
        !each.computed &&
        script.textOf(each.property) === 'length',
    )
    const call = { aggregator: script.textOf(node.callee), args, text: script.textOf(node), isOnlyCounted }
    return `$results[${this.calls.push(call) - 1}]`
  }

  checkMember(member: Property, example: string): void {
    const script = this.#script
    if (member.method || member.kind !== 'init')
      throw new ExpressionError(script, member.start, 'a method cannot stand here', example)
    if (member.shorthand && this.#aggregators.includes(script.textOf(member)))
      throw new ExpressionError(script, member.start, 'this aggregator is not called', example)
  }

  refuseAwait(node: AnyNode): void {
    if (node.type !== 'AwaitExpression') return
    const problem = 'await cannot stand beside an aggregator'
    throw new ExpressionError(this.#script, node.start, problem, 'Await in the next stage.')
  }

  noAggregator(example: string): ExpressionError {
    const advice = `${example} There are ${this.#aggregators.join(', ')}.`
    return new ExpressionError(this.#script, this.root.start, 'found no aggregator', advice)
  }
}

export function splitAggregation(
  script: Script,
  lookup: Lookup,
  aggregators: readonly string[],
): AggregationTexts {
  const parts = new Parts(script, aggregators, EXAMPLE)
  const { root, arrow, keys, calls } = parts
  const isPerRecord = (node: AnyNode): boolean =>
    lookup.isRecord(script, node) ||
    lookup.meaningAt(script, node) === 'place' ||
    (arrow !== undefined && script.bindingOf(node)?.owner === arrow)

  /** The texts of the fields that have an aggregator. */
  const values: string[] = []
  let isOutlined = root.type === 'ObjectExpression'

  function field(expression: AnyNode): Field {
    const node = bare(expression)
    if (!parts.aggregatorIn(node)) {
      const key = keys.length
      return { text: parts.addKey(expression), outline: () => key }
    }
    if (node.type === 'ObjectExpression') return object(node)
    const value = values.push(overResults(expression)) - 1
    return { text: values[value], outline: () => keys.length + value }
  }

  function object(node: ObjectExpression): Field {
    const named: [string, Field][] = []
    const members = node.properties.map((member) => {
      isOutlined &&= member.type === 'Property' && !member.computed
      if (member.type === 'SpreadElement') return `...${field(member.argument).text}`
      parts.checkMember(member, EXAMPLE)
      if (member.computed) return `[${field(member.key).text}]: ${field(member.value).text}`
      const [name, value] = [staticKey(member) ?? script.textOf(member.key), field(member.value)]
      named.push([name, value])
      return `${keyLiteral(name)}: ${value.text}`
    })
    return {
      text: `({${members.join(', ')}})`,
      outline: () => Object.fromEntries(named.map(([name, { outline }]) => [name, outline()])),
    }
  }

  function overResults(node: AnyNode): string {
    if (isPerRecord(node)) {
      const advice = 'Put it inside one, such as first(…), or give it a field of its own to group by it.'
      throw new ExpressionError(script, node.start, 'the record is used beside an aggregator', advice)
    }
    parts.refuseAwait(node)
    return parts.isAggregator(node) ? parts.addCall(node) : spliced(script.text, node, overResults)
  }

  if (root.type !== 'ObjectExpression' && !parts.aggregatorIn(root)) throw parts.noAggregator(EXAMPLE)
  const { text, outline } = root.type === 'ObjectExpression' ? object(root) : field(root)
  return {
    keys,
    calls,
    finish: `($keys, $results) => (${text})`,
    outlined: isOutlined
      ? {
          outline: outline() as object,
          valueCount: values.length,
          values: `$results => [${values.map((value) => `(${value})`).join(', ')}]`,
        }
      : undefined,
    order: orderOf(root),
  }
}

/** For `running` and `rolling`, where the text around the aggregators sees the record that is passing. */
export function splitWindow(script: Script, lookup: Lookup, aggregators: readonly string[]): WindowTexts {
  const parts = new Parts(script, aggregators, WINDOW_EXAMPLE)
  const { root, arrow, keys, calls } = parts
  if (!parts.aggregatorIn(root)) throw parts.noAggregator(WINDOW_EXAMPLE)
  if (root.type !== 'ObjectExpression')
    throw new ExpressionError(script, root.start, 'the result has no name', WINDOW_EXAMPLE)

  function print(node: AnyNode, textOfCall: (call: CallExpression) => string): string {
    parts.refuseAwait(node)
    if (parts.isAggregator(node)) return textOfCall(node)
    // Inside a function literal, these two no longer mean the record.
    if (lookup.isRecord(script, node) && /^(?:_|this)$/.test(script.textOf(node))) return '(.)'
    return spliced(script.text, node, (child) => print(child, textOfCall))
  }

  const fields: WindowTexts['fields'][number][] = []
  for (const member of root.properties) {
    if (member.type === 'SpreadElement')
      throw new ExpressionError(script, member.start, 'no spread is needed', 'Each record keeps its fields.')
    parts.checkMember(member, WINDOW_EXAMPLE)
    if (member.computed)
      throw new ExpressionError(script, member.start, 'a name cannot be computed here', WINDOW_EXAMPLE)
    if (!parts.aggregatorIn(member.value)) {
      parts.addKey(member.value)
      continue
    }
    const value = parts.functionOf(print(member.value, (call) => parts.addCall(call)))
    fields.push({
      name: staticKey(member) ?? script.textOf(member.key),
      value: `($results, $record) => ${arrow ? `(${value})($record)` : value}`,
      outline: parts.functionOf(print(member.value, () => '(null)')),
    })
  }
  return { keys, calls, fields }
}

function orderOf(root: AnyNode): string[] | undefined {
  if (root.type !== 'ObjectExpression') return undefined
  const names = root.properties.flatMap((member) => (member.type === 'Property' && staticKey(member)) || [])
  return names.some(isIndexKey) ? names : undefined
}
