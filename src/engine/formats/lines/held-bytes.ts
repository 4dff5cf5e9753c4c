const NOTHING = Buffer.alloc(0)

/** The start of a record that a read cut short. It is copied, since the read's buffer is used again. */
export class HeldBytes {
  #pieces: Buffer[] = []
  length = 0

  add(bytes: Buffer): void {
    if (bytes.length === 0) return
    this.#pieces.push(Buffer.from(bytes))
    this.length += bytes.length
  }

  /** Gives up what is held, followed by `rest`. */
  take(rest: Buffer = NOTHING): Buffer {
    const whole = this.length === 0 ? rest : Buffer.concat([...this.#pieces, rest])
    this.clear()
    return whole
  }

  clear(): void {
    this.#pieces = []
    this.length = 0
  }
}
