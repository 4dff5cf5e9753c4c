/** Loads the WebAssembly that writes cells, and hands out its memory. `kernel/index.ts` describes the calls. */
import { type Instance, instantiateBuilt } from '../../system/wasm.ts'
import { writeUtf8 } from '../../values/scalar-bytes.ts'

/** The kernel copies by blocks, and so may overrun by this much. */
const SLACK = 64

interface Calls {
  beginColumn(prefix: number, length: number, delimiter: number): void
  decimalCells(bounds: number, values: number, count: number, isWide: boolean, scale: number): void
  doubleCells(bounds: number, values: number, count: number): void
  momentCells(
    bounds: number,
    values: number,
    count: number,
    isWide: boolean,
    perSecond: number,
    isUtc: boolean,
  ): void
  textCells(bounds: number, base: number, starts: number, ends: number, count: number): void
  pickCells(picks: number, bounds: number, definitions: number, indexes: number, count: number): number
  joinRows(at: number, picks: number, columns: number, count: number): number
}

export interface CellKernel extends Instance<Calls> {
  allocate(size: number): number
}

/** Throws where WebAssembly cannot be had. `textOf` spells the numbers that the kernel cannot. */
export function createCellKernel(textOf: (value: number) => string): CellKernel {
  const spell = (at: number, value: number): number => writeUtf8(wasm.bytes, at, textOf(value))
  const wasm: Instance<Calls> = instantiateBuilt('parquet.wasm', { numbers: { spell } })
  let free = wasm.firstFree
  return Object.assign(wasm, {
    allocate(size: number) {
      const address = 16 * Math.ceil(free / 16)
      wasm.reach(address + size + SLACK)
      free = address + size + SLACK
      return address
    },
  })
}

/** Memory for one purpose. It doubles when it is too small, so what is left behind never exceeds what is in use. */
export class Region {
  address = 0
  readonly #kernel: CellKernel
  #size = -1

  constructor(kernel: CellKernel) {
    this.#kernel = kernel
  }

  /** What it held may be lost. */
  reserve(size: number): number {
    if (size > this.#size) {
      this.address = this.#kernel.allocate(2 * size)
      this.#size = 2 * size
    }
    return this.address
  }

  load({ buffer, byteOffset, byteLength }: ArrayBufferView): number {
    this.reserve(byteLength)
    this.#kernel.bytes.set(new Uint8Array(buffer, byteOffset, byteLength), this.address)
    return this.address
  }
}
