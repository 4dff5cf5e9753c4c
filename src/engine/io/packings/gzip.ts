import { afterRead, type ByteSource } from '../../model/source.ts'
import { NO_BYTES } from '../filter.ts'
import { bytesSource } from '../memory-sources.ts'
import { GZIP, startsWith } from '../signatures.ts'
import { inflateMembers } from './gzip-members.ts'
import { ReadAhead } from './read-ahead.ts'

export type Gunzip = (packed: ByteSource) => ByteSource

/** Inflates on the thread pool while the caller works on what it already has. */
export const gunzipAhead: Gunzip = (packed) => new ReadAhead(packed, inflateMembers)

/** Unpacks a source if its first bytes are those of gzip, and otherwise steps aside. */
export class GzipLayer implements ByteSource {
  isGzip = false
  readonly #gunzip: Gunzip
  #source: ByteSource
  #start: Buffer | undefined = NO_BYTES
  #closed = false

  constructor(source: ByteSource, gunzip: Gunzip) {
    this.#source = source
    this.#gunzip = gunzip
  }

  read(into: Buffer): number | Promise<number> {
    const earlier = this.#start
    if (!earlier) return this.#source.read(into)
    return afterRead(this.#source.read(into), (length) => {
      if (this.#closed) return 0
      const arrived = into.subarray(0, length)
      const start = earlier.length > 0 ? Buffer.concat([earlier, arrived]) : arrived
      const isGzip = startsWith(start, GZIP, length === 0)
      this.#start = isGzip === undefined ? Buffer.from(start) : undefined
      if (isGzip === false && start === arrived) return length
      if (isGzip !== undefined) this.#source = bytesSource(Buffer.from(start), this.#source)
      if (isGzip) this.#source = this.#gunzip(this.#source)
      this.isGzip = isGzip === true
      return this.read(into)
    })
  }

  close(): void {
    this.#closed = true
    this.#source.close()
  }
}
