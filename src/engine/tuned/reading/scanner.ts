/** Sets the kernel up for one kind of input, and runs it. */
import type { JsonElementsRest, JsonLinesRest, Rest } from '../../formats/handover.ts'
import { CELL_SIZE, KEYS_FULL, NEXT_CELL, NO_CELL, UNLISTED } from '../abi.ts'
import { RECORD_CELL, type CellMap, type Part } from './cell-map.ts'
import type { Kernel } from '../kernel.ts'

/** The kernel recurses, so deeper records are left to the plain reader. */
const DEEPEST = 256

export interface ScannerSetup {
  readonly kernel: Kernel
  readonly rest: Rest
  readonly cells: CellMap
  /** What becomes of a key that `cells` lacks: nothing, a cell at the row's end, or the flag `UNLISTED`. */
  readonly otherKeys: 'ignored' | 'appended' | 'flagged'
  /** Whether a JSON record may hold line ends. */
  readonly spansLines: boolean
  readonly maxDepth: number
  /** The keys' addresses mean other keys from now on. */
  keysForgotten(): void
}

/** Scans a batch of rows from `at`, and gives their end. The byte at `end` must be zero. */
export type Scan = (at: number, end: number) => number

export function createScan(setup: ScannerSetup): Scan {
  const { kernel, rest, cells } = setup
  const { calls } = kernel
  if (rest.kind === 'rows') {
    const delimiter = rest.delimiter.charCodeAt(0)
    const typed = Number(rest.typed)
    return (at, end) => calls.scanRows(at, end, delimiter, rest.columns.length, cells.count - 1, typed)
  }

  const inArray = Number(rest.kind === 'jsonElements')
  const depth = Math.min(DEEPEST, setup.maxDepth - (rest.kind === 'jsonElements' ? rest.depth : 0))
  const spansLines = Number(setup.spansLines)
  listKeys(setup, rest)
  return (at) => {
    if (kernel.result(KEYS_FULL)) {
      listKeys(setup, rest)
      setup.keysForgotten()
    }
    return calls.scanJson(at, inArray, spansLines, cells.count, depth)
  }
}

function listKeys({ kernel, cells, otherKeys }: ScannerSetup, rest: JsonLinesRest | JsonElementsRest): void {
  const { calls } = kernel
  const suffix = rest.kind === 'jsonElements' ? rest.suffix : []
  const record = suffix.reduce((owner, name) => kernel.listKey(owner, name), calls.resetKeys())

  function list(key: number, part: Part): void {
    calls.setCell(key, (part.cell - RECORD_CELL) / CELL_SIZE)
    if (otherKeys === 'flagged' && part.inside.size > 0) calls.setNewKeys(key, NO_CELL, UNLISTED)
    for (const [name, inner] of part.inside) list(kernel.listKey(key, name), inner)
  }
  list(record, cells.record)
  if (otherKeys === 'appended') calls.setNewKeys(record, NEXT_CELL, 0)
}
