/** Makes a run wait: for promises in the stages, for slow output, for input, and for the event loop's turn. */
import { Waiter } from '../system/waiter.ts'
import { EventLoopClock } from './event-loop.ts'
import type { Output } from './output.ts'

export interface PacerHost {
  readonly output: Output
  readonly signal: AbortSignal | undefined
  /** Whether no more input is wanted. */
  isStopped(): boolean
  /** Whether the run was ended early, so that not even pending records are wanted. */
  hasEnded(): boolean
  /** Whether so many records wait in the stages that reading more would only pile them up. */
  isCrowded(): boolean
  beforeTurn(): void
}

export class Pacer {
  readonly #host: PacerHost
  readonly #moved = new Waiter()
  readonly #stopped = new Waiter()
  readonly #clock = new EventLoopClock()
  /** True while the run only waits, so that results of promises should not linger in the buffer. */
  #idle = false

  constructor(host: PacerHost) {
    this.#host = host
  }

  /** Waits until more records can be taken, and gives the event loop a turn now and then. */
  async pace(): Promise<void> {
    await this.waitWhile(() => this.#host.isCrowded())
    await this.drainOutput()
    if (this.#clock.due) await this.takeTurn()
    else this.#clock.beginBlock()
  }

  async drainOutput(): Promise<void> {
    const { output, signal } = this.#host
    while (output.pending && !signal?.aborted) await this.#stopped.wait(output.pending)
  }

  /** Waits for a promise, a time limit or the run's stop. True if the promise settled. */
  async wait(promise: Promise<unknown>, limitMs?: number): Promise<boolean> {
    if (this.#host.isStopped()) return false
    this.#idle = true
    const settled = await this.#stopped.wait(promise, limitMs)
    this.#idle = false
    this.#clock.beginBlock()
    return settled
  }

  /** `held` is asked again whenever records have moved in the stages. */
  async waitWhile(held: () => boolean): Promise<void> {
    if (!held()) return
    // Quick promises settle first, so that they do not cost a write each.
    const flushSoon = setImmediate(() => {
      this.#idle = true
      this.#host.output.buffer.flush()
    })
    while (held() && !this.#host.hasEnded()) await this.#moved.wait()
    clearImmediate(flushSoon)
    this.#idle = false
  }

  isOverdue(): boolean {
    return this.#clock.isOverdue()
  }

  takeTurn(): Promise<void> {
    this.#host.output.buffer.flush()
    this.#host.beforeTurn()
    return this.#clock.take()
  }

  /** Promises have settled, and records have moved. */
  moved(): void {
    if (this.#idle) this.#host.output.buffer.flush()
    this.wake()
  }

  wake(): void {
    this.#moved.wake()
    if (this.#host.isStopped()) this.#stopped.wake()
  }
}
