import type { MessagePort } from 'node:worker_threads'
import type { ByteSource } from '../../model/source.ts'

/** Memory of this size belongs to the queue once a chunk that reaches its end has been pushed. */
export const CHUNK_SIZE = 2 ** 20
const MOST_BYTES_AHEAD = 2 * CHUNK_SIZE

/** Where a producer puts its chunks. */
export interface ChunkQueue {
  /** The producer keeps this at the number of packed bytes that the chunks so far were made from. */
  packedBytesUsed: number
  push(chunk: Buffer): void
  /** Defined while the queue is full. Rejects once the reader has closed. */
  room(): Promise<void> | undefined
}

/** Runs a producer ahead of the reader, by a bounded number of bytes. */
export class ReadAhead implements ByteSource, ChunkQueue {
  packedBytesUsed = 0
  readonly #source: ByteSource
  readonly #chunks: Buffer[] = []
  #queued = 0
  #given = 0
  #ended = false
  #closed = false
  #failure: unknown
  #wakeReader: (() => void) | undefined
  #wakeProducer: (() => void) | undefined
  #room: Promise<void> | undefined
  #nowhere: MessagePort | undefined

  constructor(source: ByteSource, produce: (source: ByteSource, queue: ChunkQueue) => Promise<void>) {
    this.#source = source
    produce(source, this).then(
      () => this.#end(),
      (error) => this.#end(error),
    )
  }

  get packedBytesRead(): number {
    return Math.round((this.packedBytesUsed * this.#given) / (this.#given + this.#queued || 1))
  }

  async read(into: Buffer): Promise<number> {
    if (this.#queued === 0 && !this.#ended) await new Promise<void>((resolve) => (this.#wakeReader = resolve))
    // The producer moves on only while the event loop turns, and the reader is about to keep it busy.
    if (!this.#ended) await new Promise((resolve) => setImmediate(resolve))
    if (this.#closed) return 0
    if (this.#queued === 0 && this.#failure) throw this.#failure
    const length = this.#take(into)
    if (this.#queued < MOST_BYTES_AHEAD) this.#wakeProducer?.()
    return length
  }

  close(): void {
    this.#closed = true
    this.#end()
    this.#wakeProducer?.()
    this.#source.close()
  }

  push(chunk: Buffer): void {
    if (chunk.length === 0) return
    this.#chunks.push(chunk)
    this.#queued += chunk.length
    this.#wakeReader?.()
  }

  room(): Promise<void> | undefined {
    if (this.#closed) return Promise.reject(new Error('closed'))
    if (this.#queued < MOST_BYTES_AHEAD) return undefined
    return (this.#room ??= new Promise<void>((resolve) => (this.#wakeProducer = resolve)).then(() => {
      this.#room = undefined
      return this.room()
    }))
  }

  #take(into: Buffer): number {
    let length = 0
    let emptied = 0
    while (emptied < this.#chunks.length && length < into.length) {
      const chunk = this.#chunks[emptied]
      const copied = Math.min(chunk.length, into.length - length)
      // Into memory that threads share, `copy` goes word by word, and `fill` at full speed.
      into.fill(chunk, length, length + copied)
      length += copied
      if (copied === chunk.length) this.#release(this.#chunks[emptied++])
      else this.#chunks[emptied] = chunk.subarray(copied)
    }
    this.#chunks.splice(0, emptied)
    this.#queued -= length
    this.#given += length
    return length
  }

  /** Left to the garbage collector, used chunks would pile up by dozens of megabytes. */
  #release({ buffer, byteOffset, length }: Buffer): void {
    if (buffer.byteLength !== CHUNK_SIZE || byteOffset + length < CHUNK_SIZE) return
    // Memory that is transferred to a closed port is freed at once.
    if (!this.#nowhere) (this.#nowhere = new MessageChannel().port1).close()
    this.#nowhere.postMessage(undefined, [buffer as ArrayBuffer])
  }

  #end(failure?: unknown): void {
    this.#ended = true
    this.#failure = failure
    this.#wakeReader?.()
  }
}
