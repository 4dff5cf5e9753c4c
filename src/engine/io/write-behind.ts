import type { Sink } from '../model/sink.ts'
import { copyLong } from '../system/bytes.ts'

/** So much is first written directly, so that a short result, or the start of a long one, is never held back. */
const DIRECT = 2 ** 22
const PIECE = 2 ** 20

/** Fills one piece while another thread writes the one before. Its `end` must be waited for. */
export class WriteBehind implements Sink {
  readonly #direct: Sink
  readonly #writeInBackground: (bytes: Buffer) => Promise<void>
  #directLeft: number
  readonly #pieceSize: number
  #filling = Buffer.alloc(0)
  #filled = 0
  #other = Buffer.alloc(0)
  #writing: Promise<void> | undefined

  constructor(
    direct: Sink,
    writeInBackground: (bytes: Buffer) => Promise<void>,
    sizes = { direct: DIRECT, piece: PIECE },
  ) {
    this.#direct = direct
    this.#writeInBackground = writeInBackground
    this.#directLeft = sizes.direct
    this.#pieceSize = sizes.piece
  }

  write(bytes: Buffer): void | Promise<void> {
    if ((this.#directLeft -= bytes.length) > 0) return this.#direct.write(bytes)
    const needed = this.#filled + bytes.length
    if (needed > this.#filling.length)
      this.#filling = Buffer.concat([this.#filling.subarray(0, this.#filled)], this.#pieceSize + needed)
    this.#filled += copyLong(bytes, this.#filling, this.#filled)
    if (this.#filled >= this.#pieceSize) return this.#handOver()
  }

  async end(): Promise<void> {
    if (this.#filled > 0) await this.#handOver()
    await this.#writing
  }

  async #handOver(): Promise<void> {
    await this.#writing
    this.#writing = this.#writeInBackground(this.#filling.subarray(0, this.#filled))
    // Its failure is heard when it is next waited for.
    this.#writing.catch(() => {})
    ;[this.#filling, this.#other, this.#filled] = [this.#other, this.#filling, 0]
  }
}
