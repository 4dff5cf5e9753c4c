/**
 * A text that does not name the record is evaluated once, and if that gives a function, the function is the stage.
 * Where the text does not show that it will, the trial waits for the first record, whose result it is otherwise.
 * So the trial never adds a side effect.
 */
import type { UserFunction } from '../../model/scope.ts'
import { messageOf, UsageError } from '../../system/errors.ts'
import { inUserTerms } from '../rewrite/labels.ts'
import type { Script } from '../text/script.ts'
import { lastOf } from '../text/tree.ts'

type Call = UserFunction['call']
type AnyFunction = (...values: unknown[]) => unknown

/** Functions such as `parseInt` would notice a second argument, even an undefined one. */
export function withArguments(inner: AnyFunction, isReducer: boolean): Call {
  return isReducer ? (total, record) => inner(total, record) : (record) => inner(record)
}

/** For a function literal. */
export async function evaluatedNow(
  evaluate: () => unknown,
  script: Script,
  isReducer: boolean,
): Promise<Call> {
  let inner: AnyFunction
  try {
    inner = (await evaluate()) as AnyFunction
  } catch (error) {
    throw new UsageError(`the expression failed before any record was read: ${inUserTerms(messageOf(error))}`)
  }
  if (typeof inner !== 'function') throw new UsageError('the expression ends before it reaches its function')
  return cannotCountArguments(script) ? inner : withArguments(inner, isReducer)
}

function cannotCountArguments({ results: [result] }: Script): boolean {
  const node = result?.type === 'ExpressionStatement' ? lastOf(result.expression) : undefined
  return node?.type === 'ArrowFunctionExpression' && node.params.every((each) => each.type !== 'RestElement')
}

export function evaluatedAtFirstCall(evaluate: () => unknown, awaits: boolean, isReducer: boolean): Call {
  const apply = (value: unknown, first: unknown, second: unknown): unknown =>
    typeof value !== 'function' ? value : isReducer ? value(first, second) : value(first)
  const evaluateAgain: Call = awaits
    ? async (first, second) => apply(await evaluate(), first, second)
    : (first, second) => apply(evaluate(), first, second)
  let settled: Call | undefined
  let pending: Promise<unknown> | undefined

  const settle = (value: unknown, first: unknown, second: unknown): unknown => {
    settled = typeof value === 'function' ? withArguments(value as AnyFunction, isReducer) : evaluateAgain
    return apply(value, first, second)
  }
  const call: Call = (first, second) => {
    if (settled) return settled(first, second)
    if (!awaits) return settle(evaluate(), first, second)
    const retry = (): unknown => call(first, second)
    if (pending) return pending.then(retry, retry)
    pending = (evaluate() as Promise<unknown>).finally(() => (pending = undefined))
    return pending.then((value) => settle(value, first, second))
  }
  return call
}
