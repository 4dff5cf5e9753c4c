/** Sets the kernel up for one kind of input, and runs it. */
import type { Boundary } from '../../model/handover.ts'
import { CELL_SIZE, KEYS_FULL, MOST_CELLS } from '../abi.ts'
import type { Kernel } from '../kernel.ts'
import { RECORD_CELL, type CellMap } from './cell-map.ts'
import { typingOf, type Dialect } from './dialect.ts'
import { KeyTree, type OtherKeys } from './key-tree.ts'
import type { ItemsPath } from './path-lines.ts'

/** The kernel recurses, so deeper records are left to the plain reader. */
const DEEPEST = 256

export interface ScannerSetup {
  readonly kernel: Kernel
  readonly boundary: Boundary
  readonly dialect: Dialect
  readonly cells: CellMap
  readonly otherKeys: OtherKeys
  /** Set if the records are the items of an array in each line. */
  readonly items: ItemsPath | undefined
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
  const { kernel, cells, dialect, otherKeys } = setup
  const scan = createUntypedScan(setup)
  const typing = typingOf(dialect)
  if (typing === 0) return scan
  const spans =
    otherKeys === 'appended'
      ? [[RECORD_CELL + CELL_SIZE, MOST_CELLS * CELL_SIZE + RECORD_CELL]]
      : spansOf(cells.wanted)
  return (at, end) => {
    const rowsEnd = scan(at, end)
    for (const [from, to] of spans) kernel.calls.typeCells(rowsEnd, from, to, typing)
    return rowsEnd
  }
}

/** Neighbouring cells as one pair of offsets. */
function spansOf(cells: ReadonlySet<number>): number[][] {
  return [...cells].flatMap((from) => {
    if (cells.has(from - CELL_SIZE)) return []
    let to = from
    while (cells.has(to)) to += CELL_SIZE
    return [[from, to]]
  })
}

function createUntypedScan(setup: ScannerSetup): Scan {
  const { kernel, boundary, cells } = setup
  const { calls } = kernel
  if (boundary.kind === 'lines') return calls.scanLines
  if (boundary.kind === 'requests') {
    const wantsTime = Number(
      cells.wanted.has(RECORD_CELL + (1 + boundary.columns!.indexOf('time')) * CELL_SIZE),
    )
    return (at, end) => calls.scanRequests(at, end, cells.count, wantsTime)
  }
  if (boundary.kind === 'rows') {
    const delimiter = boundary.delimiter.charCodeAt(0)
    return (at, end) => calls.scanRows(at, end, delimiter, boundary.columns.length, cells.count - 1)
  }

  const inArray = Number(boundary.kind === 'jsonElements')
  const depth = Math.min(DEEPEST, setup.maxDepth - (boundary.kind === 'jsonElements' ? boundary.depth : 0))
  const spansLines = Number(setup.spansLines)
  let keys = listKeys(setup)
  const areRecords = Number(!cells.unnesting)
  return (at) => {
    if (kernel.result(KEYS_FULL) && !setup.keepsKeys) keys = listKeys(setup)
    if (keys.itemList)
      return calls.scanItems(at, keys.itemList, keys.rowCells, keys.lineCells, areRecords, depth)
    return boundary.kind === 'pairs'
      ? calls.scanPairs(at, cells.count)
      : calls.scanJson(at, inArray, spansLines, cells.count, depth)
  }
}

function listKeys({ kernel, boundary, items, cells, otherKeys, keysListed }: ScannerSetup): KeyTree {
  const keys = new KeyTree(kernel, cells, otherKeys)
  if (cells.unnesting) keysListed(keys.listUnnested(cells.unnesting))
  else if (items) keysListed(keys.listItems(items))
  else keysListed(keys.listRecords(boundary.kind === 'jsonElements' ? boundary.suffix : []))
  return keys
}
