/**
 * `distinct` as one table of all pairs of a group and a value. Where they are only counted, small integers go into sets
 * instead: two for each group, since a number differs from the text of its digits.
 */
import type { Room } from '../../system/room.ts'
import { smallNumberIn } from '../../values/decimal.ts'
import type { Column, SavedColumn } from './columns.ts'
import { withRoom } from './growth.ts'
import { IntegerLog, IntegerSets } from './integer-sets.ts'
import { KeyTable, type Originals } from './key-table.ts'
import { LookupTrial } from './lookup-trial.ts'

let scratch = new Int32Array(0)

export class DistinctColumn implements Column {
  readonly bytesPerGroup = 48
  readonly #isOnlyCounted: boolean
  readonly #pairs: KeyTable
  readonly #lookups = new LookupTrial()
  readonly #log = new IntegerLog()
  /** Without them, merged integers are logged again. */
  readonly #sets: IntegerSets | undefined
  #groups = 0
  #added = 0
  #lists: unknown[][] | undefined
  #counts: Int32Array | undefined

  /** If it `isOnlyCounted`, a result has nothing of a list but its `length`. */
  constructor(isOnlyCounted: boolean, isFinal: boolean) {
    this.#sets = isFinal ? new IntegerSets() : undefined
    this.#isOnlyCounted = isOnlyCounted
    this.#pairs = new KeyTable(!isOnlyCounted)
  }

  reserve(groups: number): void {
    this.#groups = groups
  }
  add(group: number, value: unknown): void {
    const integer = this.#isOnlyCounted ? integerIn(value) : undefined
    if (integer !== undefined) return this.#log.add(2 * group + Number(typeof value === 'string'), integer)
    const pairs = this.#pairs
    this.#added++
    pairs.begin()
    pairs.integer(group)
    pairs.value(value, 1)
    if (this.#lookups.pays) pairs.finish()
    else pairs.append()
  }
  result(group: number): { readonly length: number } {
    if (!this.#isOnlyCounted) return (this.#lists ??= this.#listValues())[group] ?? []
    const others = (this.#counts ??= this.#countValues())[group] ?? 0
    return { length: others + this.#sets!.countOf(2 * group) + this.#sets!.countOf(2 * group + 1) }
  }
  save(_groups: number, room: Room): SavedColumn {
    const pairs = this.#pairs
    const values = [...pairs.originals]
    const { words, starts } = pairs.copyWithoutHashes(room)
    this.#lookups.judge(pairs.size, this.#added)
    this.#added = 0
    pairs.clear()
    return { arrays: [words, starts, this.#log.save(room)], values }
  }
  merge({ arrays, values }: SavedColumn, targets: Int32Array): void {
    const [words, starts, integers] = arrays as Int32Array[]
    const pairs = this.#pairs
    const known = pairs.size
    pairs.takeOriginals(values as Originals, pairs.takeRenumbered({ words, starts }, targets), known)
    const taken = renumbered(integers, targets)
    if (this.#sets) this.#sets.addAll(taken, 2 * this.#groups)
    else for (let at = 0; at < taken.length; at += 2) this.#log.add(taken[at], taken[at + 1])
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

function integerIn(value: unknown): number | undefined {
  if (typeof value === 'string') return smallNumberIn(value)
  const number = typeof value === 'bigint' ? Number(value) : value
  return typeof number === 'number' && (number | 0) === number ? number | 0 : undefined
}

/** A copy of logged pairs for the groups' targets, without those that have none. */
function renumbered(pairs: Int32Array, targets: Int32Array): Int32Array {
  const result = (scratch = withRoom(scratch, pairs.length))
  let length = 0
  for (let at = 0; at < pairs.length; at += 2) {
    const target = targets[pairs[at] >> 1]
    if (target < 0) continue
    result[length++] = 2 * target + (pairs[at] & 1)
    result[length++] = pairs[at + 1]
  }
  return result.subarray(0, length)
}
