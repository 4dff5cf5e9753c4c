import type { ByteSource } from '../model/source.ts'
import { IoError, messageOf } from '../system/errors.ts'
import { NO_BYTES } from './filter.ts'

export function toBuffer(data: Uint8Array | string): Buffer {
  if (typeof data === 'string') return Buffer.from(data)
  return Buffer.from(data.buffer, data.byteOffset, data.byteLength)
}

/** Gives `bytes`, and then whatever `next` has. */
export function bytesSource(bytes: Buffer, next?: ByteSource): ByteSource {
  let offset = 0
  return {
    read(into) {
      if (offset === bytes.length) return next?.read(into) ?? 0
      const length = bytes.copy(into, 0, offset)
      offset += length
      return length
    },
    close: () => next?.close(),
  }
}

/** For a source that never waits. */
export function readAll(source: ByteSource): Buffer {
  const parts: Buffer[] = []
  const buffer = Buffer.allocUnsafe(2 ** 16)
  for (let length; (length = source.read(buffer) as number) > 0;)
    parts.push(Buffer.from(buffer.subarray(0, length)))
  return Buffer.concat(parts)
}

export type Chunks = AsyncIterable<Uint8Array | string>

/** A Node stream, a web stream or any other async iterable. */
export class IterableSource implements ByteSource {
  readonly #chunks: Chunks
  readonly #iterator: AsyncIterator<Uint8Array | string>
  #current = NO_BYTES
  /** The first half of a character that was cut between two strings. */
  #highSurrogate = ''
  #ended = false

  constructor(chunks: Chunks) {
    this.#chunks = chunks
    this.#iterator = chunks[Symbol.asyncIterator]()
  }

  read(into: Buffer): number | Promise<number> {
    if (this.#current.length === 0 && !this.#ended) return this.#fetch().then(() => this.read(into))
    const length = this.#current.copy(into)
    this.#current = this.#current.subarray(length)
    return length
  }

  close(): void {
    if (this.#ended) return
    this.#ended = true
    // `return` waits its turn behind a `next` that may never settle, so a Node stream is told directly.
    ;(this.#chunks as { destroy?(): void }).destroy?.()
    Promise.resolve(this.#iterator.return?.()).catch(() => {})
  }

  async #fetch(): Promise<void> {
    try {
      while (this.#current.length === 0 && !this.#ended) {
        const { done, value } = await this.#iterator.next()
        if (this.#ended) return
        this.#ended = Boolean(done)
        this.#current = done ? toBuffer(this.#highSurrogate) : this.#bytesOf(value)
      }
    } catch (error) {
      if (!this.#ended)
        throw error instanceof IoError ? error : new IoError(messageOf(error), { cause: error })
    }
  }

  #bytesOf(chunk: Uint8Array | string): Buffer {
    if (chunk instanceof Uint8Array) return toBuffer(chunk)
    if (typeof chunk !== 'string')
      throw new IoError(`a stream must give bytes or strings, not ${typeof chunk}s`)
    const text = this.#highSurrogate + chunk
    this.#highSurrogate = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : ''
    return toBuffer(text.slice(0, text.length - this.#highSurrogate.length))
  }
}
