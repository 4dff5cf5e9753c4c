/**
 * Gathers a batch of rows a column at a time, for measures such as sums, to which the order of values is nothing. The
 * first row of each key, and any row without a plain number, goes the ordinary way.
 */
import type { BatchRows } from '../../model/gathering.ts'
import type { UserFunction } from '../../model/scope.ts'
import type { RecentGroups } from './recent-groups.ts'

const NO_NUMBERS = new Float64Array(0)

export function batchGatherer(
  recent: RecentGroups,
  measures: readonly { readonly argument: UserFunction; readonly countsAll?: boolean }[],
  rows: BatchRows,
  gather: (row: number) => void,
): ((count: number) => void) | undefined {
  if (!recent.columns.every((column) => column.addAll)) return undefined
  const sources = measures.map(({ argument, countsAll }) =>
    countsAll ? () => NO_NUMBERS : rows.numbersFor(argument.traits),
  )
  if (sources.includes(undefined)) return undefined
  /** For each row its group, or -1 if it goes the ordinary way. */
  let groups = new Int32Array(0)
  /** By a slot plus one: its group plus one, or 0. Groups last only for the batch. */
  let known = new Int32Array(0)

  function gatherFirst(row: number): number {
    gather(row)
    const key = rows.recall(row)
    return key < 0 ? 0 : recent.open(key) + 1
  }

  return (count) => {
    const { slots, size = 0 } = rows.slots() ?? {}
    if (!slots) {
      for (let row = 0; row < count; row++) gather(row)
      return
    }
    groups = groups.length < count ? new Int32Array(count) : groups.fill(0)
    known = known.length <= size ? new Int32Array(size + 1) : known.fill(0)
    const numbers = sources.map((source) => source!(groups))
    recent.records += findGroups(slots, known, groups, count, gather, gatherFirst)
    recent.columns.forEach((column, at) => column.addAll!(groups, numbers[at], count))
  }
}

/** Gives how many rows are left to be added. */
function findGroups(
  slots: Int32Array,
  known: Int32Array,
  groups: Int32Array,
  count: number,
  gather: (row: number) => void,
  gatherFirst: (row: number) => number,
): number {
  let left = 0
  for (let row = 0; row < count; row++) {
    const slot = slots[row] + 1
    if (groups[row] < 0) gather(row)
    else if ((groups[row] = known[slot] - 1) >= 0) left++
    else known[slot] = gatherFirst(row)
  }
  return left
}
