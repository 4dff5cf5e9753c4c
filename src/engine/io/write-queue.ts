import type { Sink } from '../model/sink.ts'

/** Feeds a destination from code that can neither wait nor throw: writes are queued, and a failure is passed on. */
export class WriteQueue {
  /** Settles when the writes so far are done. */
  pending: Promise<void> | undefined

  #failed = false
  readonly #destination: Sink | undefined
  readonly #fail: (error: unknown) => void

  constructor(destination: Sink | undefined, fail: (error: unknown) => void) {
    this.#destination = destination
    this.#fail = (error) => {
      this.#failed = true
      fail(error)
    }
  }

  send(bytes: Buffer): void {
    if (!this.pending) return this.#track(this.#write(bytes))
    const copy = Buffer.from(bytes)
    this.#track(this.pending.then(() => this.#write(copy)))
  }

  #write(bytes: Buffer): void | Promise<void> {
    if (this.#failed) return
    try {
      return this.#destination?.write(bytes)?.catch(this.#fail)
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
