/** Groups in memory: their keys, and a column for each measure. */
import { pack, unpack, type Shelf } from '../../values/pack.ts'
import type { Column, SavedColumn } from './columns.ts'
import { KeyTable, type SavedKeys } from './key-table.ts'

/** A table as plain data, for another thread or a temporary file. */
export interface SavedTable {
  readonly keys: SavedKeys
  readonly arrays: readonly SavedColumn['arrays'][]
  /** The keys' originals, and then each column's values. */
  readonly packed: string
}

export type CreateColumn = (isFinal: boolean) => Column

export class GroupTable {
  readonly keys = new KeyTable()
  readonly columns: readonly Column[]
  /** How many have been added since it was last saved. */
  records = 0
  readonly #bytesPerGroup: number
  #room = 0

  /** Unless it `isFinal`, it will be saved, and asked for no results. */
  constructor(columns: readonly CreateColumn[], isFinal: boolean) {
    this.columns = columns.map((create) => create(isFinal))
    this.#bytesPerGroup = this.columns.reduce((sum, { bytesPerGroup }) => sum + bytesPerGroup, 0)
  }

  get bytes(): number {
    return this.keys.bytes + this.keys.size * this.#bytesPerGroup + 200 * this.keys.originals.size
  }

  /** The number of the group whose key has been written to `keys`. */
  open(): number {
    const group = this.keys.finish()
    this.records++
    if (group >= this.#room) this.#reserve()
    return group
  }

  /** Gives all groups, and forgets them. Without a shelf it throws `CannotPack` for some values. */
  save(shelf?: Shelf): SavedTable {
    this.records = 0
    const { size, originals } = this.keys
    const columns = this.columns.map((column) => column.save(size))
    const packed = pack([[...originals], ...columns.map(({ values }) => values ?? null)], shelf)
    return { keys: this.keys.save(), arrays: columns.map(({ arrays }) => arrays), packed }
  }

  /** Takes in saved groups. With `overflow` it takes no new ones, which go to that table instead. */
  merge(saved: SavedTable, shelf?: Shelf, overflow?: GroupTable): void {
    const [originals, ...values] = unpack(saved.packed, shelf) as [[number, unknown[]][], ...unknown[]]
    const columns = saved.arrays.map((arrays, index) => ({ arrays, values: values[index] }))
    const targets = this.#take(saved.keys, originals, columns, overflow ? 'none' : 'all')
    if (overflow) overflow.#take(saved.keys, originals, columns, targets)
  }

  /** `adds` says which new groups it takes: all, none, or those that another table's targets lack. */
  #take(
    keys: SavedKeys,
    originals: readonly [number, unknown[]][],
    columns: readonly SavedColumn[],
    adds: 'all' | 'none' | Int32Array,
  ): Int32Array {
    const known = this.keys.size
    const elsewhere = typeof adds === 'string' ? undefined : adds
    const targets = new Int32Array(keys.hashes.length)
    for (let key = 0; key < targets.length; key++)
      targets[key] = elsewhere && elsewhere[key] >= 0 ? -1 : this.keys.take(keys, key, adds !== 'none')
    for (const [key, values] of originals)
      if (targets[key] >= known) this.keys.originals.set(targets[key], values)
    if (this.keys.size > this.#room) this.#reserve()
    this.columns.forEach((column, index) => column.merge(columns[index], targets))
    return targets
  }

  #reserve(): void {
    this.#room = this.keys.size + 1024
    for (const column of this.columns) column.reserve(this.#room)
  }
}
