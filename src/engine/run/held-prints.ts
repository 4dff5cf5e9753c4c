/** Keeps what overlapping calls print until their record's turn, which for a record after `head` never comes. */
import type { AsyncLocalStorage } from 'node:async_hooks'

let storage: AsyncLocalStorage<HeldPrints> | undefined

export class HeldPrints {
  #prints: (() => void)[] | undefined = []

  /** Prints at once, unless the call that asks is waiting for its turn. */
  static inTurn(print: () => void): void {
    const held = storage?.getStore()
    if (held && held.#prints) held.#prints.push(print)
    else print()
  }

  during<Result>(call: () => Result): Result {
    storage ??= new (process.getBuiltinModule('node:async_hooks').AsyncLocalStorage)()
    return storage.run(this, call)
  }

  release(): void {
    const prints = this.#prints ?? []
    this.#prints = undefined
    for (const print of prints) print()
  }
}
