/** Groups in memory: their keys, and a column for each measure. */
import { Room } from '../../system/room.ts'
import { pack, unpack, type Shelf } from '../../values/pack.ts'
import type { Column, SavedColumn } from './columns.ts'
import { KeyTable, type Originals, type SavedKeys } from './key-table.ts'

/** Groups as plain data, for another thread or a temporary file. */
export interface SavedGroups {
  /** For each group: its number in the table that will take it in, or -1 if that is not known. */
  readonly targets: Int32Array
  /** Of the groups without a target, in order. */
  readonly keys: SavedKeys
  readonly receipts?: Receipts
  readonly arrays: readonly SavedColumn['arrays'][]
  /** The originals of `keys`, and then each column's values. */
  readonly packed: string
}

/** Where a table notes the number that it gives each key, plus one: in `numbers`, at the key's item of `places`. */
interface Receipts {
  readonly numbers: Int32Array
  readonly places: Int32Array
}

export type CreateColumn = (isFinal: boolean) => Column

/** Makes the columns forget the groups. Without a shelf it throws `CannotPack` for some values. */
export function saveColumns(
  columns: readonly Column[],
  groups: number,
  originals: Originals,
  room: Room,
  shelf: Shelf | undefined,
): Pick<SavedGroups, 'arrays' | 'packed'> {
  const saved = columns.map((column) => column.save(groups, room))
  const packed = pack([originals, ...saved.map(({ values }) => values ?? null)], shelf)
  return { arrays: saved.map(({ arrays }) => arrays), packed }
}

export class GroupTable {
  readonly keys = new KeyTable()
  readonly columns: readonly Column[]
  #reserved = 0

  /** Unless it `isFinal`, it will be saved, and asked for no results. */
  constructor(columns: readonly CreateColumn[], isFinal: boolean) {
    this.columns = columns.map((create) => create(isFinal))
  }

  get bytes(): number {
    const perGroup = this.columns.reduce((sum, { bytesPerGroup }) => sum + bytesPerGroup, 0)
    return this.keys.bytes + this.keys.size * perGroup + 200 * this.keys.originals.size
  }

  /** Gives all groups, and forgets them. */
  save(shelf: Shelf): SavedGroups {
    const { keys } = this
    const room = new Room()
    const saved = {
      targets: new Int32Array(keys.size).fill(-1),
      keys: keys.copy(room),
      ...saveColumns(this.columns, keys.size, [...keys.originals], room, shelf),
    }
    keys.clear()
    return saved
  }

  /** Takes in saved groups. With `overflow` it takes no new ones, which go to that table instead. */
  merge(saved: SavedGroups, shelf: Shelf, overflow?: GroupTable): void {
    const [originals, ...values] = unpack(saved.packed, shelf) as [Originals, ...unknown[]]
    const columns = saved.arrays.map((arrays, index) => ({ arrays, values: values[index] }))
    const numbers = this.#takeKeys(saved.keys, originals, !overflow)
    if (saved.receipts) sign(saved.receipts, numbers)
    if (overflow) {
      const wanted = numbers.map((number) => (number < 0 ? 0 : -1))
      const others = overflow.#takeKeys(saved.keys, originals, true, wanted)
      overflow.#takeColumns(
        columns,
        completed(saved.targets, others, new Int32Array(saved.targets.length).fill(-1)),
      )
    }
    this.#takeColumns(columns, completed(saved.targets, numbers))
  }

  #takeKeys(
    keys: SavedKeys,
    originals: Originals,
    adds: boolean,
    wanted?: Int32Array<ArrayBuffer>,
  ): Int32Array {
    const known = this.keys.size
    const numbers = this.keys.take(keys, adds, wanted)
    this.keys.takeOriginals(originals, numbers, known)
    return numbers
  }

  #takeColumns(saved: readonly SavedColumn[], targets: Int32Array): void {
    this.columns.forEach((column, index) => {
      column.reserve(this.keys.size, this.#reserved)
      column.merge(saved[index], targets)
    })
    this.#reserved = this.keys.size
  }
}

function sign({ numbers: receipts, places }: Receipts, numbers: Int32Array): void {
  for (let key = 0; key < numbers.length; key++) receipts[places[key]] = numbers[key] + 1
}

/** Puts the keys' `numbers` into `result`, at the places where `targets` has none. */
export function completed(targets: Int32Array, numbers: Int32Array, result = targets): Int32Array {
  if (numbers.length === targets.length) return numbers
  for (let group = 0, key = 0; key < numbers.length; group++)
    if (targets[group] < 0) result[group] = numbers[key++]
  return result
}
