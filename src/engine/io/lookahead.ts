import type { ByteSource, Steps } from '../model/source.ts'
import { NO_BYTES } from './filter.ts'

const READ_SIZE = 2 ** 16

type Judge<Answer> = (start: Buffer, atEnd: boolean, isSlow: boolean) => Answer | undefined

/** A source whose start can be looked at before it is read. A failure waits for the read that reaches it. */
export class Lookahead implements ByteSource {
  readonly #source: ByteSource
  #ahead = NO_BYTES
  #ended = false
  #failure: unknown
  #pending: Promise<void> | undefined

  constructor(source: ByteSource) {
    this.#source = source
  }

  /**
   * Reads ahead until `judge` gives an answer, which it must `atEnd`. With `patienceMs` it is also asked, with
   * `isSlow`, once the source has taken so long.
   */
  *look<Answer>(judge: Judge<Answer>, patienceMs = Infinity): Steps<Answer> {
    const deadline = Date.now() + patienceMs
    for (;;) {
      const patience = deadline - Date.now()
      const pending = this.#pending ?? this.#readAhead()
      if (pending) yield patience > 0 && patience < Infinity ? within(pending, patience) : pending
      const answer = judge(this.#ahead, this.#ended, Date.now() >= deadline)
      if (answer !== undefined) return answer
    }
  }

  read(into: Buffer): number | Promise<number> {
    if (this.#ahead.length === 0 && this.#pending) return this.#pending.then(() => this.read(into))
    if (this.#ahead.length === 0 && this.#failure) throw this.#failure
    if (this.#ahead.length === 0) return this.#ended ? 0 : this.#source.read(into)
    const length = this.#ahead.copy(into)
    this.#ahead = this.#ahead.subarray(length)
    return length
  }

  #readAhead(): Promise<void> | undefined {
    const buffer = Buffer.allocUnsafe(READ_SIZE)
    const take = (length: number): void => {
      const arrived = buffer.subarray(0, length)
      this.#pending = undefined
      this.#ended = length === 0
      this.#ahead = this.#ahead.length > 0 ? Buffer.concat([this.#ahead, arrived]) : arrived
    }
    const fail = (error: unknown): void => {
      this.#failure = error
      take(0)
    }
    try {
      const count = this.#source.read(buffer)
      if (typeof count === 'number') take(count)
      else this.#pending = count.then(take, fail)
    } catch (error) {
      fail(error)
    }
    return this.#pending
  }

  close(): void {
    this.#source.close()
  }
}

function within(promise: Promise<void>, ms: number): Promise<void> {
  let timer: NodeJS.Timeout
  // A timer may fire a millisecond early by the clock.
  const late = new Promise<void>((resolve) => (timer = setTimeout(resolve, ms + 2)))
  return Promise.race([promise, late]).finally(() => clearTimeout(timer))
}
