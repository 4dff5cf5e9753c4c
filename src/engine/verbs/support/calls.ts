/** Calling the user's functions. */
import type { StageArgument } from '../../model/pipeline.ts'
import { Echoed, type Role, type Scope, type UserFunction } from '../../model/scope.ts'
import type { Flow, Push } from '../../model/verb.ts'
import { isPure, readsResults } from './traits.ts'

/** One after another, since a text may run code when it is compiled. */
export async function compileAll(
  scope: Scope,
  sources: readonly StageArgument[],
  role?: Role,
): Promise<UserFunction[]> {
  const functions: UserFunction[] = []
  for (const source of sources) functions.push(await scope.compile(source, role))
  return functions
}

/** Feeds each function's results to the one after it, and those of the last to `next`. */
export function chain(functions: readonly UserFunction[], next: Push, flow: Flow): Push {
  return functions.reduceRight((onward, { call }) => flow.each(call, yielding(onward, flow)), next)
}

/** Hands on a function's result: nothing for `undefined`, and each record that it echoed. */
export function yielding(next: Push, flow: Flow): Push {
  return (result) => {
    if (result instanceof Echoed) yieldEach(result.values, next, flow)
    else if (result !== undefined) next(result)
  }
}

export function yieldEach(values: readonly unknown[], next: Push, flow: Flow): void {
  for (let index = 0; index < values.length && !flow.stopped; index++) {
    if (values[index] !== undefined) next(values[index])
  }
}

/** A `push` that gives `then` each record with its key. */
export function eachKey(
  { call }: UserFunction,
  flow: Flow,
  then: (key: unknown, record: unknown) => void,
): Push {
  return flow.each(call, (key, record) => then(oneValue(key), record))
}

/** For a function whose result is not a record, so that there is nowhere for echoed records to go. */
export function oneValue(result: unknown): unknown {
  if (result instanceof Echoed)
    throw new Error('echo() has no meaning here: use it in a map stage before this one')
  return result
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as { then?: unknown } | null | undefined)?.then === 'function'
}

/** The results of several functions, once all have settled. */
export function valuesOf(
  functions: readonly UserFunction[],
  record: unknown,
): unknown[] | Promise<unknown[]> {
  const values: unknown[] = []
  try {
    for (const { call } of functions) values.push(oneValue(call(record)))
  } catch (thrown) {
    // The record is reported once, so promises that were already made must not fail unheard.
    void Promise.allSettled(values)
    throw thrown
  }
  return values.some(isThenable) ? Promise.all(values).then((all) => all.map(oneValue)) : values
}

/** Several functions as one that gives an array. */
export function combined(functions: readonly UserFunction[]): UserFunction {
  const traits = readsResults(
    functions.map((each) => each.traits),
    'other',
  )
  const [first, second] = functions.map(({ call }) => call)
  return {
    traits,
    expects: functions.flatMap((each) => each.expects ?? []),
    call:
      isPure(traits) && functions.length === 2
        ? (record) => [first(record), second(record)]
        : (record) => valuesOf(functions, record),
  }
}
