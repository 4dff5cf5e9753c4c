/** Finds the candidates that are not among the first N of their group. It takes no time for groups that have none. */
import { withRoom } from '../grouping/growth.ts'
import { FETCHED_TOGETHER } from '../grouping/key-table.ts'
import type { BarRaiser } from './bars.ts'
import type { Candidates } from './candidates.ts'
import { keyLengthAt, selectAt } from './entries.ts'
import { HEADER_SIZE } from './entry-layout.ts'

/** Of this group, all are kept. */
export const UNCUT_GROUP = 0

/** By group: first how many candidates it has, and then the complement of the place for its next. Left with zeros. */
let places = new Int32Array(0)
const FETCHED = new Int32Array(1)

/** Marks them. In each group that has N, the key of the last one that stays is the new bar. */
export function markLosers(
  candidates: Candidates,
  count: number,
  groupCount: number,
  bars?: BarRaiser,
): void {
  const { bytes, size } = candidates
  places = withRoom(places, groupCount)
  const { entries, fullGroups, ends } = ofFullGroups(candidates, count)
  for (let at = 0, from = 0, fetched = 0; at < ends.length; from = ends[at++]) {
    if (ends[at] > fetched)
      fetchKeys(bytes.view, entries, from, (fetched = Math.min(from + FETCHED_TOGETHER, size)))
    selectAt(bytes, entries, from, ends[at], from + count - 1)
    for (let rank = from + count; rank < ends[at]; rank++) candidates.mark(entries[rank], true)
    const last = entries[from + count - 1]
    bars?.set(fullGroups[at], bytes, last + HEADER_SIZE, last + HEADER_SIZE + keyLengthAt(bytes.view, last))
  }
}

/** A group's entries lie far apart. In a loop that decides nothing, the processor waits for many at once. */
function fetchKeys(view: DataView, entries: Int32Array, from: number, to: number): void {
  let fetched = 0
  for (let at = from; at < to; at++)
    fetched ^= view.getInt8(entries[at]) ^ view.getInt8(entries[at] + HEADER_SIZE)
  // Or V8 would drop the loop.
  FETCHED[0] = fetched
}

/** The entries of the groups that have at least `count`, group after group, and where each group ends. */
function ofFullGroups(
  { groups, starts, size }: Candidates,
  count: number,
): { entries: Int32Array; fullGroups: number[]; ends: number[] } {
  const entries = new Int32Array(size)
  const [fullGroups, ends]: number[][] = [[], []]
  for (let at = 0; at < size; at++) places[groups[at]]++
  places[UNCUT_GROUP] = 0
  for (let at = 0, end = 0; at < size; at++) {
    const group = groups[at]
    const members = places[group]
    if (members >= count) {
      places[group] = ~end
      fullGroups.push(group)
      ends.push((end += members))
    }
    if (places[group] < 0) entries[~places[group]--] = starts[at]
    else places[group] = 0
  }
  for (const group of fullGroups) places[group] = 0
  return { entries, fullGroups, ends }
}
