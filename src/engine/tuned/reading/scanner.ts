/** Sets the kernel up for one kind of input, and runs it. */
import type { JsonElementsBoundary, JsonLinesBoundary, Boundary } from '../../model/handover.ts'
import { CELL_SIZE, KEYS_FULL, NEXT_CELL, NO_CELL, UNLISTED } from '../abi.ts'
import type { Kernel } from '../kernel.ts'
import { RECORD_CELL, type CellMap, type Part } from './cell-map.ts'

/** The kernel recurses, so deeper records are left to the plain reader. */
const DEEPEST = 256

export interface ScannerSetup {
  readonly kernel: Kernel
  readonly boundary: Boundary
  readonly cells: CellMap
  /** What becomes of a key that `cells` lacks: nothing, a cell at the row's end, or the flag `UNLISTED`. */
  readonly otherKeys: 'ignored' | 'appended' | 'flagged'
  /** Whether a JSON record may hold line ends. */
  readonly spansLines: boolean
  readonly maxDepth: number
  /** Whether a full table of keys ends the scanning. Otherwise the table is made anew. */
  readonly keepsKeys: boolean
  /** The table is new, so addresses mean other keys from now on. `record` is the owner of a record's keys. */
  keysListed(record: number): void
}

/** Scans a batch of rows from `at`, and gives their end. The byte at `end` must be zero. */
export type Scan = (at: number, end: number) => number

export function createScan(setup: ScannerSetup): Scan {
  const { kernel, boundary, cells } = setup
  const { calls } = kernel
  if (boundary.kind === 'rows') {
    const delimiter = boundary.delimiter.charCodeAt(0)
    const typed = Number(boundary.typed)
    return (at, end) => calls.scanRows(at, end, delimiter, boundary.columns.length, cells.count - 1, typed)
  }

  const inArray = Number(boundary.kind === 'jsonElements')
  const depth = Math.min(DEEPEST, setup.maxDepth - (boundary.kind === 'jsonElements' ? boundary.depth : 0))
  const spansLines = Number(setup.spansLines)
  listKeys(setup, boundary)
  return (at) => {
    if (kernel.result(KEYS_FULL) && !setup.keepsKeys) listKeys(setup, boundary)
    return calls.scanJson(at, inArray, spansLines, cells.count, depth)
  }
}

function listKeys(
  { kernel, cells, otherKeys, keysListed }: ScannerSetup,
  boundary: JsonLinesBoundary | JsonElementsBoundary,
): void {
  const { calls } = kernel
  const suffix = boundary.kind === 'jsonElements' ? boundary.suffix : []
  const record = suffix.reduce((owner, name) => kernel.listKey(owner, name), calls.resetKeys())

  function list(key: number, part: Part): void {
    calls.setCell(key, (part.cell - RECORD_CELL) / CELL_SIZE)
    if (otherKeys === 'flagged' && part.inside.size > 0) calls.setNewKeys(key, NO_CELL, UNLISTED)
    for (const [name, inner] of part.inside) list(kernel.listKey(key, name), inner)
  }
  list(record, cells.record)
  if (otherKeys === 'appended') calls.setNewKeys(record, NEXT_CELL, 0)
  keysListed(record)
}
