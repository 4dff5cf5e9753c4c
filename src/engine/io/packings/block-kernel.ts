/** What pxi's own WebAssembly does to a whole block of bytes. */
import { type Instance, instantiateBuilt } from '../../system/wasm.ts'

const SLACK = 32

interface Calls {
  unpackSnappy(from: number, fromEnd: number, start: number, end: number): number
  packSnappy(start: number, end: number, to: number): number
  xxh64(at: number, length: number): number
}

/** Its memory grows to fit the largest block, and goes with it. */
export class BlockKernel {
  readonly #wasm: Instance<Calls> = instantiateBuilt('blocks.wasm', {})

  /** Gives nothing for damage. */
  unpackSnappy(packed: Uint8Array, size: number): Buffer | undefined {
    const [start, end] = this.#load(packed, size)
    const to = end + SLACK
    if (!this.#wasm.calls.unpackSnappy(start, end, to, to + size)) return undefined
    const unpacked = Buffer.allocUnsafeSlow(size)
    unpacked.set(this.#wasm.bytes.subarray(to, to + size))
    return unpacked
  }

  /** The result lasts until the next call. */
  packSnappy(bytes: Uint8Array): Buffer {
    const [start, end] = this.#load(bytes, bytes.length + Math.ceil(bytes.length / 6) + SLACK)
    return this.#wasm.bytes.subarray(end + SLACK, this.#wasm.calls.packSnappy(start, end, end + SLACK))
  }

  zstdChecksum(bytes: Uint8Array): number {
    return this.#wasm.calls.xxh64(this.#load(bytes, 0)[0], bytes.length)
  }

  #load(bytes: Uint8Array, room: number): [start: number, end: number] {
    const start = this.#wasm.firstFree
    this.#wasm.reach(start + bytes.length + room + 2 * SLACK)
    this.#wasm.bytes.set(bytes, start)
    return [start, start + bytes.length]
  }
}
