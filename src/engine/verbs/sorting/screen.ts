/** Tells from a row's key and group alone whether its record can be among the first of a sort. */
import type { RowAccess } from '../../model/gathering.ts'
import type { UserFunction } from '../../model/scope.ts'
import { compareKeys, sortKeyOf, type Direction, type SortKey } from '../../values/order.ts'
import { UNCUT_GROUP } from './cut.ts'
import type { Leaders, Top } from './leaders.ts'

/** After so many rows in a row have beaten their bars, so many are not tested against them. */
const STREAK = 256
const REST = 4096

/**
 * Where each record beats those before it, as the latest of a log do, bars turn none away. A batch is then read
 * backwards instead, so that its last rows turn the others away.
 */
export function screenFor(
  leaders: Leaders,
  { keyFunction, direction }: { readonly keyFunction: UserFunction; readonly direction: Direction },
  { count, group }: Top,
  rows: RowAccess,
): (row: number) => boolean {
  const keyAt = sortKeyIn(rows, keyFunction)
  const groupAt = group && groupIn(rows, group, leaders)
  let inARow = 0
  /** For the rest of the batch, the next row's last. */
  let verdicts: boolean[] = []
  return (row) => {
    if (leaders.isOverrun && verdicts.length === 0) return true
    if (inARow >= STREAK && verdicts.length === 0) {
      const batch = rows.from?.(row)
      verdicts = batch ? backwards(batch, count, direction, keyAt, groupAt) : [true]
      inARow = inARow + verdicts.length < STREAK + REST ? inARow + verdicts.length : 0
    }
    if (verdicts.length > 0) return verdicts.pop()!
    const isAdmitted = leaders.admits(keyAt(row), groupAt?.(row))
    inARow = isAdmitted ? inARow + 1 : 0
    return isAdmitted
  }
}

/** Gives, from the last row to the first, whether the `count` last of its group do not all beat it. */
function backwards(
  batch: Int32Array,
  count: number,
  direction: Direction,
  keyAt: (row: number) => SortKey,
  groupAt: ((row: number) => number) | undefined,
): boolean[] {
  if (batch.length <= count) return new Array<boolean>(batch.length).fill(true)
  const lasts = new Map<number | undefined, { seen: number; worst: SortKey }>()
  function mayLead(row: number): boolean {
    const [key, group] = [keyAt(row), groupAt?.(row)]
    let last = lasts.get(group)
    if (!last) lasts.set(group, (last = { seen: 0, worst: key }))
    const isWorse = compareKeys(key, last.worst, direction) > 0
    if (last.seen === count) return !isWorse || group === UNCUT_GROUP
    if (isWorse) last.worst = key
    last.seen++
    return true
  }
  const verdicts: boolean[] = []
  for (let at = batch.length - 1; at >= 0; at--) {
    try {
      verdicts.push(mayLead(batch[at]))
    } catch {
      // The stage will throw again, and be reported.
      verdicts.push(true)
    }
  }
  return verdicts
}

function groupIn(rows: RowAccess, { traits }: UserFunction, leaders: Leaders): (row: number) => number {
  const memo = rows.memoFor([traits])
  return (row) => {
    let group = memo?.recall(row) ?? -1
    if (group < 0) {
      group = leaders.groupOf(rows.build(row))
      memo?.remember(row, group)
    }
    return group
  }
}

function sortKeyIn(rows: RowAccess, { call, traits }: UserFunction): (row: number) => SortKey {
  const numberAt = rows.numberFor(traits)
  return (row) => {
    const number = numberAt ? numberAt(row) : NaN
    return Number.isNaN(number) ? sortKeyOf(call(rows.build(row))) : number
  }
}
