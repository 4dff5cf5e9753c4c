import { LARGEST_BLOCK } from './abi.ts'

/** Holds the record that a read has cut, so that it can begin the next block. */
export class UnfinishedRecord {
  length = 0
  readonly #held = Buffer.allocUnsafeSlow(LARGEST_BLOCK)

  hold(bytes: Buffer): void {
    this.length = bytes.copy(this.#held)
  }

  /** Puts what is held in front of `read`, which lies in `memory` with room for that, and gives the two as one. */
  prependTo(read: Buffer, memory: Buffer): Buffer {
    const start = read.byteOffset - this.length
    this.release().copy(memory, start)
    return memory.subarray(start, read.byteOffset + read.length)
  }

  release(): Buffer {
    const held = this.#held.subarray(0, this.length)
    this.length = 0
    return held
  }
}
