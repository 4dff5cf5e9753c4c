/** What `select`, `echo` and `exit` need to know of the call that they are used in. */
import type { AsyncLocalStorage } from 'node:async_hooks'
import { Echoed, Exit, type UserFunction } from '../../model/scope.ts'
import { wordsFor } from '../../values/kinds.ts'

interface Call {
  readonly record: unknown
  echoed: unknown[] | undefined
  exit: Exit | undefined
}

export const CALL_HELPERS = ['select', 'filter', 'echo', 'exit']

/** The calls of one function. */
export class Calls {
  /** Only where calls overlap, since it slows every promise in the process. */
  readonly #storage: AsyncLocalStorage<Call> | undefined
  #latest: Call | undefined

  constructor(overlap: boolean) {
    if (overlap) this.#storage = new (process.getBuiltinModule('node:async_hooks').AsyncLocalStorage)()
  }

  wrap(inner: UserFunction['call'], isReducer: boolean): UserFunction['call'] {
    return (first, second) => {
      const call: Call = { record: isReducer ? second : first, echoed: undefined, exit: undefined }
      this.#latest = call
      const result = this.#storage ? this.#storage.run(call, inner, first, second) : inner(first, second)
      return result instanceof Promise
        ? result.then((value) => resultOf(call, value))
        : resultOf(call, result)
    }
  }

  select(test: unknown): unknown {
    const { record } = this.#current()
    const verdict: unknown = typeof test === 'function' ? test(record) : test
    if (verdict instanceof Promise) return verdict.then((holds) => (holds ? record : undefined))
    return verdict ? record : undefined
  }

  echo(values: readonly unknown[]): void {
    const echoed = (this.#current().echoed ??= [])
    for (const value of values) echoed.push(value)
  }

  exit(status: unknown = true): never {
    const code = typeof status === 'boolean' ? Number(!status) : status
    if (typeof code !== 'number' || !Number.isInteger(code) || code < 0 || code > 255)
      throw new RangeError(`exit() takes true, false or a whole number up to 255, found ${wordsFor(status)}`)
    throw (this.#current().exit = new Exit(code))
  }

  #current(): Call {
    const call = this.#storage?.getStore() ?? this.#latest
    if (!call) throw new Error('select(), echo() and exit() work only in the stage that names them')
    return call
  }
}

function resultOf(call: Call, value: unknown): unknown {
  // The user's own `catch` must not cancel an exit.
  if (call.exit) throw call.exit
  return call.echoed ? new Echoed(call.echoed) : value
}
