import type { Gzip } from 'node:zlib'
import type { Sink } from '../../model/sink.ts'

const CHUNK_SIZE = 2 ** 18

/** Compresses a block on the thread pool while the run makes the next. */
export class GzipSink implements Sink {
  readonly #next: Sink
  readonly #gzip: Gzip
  readonly #isLive: boolean
  readonly #packed: Buffer[] = []
  #compressing: Promise<unknown> | undefined

  /** With `isLive`, all that is written can be unpacked at once, for a run that may never end. */
  constructor(next: Sink, isLive = false) {
    const { createGzip, constants } = process.getBuiltinModule('node:zlib')
    this.#next = next
    this.#isLive = isLive
    this.#gzip = createGzip({ chunkSize: CHUNK_SIZE, flush: isLive ? constants.Z_SYNC_FLUSH : undefined })
    this.#gzip.on('data', (chunk: Buffer) => this.#packed.push(chunk))
  }

  async write(bytes: Buffer): Promise<void> {
    const copy = Buffer.from(bytes)
    await this.#passOn()
    this.#compressing = new Promise((resolve) => this.#gzip.write(copy, resolve))
    if (this.#isLive) await this.#passOn()
  }

  async end(): Promise<void> {
    this.#compressing = new Promise((resolve) => this.#gzip.on('end', resolve).end())
    await this.#passOn()
    await this.#next.end?.()
  }

  async #passOn(): Promise<void> {
    await this.#compressing
    for (const chunk of this.#packed.splice(0)) await this.#next.write(chunk)
  }
}
