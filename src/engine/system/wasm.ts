/** Instances of the build's WebAssembly that have a memory of their own. */
import { readFileSync } from 'node:fs'
import { IoError } from './errors.ts'
import { builtFile } from './installation.ts'

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object
  Instance: new (module: object, imports: object) => { exports: Exports }
}

interface Exports {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): void }
  firstFree(): number
}

export interface Instance<Calls> {
  readonly calls: Calls
  readonly firstFree: number
  /** These two are replaced when the memory grows. */
  bytes: Buffer
  words: Int32Array
  /** Grows the memory, if need be, to hold this address. */
  reach(end: number): void
}

const PAGE_SIZE = 65_536
/** Higher addresses would come back from a call as negative numbers. */
const MOST_MEMORY = 2 ** 31

const compiled = new Map<string, object>()

export function instantiateBuilt<Calls>(file: string, imports: object): Instance<Calls> {
  let exports: Exports
  try {
    if (!compiled.has(file)) compiled.set(file, new WebAssembly.Module(readFileSync(builtFile(file))))
    exports = new WebAssembly.Instance(compiled.get(file)!, imports).exports
  } catch (cause) {
    throw new IoError('this needs WebAssembly, which --jitless or a limit such as ulimit -v forbids', {
      cause,
    })
  }
  const { memory } = exports
  const views = (): Pick<Instance<Calls>, 'bytes' | 'words'> => ({
    bytes: Buffer.from(memory.buffer),
    words: new Int32Array(memory.buffer),
  })
  return {
    calls: exports as Calls,
    firstFree: exports.firstFree(),
    ...views(),
    reach(end) {
      if (end <= this.bytes.length) return
      if (end > MOST_MEMORY) throw new RangeError('a block of over 2 GB cannot be held')
      // Pages that are never touched cost nothing, while each growth does.
      memory.grow(Math.ceil((Math.min(2 * end, MOST_MEMORY) - this.bytes.length) / PAGE_SIZE))
      Object.assign(this, views())
    },
  }
}
