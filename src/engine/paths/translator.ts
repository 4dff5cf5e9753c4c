/**
 * The syntax tree of json-p3 to segments, and its filters to functions. Its own evaluator is not used: it knows
 * neither `BigInt` nor the input's key order, and it limits the depth.
 */
import type * as JsonP3 from 'json-p3'
import type { Filter, Root, Segment, Selector } from '../model/path.ts'
import { exactNumber } from '../values/assembler.ts'
import { isFields } from '../values/layout.ts'
import { compare } from './compare.ts'
import { Matcher } from './matcher.ts'
import { PathMistake } from './mistake.ts'

type Expression = JsonP3.jsonpath.expressions.FilterExpression
type Evaluate<Result> = (current: unknown, root: Root) => Result

/** What one filter's queries look at. */
interface Reach {
  readonly rootQueries: (readonly Segment[])[]
  readsOnlyMembers: boolean
}

export class Translator {
  readonly #library: typeof JsonP3.jsonpath
  readonly #text: string

  constructor(library: typeof JsonP3, text: string) {
    this.#library = library.jsonpath
    this.#text = text
  }

  segments(query: JsonP3.JSONPathQuery): Segment[] {
    return query.segments.map(({ token, selectors }) => ({
      descendant: token.kind === this.#library.TokenKind.DDOT,
      selectors: selectors.map((selector) => this.#selector(selector)),
    }))
  }

  #selector(selector: JsonP3.jsonpath.JSONPathSelector): Selector {
    const { NameSelector, IndexSelector, SliceSelector, FilterSelector } = this.#library.selectors
    if (selector instanceof NameSelector) return { kind: 'name', name: selector.name }
    if (selector instanceof IndexSelector) return { kind: 'index', index: selector.index }
    if (selector instanceof SliceSelector)
      return { kind: 'slice', start: selector.start, end: selector.stop, step: selector.step ?? 1 }
    if (selector instanceof FilterSelector) return this.#filter(selector.expression)
    return { kind: 'wildcard', dotted: this.#text[selector.token.index - 1] === '.' }
  }

  #filter(expression: Expression): Filter {
    const reach: Reach = { rootQueries: [], readsOnlyMembers: true }
    const test = this.#test(expression, reach)
    return { kind: 'filter', test, ...reach }
  }

  #test(node: Expression, reach: Reach): Evaluate<boolean> {
    const { LogicalExpression, PrefixExpression, InfixExpression, FilterQuery, FunctionExtension } =
      this.#library.expressions
    if (node instanceof LogicalExpression) return this.#test(node.expression, reach)
    if (node instanceof PrefixExpression) {
      const test = this.#test(node.right, reach)
      return (current, root) => !test(current, root)
    }
    if (node instanceof InfixExpression && node.logical) {
      const [left, right] = [this.#test(node.left, reach), this.#test(node.right, reach)]
      if (node.operator === '&&') return (current, root) => left(current, root) && right(current, root)
      return (current, root) => left(current, root) || right(current, root)
    }
    if (node instanceof InfixExpression) {
      const [left, right] = [this.#value(node.left, reach), this.#value(node.right, reach)]
      return (current, root) => compare(left(current, root), node.operator, right(current, root))
    }
    if (node instanceof FilterQuery) {
      const matches = this.#matches(node, reach, 1)
      return (current, root) => matches(current, root).length > 0
    }
    if (node instanceof FunctionExtension && (node.name === 'match' || node.name === 'search')) {
      const matcher = this.#library.DEFAULT_ENVIRONMENT.functionRegister.get(node.name)!
      const [subject, pattern] = node.args.map((argument) => this.#value(argument, reach))
      return (current, root) => {
        const texts = [subject(current, root), pattern(current, root)]
        return texts.every((text) => typeof text === 'string') && matcher.call(...texts) === true
      }
    }
    throw new PathMistake('this value must be compared with something', node.token.index)
  }

  /** Its function gives `undefined` for what the RFC calls Nothing. */
  #value(node: Expression, reach: Reach): Evaluate<unknown> {
    const { NumberLiteral, StringLiteral, BooleanLiteral, NullLiteral, FilterQuery, FunctionExtension } =
      this.#library.expressions
    if (node instanceof NumberLiteral) {
      const { index, value } = node.token
      const number = exactNumber(this.#text.slice(index, index + value.length))
      return () => number
    }
    if (node instanceof StringLiteral || node instanceof BooleanLiteral) return () => node.value
    if (node instanceof FilterQuery) {
      const matches = this.#matches(node, reach, 1)
      return (current, root) => matches(current, root)[0]
    }
    if (node instanceof FunctionExtension && node.name === 'length') {
      const value = this.#value(node.args[0], reach)
      return (current, root) => lengthOf(value(current, root))
    }
    if (node instanceof FunctionExtension && node.args[0] instanceof FilterQuery && node.args.length === 1) {
      const matches = this.#matches(node.args[0], reach, Infinity)
      if (node.name === 'count') return (current, root) => matches(current, root).length
      return (current, root) => {
        const all = matches(current, root)
        return all.length === 1 ? all[0] : undefined
      }
    }
    const { index } = node.token
    if (node instanceof NullLiteral) return () => null
    throw new PathMistake('a test cannot be compared; put the comparison in parentheses', index)
  }

  /** The first `limit` matches of a query inside a filter. */
  #matches(node: JsonP3.jsonpath.expressions.FilterQuery, reach: Reach, limit: number): Evaluate<unknown[]> {
    const segments = this.segments(node.path)
    const isFromRoot = node instanceof this.#library.expressions.RootQuery
    const [first] = segments
    if (isFromRoot) reach.rootQueries.push(segments)
    else if (!first || first.descendant || first.selectors.some(({ kind }) => kind !== 'name'))
      reach.readsOnlyMembers = false
    for (const selector of segments.flatMap((segment) => segment.selectors))
      if (selector.kind === 'filter') reach.rootQueries.push(...selector.rootQueries)

    const matcher = new Matcher(segments)
    const search: Evaluate<unknown[]> = (start, root) => {
      const matches: unknown[] = []
      matcher.search(start, matcher.start, [], root, (match) => matches.push(match) < limit)
      return matches
    }
    if (!isFromRoot) return search
    const known = new WeakMap<Root, unknown[]>()
    return (_, root) => known.get(root) ?? known.set(root, search(root.value, root)).get(root)!
  }
}

function lengthOf(value: unknown): number | undefined {
  if (typeof value === 'string') return value.length - (value.match(/[\u{10000}-\u{10ffff}]/gu)?.length ?? 0)
  if (Array.isArray(value)) return value.length
  return isFields(value) ? Object.keys(value).length : undefined
}
