/** Which cell of a row holds which part of the record. Cells are named by their offset in the row. */
import type { Boundary } from '../../model/handover.ts'
import { spreadsItem, type FieldPath, type Unnesting } from '../../model/traits.ts'
import { CELL_SIZE, ROW_CELLS } from '../abi.ts'

export const RECORD_CELL = ROW_CELLS

export interface Part {
  readonly cell: number
  readonly inside: Map<string, Part>
}

export class CellMap {
  readonly record: Part
  /** How many cells a row needs. Delimited rows end with the last column that has been asked for. */
  count = 1
  /** Whether some of them are filled by no scanner. */
  hasSpares: boolean
  /** The cells that have been asked for. */
  readonly wanted: Set<number>
  /** Delimited rows and requests have their columns and nothing else. */
  readonly isFixed: boolean
  /** Whether such a row is an array. */
  readonly isArray: boolean
  /** A line of text has no parts. */
  readonly isWhole: boolean

  /** Set if the records are the results of a stage whose work the scanner does. */
  readonly unnesting: Unnesting | undefined
  /** Where those are put together: the cell that has the whole line. */
  readonly lineCell: number

  /** With `known`, it is a copy of another thread's map. */
  constructor(
    boundary: Boundary,
    unnesting: Unnesting | undefined,
    known?: Pick<CellMap, 'record' | 'count' | 'wanted' | 'hasSpares'>,
  ) {
    const linesApart = Number(unnesting !== undefined && spreadsItem(unnesting))
    this.unnesting = unnesting
    this.lineCell = RECORD_CELL + linesApart * CELL_SIZE
    const columns = 'columns' in boundary ? boundary.columns : undefined
    this.isFixed = columns !== undefined
    this.isArray = boundary.kind === 'rows' && Boolean(boundary.asArrays)
    this.isWhole = boundary.kind === 'lines'
    this.record = known?.record ?? { cell: RECORD_CELL, inside: new Map() }
    if (!known) for (const column of columns ?? []) this.#add(this.record, column)
    this.count = known?.count ?? 1 + linesApart
    this.hasSpares = known?.hasSpares ?? false
    this.wanted = known?.wanted ?? new Set()
  }

  /** The part at `path`, which the scanner will look for from now on. Undefined if no record can have it. */
  partAt(path: FieldPath): Part | undefined {
    let part = this.record
    for (const key of path) {
      const known = part.inside.get(key)
      if (!known && (this.isFixed || !key.isWellFormed())) return undefined
      part = known ?? this.#add(part, key)
      this.wanted.add(part.cell)
      this.count = Math.max(this.count, (part.cell - RECORD_CELL) / CELL_SIZE + 1)
    }
    return part
  }

  /** The part at `path`, if the scanner looks for it. */
  known(path: FieldPath): Part | undefined {
    return path.reduce<Part | undefined>((part, key) => part?.inside.get(key), this.record)
  }

  /** Gives a key of the record a new cell, which no scanner fills. A known key keeps its place in the order. */
  renew(key: string): number {
    this.hasSpares = true
    return this.#add(this.record, key).cell
  }

  /** A cell for no key. Of a delimited row, no later column may then be asked for. */
  spare(): number {
    this.hasSpares = true
    return this.#nextCell()
  }

  #nextCell(): number {
    return RECORD_CELL + this.count++ * CELL_SIZE
  }

  #add(outer: Part, key: string): Part {
    const part = { cell: this.#nextCell(), inside: new Map() }
    outer.inside.set(key, part)
    return part
  }
}
