import { LF } from '../system/ascii.ts'
import { HEADROOM } from './blocks.ts'

/**
 * Holds a block's unfinished last line for the next block, so that blocks mostly begin and end with a record. That
 * is for speed alone: on ordinary input the plain reader then never runs, and V8 spends no time compiling it.
 */
export class Carry {
  length = 0
  readonly #held = Buffer.allocUnsafeSlow(HEADROOM)

  /** Puts what is held in front of `read`, which lies in a slot of `memory`. With `cuts`, it holds the last line back. */
  join(memory: Buffer, read: Buffer, cuts: boolean): Buffer {
    const start = read.byteOffset - this.length
    this.#held.copy(memory, start, 0, this.length)
    const lineEnd = cuts ? read.lastIndexOf(LF) + 1 : 0
    this.length = lineEnd > 0 && read.length - lineEnd <= HEADROOM ? read.copy(this.#held, 0, lineEnd) : 0
    return memory.subarray(start, read.byteOffset + read.length - this.length)
  }

  release(): Buffer {
    const held = this.#held.subarray(0, this.length)
    this.length = 0
    return held
  }
}
