/** `distinct` as one table of all pairs of a group and a value. */
import type { Room } from '../../system/room.ts'
import type { Column, SavedColumn } from './columns.ts'
import { withRoom } from './growth.ts'
import { KeyTable, type Originals } from './key-table.ts'
import { LookupTrial } from './lookup-trial.ts'

export class DistinctColumn implements Column {
  readonly bytesPerGroup = 48
  readonly #isOnlyCounted: boolean
  readonly #pairs: KeyTable
  readonly #lookups = new LookupTrial()
  #added = 0
  #lists: unknown[][] | undefined
  #counts: Int32Array | undefined

  /** If it `isOnlyCounted`, a result has nothing of a list but its `length`. */
  constructor(isOnlyCounted: boolean) {
    this.#isOnlyCounted = isOnlyCounted
    this.#pairs = new KeyTable(!isOnlyCounted)
  }

  reserve(): void {}
  add(group: number, value: unknown): void {
    const pairs = this.#pairs
    this.#added++
    pairs.begin()
    pairs.integer(group)
    pairs.value(value, 1)
    if (this.#lookups.pays) pairs.finish()
    else pairs.append()
  }
  result(group: number): { readonly length: number } {
    if (this.#isOnlyCounted) return { length: (this.#counts ??= this.#countValues())[group] ?? 0 }
    return (this.#lists ??= this.#listValues())[group] ?? []
  }
  save(_groups: number, room: Room): SavedColumn {
    const pairs = this.#pairs
    const values = [...pairs.originals]
    const { words, starts } = pairs.copyWithoutHashes(room)
    this.#lookups.judge(pairs.size, this.#added)
    this.#added = 0
    pairs.clear()
    return { arrays: [words, starts], values }
  }
  merge({ arrays, values }: SavedColumn, targets: Int32Array): void {
    const [words, starts] = arrays as Int32Array[]
    const pairs = this.#pairs
    const known = pairs.size
    pairs.takeOriginals(values as Originals, pairs.takeRenumbered({ words, starts }, targets), known)
  }

  #countValues(): Int32Array {
    const pairs = this.#pairs
    let counts = new Int32Array(0)
    for (let pair = 0; pair < pairs.size; pair++) {
      const group = pairs.firstInteger(pair)
      counts = withRoom(counts, group + 1)
      counts[group]++
    }
    return counts
  }

  #listValues(): unknown[][] {
    const pairs = this.#pairs
    const lists: unknown[][] = []
    for (let pair = 0; pair < pairs.size; pair++) {
      const group = pairs.firstInteger(pair)
      while (lists.length <= group) lists.push([])
      lists[group].push(pairs.valuesOf(pair)[1])
    }
    return lists
  }
}
