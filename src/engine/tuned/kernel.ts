/** Loads the WebAssembly kernel, and gives JavaScript its views of the memory that all threads share. */
import { readFileSync } from 'node:fs'
import { builtFile } from '../system/installation.ts'
import { ARENA_SIZE, KEY_NAME, KEY_NAME_LENGTH, RESERVED, SCRATCH_AREA } from './abi.ts'

// Node has this global, but its types come only with the DOM's.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => { buffer: SharedArrayBuffer }
  Instance: new (module: object, imports: object) => { exports: KernelCalls }
}

const PAGE_SIZE = 65_536

/** kernel/index.ts and the files that it names describe these. Booleans pass as 0 and 1. */
export interface KernelCalls {
  start(arena: number): void
  resetKeys(): number
  listKey(owner: number, name: number, length: number): number
  itemsOf(owner: number): number
  setCell(key: number, cell: number): void
  setNewKeys(owner: number, cell: number, flags: number): void
  scanJson(at: number, inArray: number, spansLines: number, cells: number, depth: number): number
  scanItems(
    at: number,
    list: number,
    cells: number,
    lineCells: number,
    areRecords: number,
    depth: number,
  ): number
  scanRows(at: number, end: number, delimiter: number, columns: number, wanted: number): number
  scanLines(at: number, end: number): number
  scanPairs(at: number, cells: number): number
  scanRequests(at: number, end: number, cells: number, wantsTime: number): number
  typeCells(rowsEnd: number, cellsStart: number, cellsEnd: number, typing: number): void
  rowBoundary(from: number, atLeast: number, end: number, delimiter: number): number
  elementBoundary(from: number, atLeast: number, end: number): number
  valueBoundary(from: number, atLeast: number, end: number, starsFrom: number): number
  readNumbers(rowsEnd: number, cell: number): void
  lacks(cell: number, needle: number, length: number, fold: number): number
  clearMemo(): void
  recallRows(rowsEnd: number, cells: number): number
  listTokens(at: number): number
  listPairs(at: number, typing: number): number
  decodeStrings(rowsEnd: number): number
  writeUnescaped(to: number, from: number, end: number): number
  changeCase(to: number, from: number, end: number, firstLetter: number, table: number): number
  writeText(to: number, from: number, end: number, kind: number, delimiter: number): number
  render(row: number, rowsEnd: number, to: number, limit: number, reserve: number, delimiter: number): number
  fillDraft(to: number, from: number, end: number, delimiter: number): number
  beginWords(
    template: number,
    templateEnd: number,
    keys: number,
    keyCount: number,
    values: number,
    valueCount: number,
    free: number,
  ): void
  writeWords(to: number, limit: number, count: number, delimiter: number): number
  copyMembers(to: number, row: number, count: number): number
  copyCells(to: number, row: number, count: number, delimiter: number, columns: number): number
  sortEntries(size: number): number
  beginMerge(runs: number, shared: number): void
  mergeTexts(to: number, limit: number, most: number, takesAny: number): number
  winningRun(): number
  skipEntry(): void
  copyBytes(to: number, from: number, end: number): void
  copyJson(to: number, from: number, end: number, loose: number): number
}

/** What a thread needs in order to have a kernel of its own. It can be posted to one. */
export interface SharedKernel {
  readonly module: object
  readonly memory: { readonly buffer: SharedArrayBuffer }
  /** The first address after the threads' arenas. */
  readonly free: number
}

let compiled: object | undefined

/** Pages that are never touched cost no memory, so the layout can be generous. */
export function createSharedKernel(threads: number, extraBytes: number): SharedKernel {
  const free = RESERVED + threads * ARENA_SIZE
  const pages = Math.ceil((free + extraBytes) / PAGE_SIZE)
  return {
    module: (compiled ??= new WebAssembly.Module(readFileSync(builtFile('kernel.wasm')))),
    memory: new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true }),
    free,
  }
}

/** Node's own decoders and encoder, without the checks of `toString` and `write`. */
export type Bytes = Buffer &
  Record<'latin1Slice' | 'utf8Slice' | 'ucs2Slice', (start: number, end: number) => string> & {
    ucs2Write(text: string, at: number): number
  }

export class Kernel {
  readonly calls: KernelCalls
  readonly arena: number
  readonly bytes: Bytes
  /** Indexed by a quarter of the address. */
  readonly words: Int32Array

  constructor({ module, memory }: SharedKernel, thread: number) {
    this.calls = new WebAssembly.Instance(module, { env: { memory } }).exports
    this.arena = RESERVED + thread * ARENA_SIZE
    this.bytes = Buffer.from(memory.buffer) as Bytes
    this.words = new Int32Array(memory.buffer)
    this.calls.start(this.arena)
  }

  /** What the last call left at this offset of the arena. */
  result(offset: number): number {
    return this.words[(this.arena + offset) >> 2]
  }

  nameOf(key: number): string {
    const name = this.words[(key + KEY_NAME) >> 2]
    return this.bytes.utf8Slice(name, name + this.words[(key + KEY_NAME_LENGTH) >> 2])
  }

  /** Gives 0 if the table of keys is full. */
  listKey(owner: number, name: string): number {
    const scratch = this.arena + SCRATCH_AREA
    return this.calls.listKey(owner, scratch, this.bytes.write(name, scratch))
  }
}
