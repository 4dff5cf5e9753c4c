import type { Sink } from '../model/sink.ts'
import { copyLong } from '../system/bytes.ts'

/** Feeds a destination from code that can neither wait nor throw: writes are queued, and a failure is passed on. */
export class WriteQueue {
  /** Settles when the writes so far are done. */
  pending: Promise<void> | undefined

  #failed = false
  readonly #destination: Sink | undefined
  #behind: Sink | undefined
  readonly #fail: (error: unknown) => void

  constructor(destination: Sink | undefined, fail: (error: unknown) => void) {
    this.#destination = destination
    this.#fail = (error) => {
      this.#failed = true
      fail(error)
    }
  }

  send(bytes: Buffer): void {
    const sink = this.#behind ?? this.#destination
    const kept = this.pending ? Buffer.allocUnsafe(bytes.length) : bytes
    if (this.pending) copyLong(bytes, kept)
    this.#inTurn(() => sink?.write(kept))
  }

  /** Until `catchUp`, the destination may hold bytes back and write them on another thread. */
  writeBehind(): void {
    this.#behind = this.#destination?.behind?.()
  }

  catchUp(): void {
    const behind = this.#behind
    this.#behind = undefined
    if (behind) this.#inTurn(() => behind.end!())
  }

  #inTurn(write: () => void | Promise<void>): void {
    this.#track(this.pending ? this.pending.then(() => this.#try(write)) : this.#try(write))
  }

  #try(write: () => void | Promise<void>): void | Promise<void> {
    if (this.#failed) return
    try {
      return write()?.catch(this.#fail)
    } catch (error) {
      this.#fail(error)
    }
  }

  #track(writing: void | Promise<void>): void {
    if (!writing) return
    const pending = writing.then(() => {
      if (this.pending === pending) this.pending = undefined
    })
    this.pending = pending
  }
}
