/** Finds texts that a test looks for, as `.msg.includes("timeout")` and `/timeout.*reset/.test(.msg)` do. */
import type { AnyNode } from 'acorn'
import type { FieldPath, Needle } from '../../model/traits.ts'
import { isUntouched, onlyOf } from '../rewrite/built-ins.ts'
import type { Lookup } from '../text/lookup.ts'
import { functionOf, recordTest } from '../text/record-parts.ts'
import type { Script } from '../text/script.ts'
import { bare, calledMethod, soleExpressionOf, staticKey, stringIn } from '../text/tree.ts'
import { requiredTexts } from './required-texts.ts'
import { isOrdinaryKey } from './values.ts'

const SEARCHES = /^(?:includes|startsWith|endsWith)$/
const CHANGES_CASE = /^to(?:Lower|Upper)Case$/

/** For a pure function. */
export function needlesOf(script: Script, lookup: Lookup): Needle[] | undefined {
  const sole = soleExpressionOf(script)
  // A pattern or a default could throw.
  if (!sole || functionOf(script)?.params.some(({ type }) => type !== 'Identifier') || !isUntouched(lookup))
    return undefined
  const isRecord = recordTest(script, lookup)

  function pathOf(expression: AnyNode): FieldPath | undefined {
    const node = bare(expression)
    if (isRecord(node)) return []
    if (node.type !== 'MemberExpression') return undefined
    const key = staticKey(node)
    return isOrdinaryKey(key) ? pathOf(node.object)?.concat(key) : undefined
  }

  function within(
    haystack: AnyNode,
    texts: string[] | undefined,
    ignoresCase: boolean,
  ): Needle[] | undefined {
    const method = calledMethod(bare(haystack))
    const changesCase = method !== undefined && CHANGES_CASE.test(method.name) && method.args.length === 0
    const path = pathOf(changesCase ? method.receiver : haystack)
    return path && texts?.map((text) => ({ path, text, ignoresCase: ignoresCase || changesCase }))
  }

  function matching(pattern: AnyNode, haystack: AnyNode): Needle[] | undefined {
    const node = bare(pattern)
    const regex = node.type === 'Literal' ? node.regex : undefined
    if (!regex || /[gvy]/.test(regex.flags)) return undefined
    return within(haystack, requiredTexts(regex.pattern), regex.flags.includes('i'))
  }

  function find(expression: AnyNode): Needle[] | undefined {
    const node = bare(expression)
    if (node.type === 'LogicalExpression') {
      if (node.operator !== '||') return node.operator === '&&' ? find(node.left) : undefined
      const [left, right] = [find(node.left), find(node.right)]
      return left && right && [...left, ...right]
    }
    const { name = '', receiver, args = [] } = calledMethod(node) ?? {}
    const argument = onlyOf(args)
    if (!receiver || !argument) return undefined
    if (name === 'test') return matching(receiver, argument)
    if (name === 'match') return matching(argument, receiver)
    const text = SEARCHES.test(name) ? stringIn(argument) : undefined
    return text ? within(receiver, [text], false) : undefined
  }

  return find(sole.body)
}
