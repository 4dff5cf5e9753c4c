/**
 * Turns work that pushes its results into an async iterator. The work starts at the first `next`, and holds
 * itself back by awaiting `wanted` between batches. An async generator would cost several promises an item.
 */
import { Queue } from '../system/queue.ts'

export interface Producer<Item> {
  put(item: Item): void
  /** Settles once all that was put has been taken and more is asked for, or nothing more ever will be. */
  wanted(): Promise<void> | undefined
  /** Ends the work. The taker gets `error` after the items put so far. */
  fail(error: unknown): void
  /** Aborted once no more items are wanted. */
  readonly signal: AbortSignal
}

export interface Work<Item> {
  produce(producer: Producer<Item>): Promise<void>
  /** Called once at the end, even if `produce` never was. */
  release(): void
}

interface Taker<Item> {
  resolve(result: IteratorResult<Item>): void
  reject(error: unknown): void
}

const DONE = { done: true, value: undefined } as const

export class Channel<Item> implements AsyncIterableIterator<Item> {
  readonly #work: Work<Item>
  readonly #items = new Queue<Item>()
  readonly #takers = new Queue<Taker<Item>>()
  readonly #stop = new AbortController()
  readonly #sleepers: (() => void)[] = []
  #finished: Promise<void> | undefined
  #isOpen = true
  #failure: { readonly error: unknown } | undefined

  constructor(work: Work<Item>, signal: AbortSignal | undefined) {
    this.#work = work
    const abort = (): void => {
      this.#items.clear()
      this.#close({ error: signal?.reason })
    }
    if (signal?.aborted) abort()
    else signal?.addEventListener('abort', abort, { signal: this.#stop.signal })
  }

  [Symbol.asyncIterator](): this {
    return this
  }

  next(): Promise<IteratorResult<Item>> {
    if (this.#items.size > 0) return Promise.resolve({ done: false, value: this.#items.take() as Item })
    return new Promise((resolve, reject) => {
      this.#takers.add({ resolve, reject })
      if (!this.#isOpen) return this.#dismissTakers()
      this.#finished ??= this.#produce()
      this.#wake()
    })
  }

  async return(): Promise<IteratorResult<Item>> {
    this.#items.clear()
    this.#close()
    this.#failure = undefined
    await this.#finished
    return DONE
  }

  async #produce(): Promise<void> {
    try {
      await this.#work.produce({
        put: (item) => this.#put(item),
        wanted: () => this.#wanted(),
        fail: (error) => this.#close({ error }),
        signal: this.#stop.signal,
      })
      this.#close()
    } catch (error) {
      this.#close({ error })
    }
  }

  #put(value: Item): void {
    if (!this.#isOpen) return
    if (this.#takers.size === 0) this.#items.add(value)
    else this.#takers.take()?.resolve({ done: false, value })
  }

  #wanted(): Promise<void> | undefined {
    if (!this.#isOpen || this.#takers.size > 0) return undefined
    return new Promise((resolve) => this.#sleepers.push(resolve))
  }

  #wake(): void {
    for (const wake of this.#sleepers.splice(0)) wake()
  }

  #close(failure?: { readonly error: unknown }): void {
    if (!this.#isOpen) return
    this.#isOpen = false
    this.#failure = failure
    this.#stop.abort()
    this.#work.release()
    this.#wake()
    this.#dismissTakers()
  }

  #dismissTakers(): void {
    for (let taker = this.#takers.take(); taker; taker = this.#takers.take()) {
      if (this.#failure) taker.reject(this.#failure.error)
      else taker.resolve(DONE)
      this.#failure = undefined
    }
  }
}
