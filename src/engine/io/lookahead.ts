import { type ByteSource, readStep, type Steps } from '../model/source.ts'
import { NO_BYTES } from './filter.ts'

const READ_SIZE = 2 ** 16

/** A source whose start can be looked at before it is read. A failure waits for the read that reaches it. */
export class Lookahead implements ByteSource {
  readonly #source: ByteSource
  #ahead = NO_BYTES
  #ended = false
  #failure: unknown

  constructor(source: ByteSource) {
    this.#source = source
  }

  /** Reads ahead until `judge` gives an answer, which it must `atEnd`. */
  *look<Answer>(judge: (start: Buffer, atEnd: boolean) => Answer | undefined): Steps<Answer> {
    for (;;) {
      const buffer = Buffer.allocUnsafe(READ_SIZE)
      try {
        const arrived = buffer.subarray(0, yield* readStep(this.#source, buffer))
        this.#ended = arrived.length === 0
        this.#ahead = this.#ahead.length > 0 ? Buffer.concat([this.#ahead, arrived]) : arrived
      } catch (error) {
        this.#ended = true
        this.#failure = error
      }
      const answer = judge(this.#ahead, this.#ended)
      if (answer !== undefined) return answer
    }
  }

  read(into: Buffer): number | Promise<number> {
    if (this.#ahead.length === 0 && this.#failure) throw this.#failure
    if (this.#ahead.length === 0) return this.#ended ? 0 : this.#source.read(into)
    const length = this.#ahead.copy(into)
    this.#ahead = this.#ahead.subarray(length)
    return length
  }

  close(): void {
    this.#source.close()
  }
}
