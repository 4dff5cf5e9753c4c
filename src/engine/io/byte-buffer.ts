/** Text is joined up to this length before it is encoded, since each encoding is a call into Node. */
const TEXT_BATCH = 8192

/**
 * Gathers output and sends it on in large pieces. The tuned path writes into `bytes` at `at` itself, after
 * `encodeText` or when its turn has come, and stays below `limit`.
 */
export class ByteBuffer {
  bytes: Buffer = Buffer.allocUnsafe(0)
  start = 0
  at = 0
  limit = 0

  #text = ''
  #writeReserved: (() => void) | undefined
  readonly #send: (bytes: Buffer) => void

  constructor(send: (bytes: Buffer) => void) {
    this.#send = send
  }

  /** Gathers in this part of `bytes` from now on. What was gathered before must have been sent or taken. */
  use(bytes: Buffer, start: number, limit: number): void {
    this.bytes = bytes
    this.start = this.at = start
    this.limit = limit
  }

  /** Keeps the next place for `write`, which is called once before anything else is written or sent. */
  reserveFor(write: () => void): void {
    this.encodeText()
    this.#writeReserved = write
  }

  writeText(text: string): void {
    if (this.#writeReserved) this.encodeText()
    this.#text += text
    if (this.#text.length >= TEXT_BATCH) this.encodeText()
  }

  writeBytes(bytes: Buffer): void {
    this.encodeText()
    if (bytes.length <= TEXT_BATCH && bytes.length <= this.limit - this.at) {
      this.at += bytes.copy(this.bytes, this.at)
      return
    }
    this.flush()
    this.#send(bytes)
  }

  encodeText(): void {
    const writeReserved = this.#writeReserved
    this.#writeReserved = undefined
    writeReserved?.()
    const text = this.#text
    if (text === '') return
    this.#text = ''
    const longest = text.length * 3
    if (longest > this.limit - this.at) this.flush()
    if (longest > this.limit - this.at) this.#send(Buffer.from(text))
    else this.at += this.bytes.write(text, this.at)
  }

  flush(): void {
    this.encodeText()
    if (this.at === this.start) return
    const gathered = this.bytes.subarray(this.start, this.at)
    this.at = this.start
    this.#send(gathered)
  }
}
