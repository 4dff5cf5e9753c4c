import { afterRead, type ByteSource, type Packing, type UnpackSetup } from '../../model/source.ts'
import { NO_BYTES } from '../filter.ts'
import { bytesSource } from '../memory-sources.ts'
import { findSignature } from '../signatures.ts'
import { PACKINGS } from './index.ts'

/** Unpacks a source if its first bytes are those of a packing, and otherwise steps aside. */
export class UnpackingLayer implements ByteSource {
  packing: Packing | undefined
  readonly #setup: UnpackSetup
  #source: ByteSource
  #start: Buffer | undefined = NO_BYTES
  #closed = false

  constructor(source: ByteSource, setup: UnpackSetup) {
    this.#source = source
    this.#setup = setup
  }

  get packedBytesRead(): number | undefined {
    return this.#source.packedBytesRead
  }

  read(into: Buffer): number | Promise<number> {
    const earlier = this.#start
    if (!earlier) return this.#source.read(into)
    return afterRead(this.#source.read(into), (length) => {
      if (this.#closed) return 0
      const arrived = into.subarray(0, length)
      const start = earlier.length > 0 ? Buffer.concat([earlier, arrived]) : arrived
      const packing = findSignature(start, Object.values(PACKINGS), (each) => each.signatures, length === 0)
      this.#start = packing === undefined ? Buffer.from(start) : undefined
      if (packing === false && start === arrived) return length
      if (packing !== undefined) this.#source = bytesSource(Buffer.from(start), this.#source)
      if (packing) this.#source = packing.unpack(this.#source, this.#setup)
      this.packing = packing || undefined
      return this.read(into)
    })
  }

  close(): void {
    this.#closed = true
    this.#source.close()
  }
}
