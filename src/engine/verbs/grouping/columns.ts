/**
 * What all groups remember for one aggregator, in arrays indexed by a group's number. Ordinary numbers lie in typed
 * arrays. Only a group that meets something else gets an accumulator of its own.
 */
import type { Room } from '../../system/room.ts'
import { withZeros } from './growth.ts'

/** A column's state. Its arrays are cloned as they are, and `values` are packed. */
export interface SavedColumn {
  readonly arrays: readonly (Int32Array | Float64Array)[]
  readonly values?: unknown
}

export interface Column<Value = unknown> {
  /** About what it takes for each group. */
  readonly bytesPerGroup: number
  /** Makes room for this many groups, before any of them is used. It had room for `before`. */
  reserve(groups: number, before: number): void
  /** Takes what the aggregator's `read` gave, and does not throw. */
  add(group: number, value: Value): void
  /** Where order does not matter: adds each row's number to its group, unless that is -1. */
  addAll?(groups: Int32Array, numbers: Float64Array, count: number): void
  /** Only for a column that has taken all its values by `merge`. */
  result(group: number): unknown
  /** Gives the state of the first `groups`, and forgets it. */
  save(groups: number, room: Room): SavedColumn
  /** As if the saved values were added now. `targets` has a group's number here for each there, or -1 to skip it. */
  merge(saved: SavedColumn, targets: Int32Array): void
}

/** Gives the first `length`, and leaves zeros. */
export function takeAll(numbers: Float64Array, length: number, room: Room): Float64Array {
  const taken = room.copy(numbers, length)
  numbers.fill(0, 0, length)
  return taken
}

export class CountColumn implements Column {
  readonly bytesPerGroup = 8
  counts: Float64Array = new Float64Array(0)

  reserve(groups: number, before: number): void {
    this.counts = withZeros(this.counts, before, groups)
  }
  add(group: number): void {
    this.counts[group]++
  }
  addAll(groups: Int32Array, _: Float64Array, count: number): void {
    const { counts } = this
    for (let row = 0; row < count; row++) if (groups[row] >= 0) counts[groups[row]]++
  }
  result(group: number): number {
    return this.counts[group]
  }
  save(groups: number, room: Room): SavedColumn {
    return { arrays: [takeAll(this.counts, groups, room)] }
  }
  merge({ arrays: [counts] }: SavedColumn, targets: Int32Array): void {
    addCounts(this.counts, counts as Float64Array, targets)
  }
}

function addCounts(own: Float64Array, counts: Float64Array, targets: Int32Array): void {
  for (let from = 0; from < targets.length; from++) if (targets[from] >= 0) own[targets[from]] += counts[from]
}
