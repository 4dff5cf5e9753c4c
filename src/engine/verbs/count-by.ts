import type { Flow, Push, VerbDefinition } from '../model/verb.ts'
import { DESCENDING } from '../values/order.ts'
import { EVERY_RECORD } from './aggregation/aggregators.ts'
import { CountColumn } from './grouping/columns.ts'
import type { Groups } from './grouping/groups.ts'
import { groupingStage, type GroupMeasure } from './grouping/stage.ts'
import { Sorter } from './sorting/sorter.ts'
import { NO_PLACE, yieldHeld, yieldNumbered } from './support/places.ts'

export const countBy: VerbDefinition = {
  name: 'countBy',
  description: 'Gives {key, count} for each value of F, most frequent first',
  details: 'Keys that are equally frequent come in the order in which they were first seen.',
  examples: ['pxi countBy .level requests.jsonl'],
  parameters: ['function'],
  memory: 'the keys',
  needsAll: true,

  async prepare(args, { scope }) {
    const keys = [await scope.compile(args[0])]
    return groupingStage({ keys, measures: [counting()], yieldAll: yieldMostFrequentFirst, peek: leaders })
  },
}

function counting(): GroupMeasure {
  return {
    name: 'count',
    argument: EVERY_RECORD,
    read: () => true,
    readsNumbers: false,
    countsAll: true,
    createColumn: () => new CountColumn(),
  }
}

async function yieldMostFrequentFirst(groups: Groups, next: Push, flow: Flow): Promise<void> {
  const sorter = new Sorter(DESCENDING)
  try {
    for (const { keys, columns } of groups.tables()) {
      const counts = (columns[0] as CountColumn).counts.subarray(0, keys.size)
      const rowOf = (group: number): unknown => ({ key: keys.valuesOf(group)[0], count: counts[group] })
      if (!groups.hasSpilled) {
        const order = byFallingCount(counts)
        const yieldRow = (group: number): unknown =>
          flow.writeQuickly?.({ key: keys.rawValuesOf(group)[0], count: counts[group] }) || next(rowOf(group))
        return await yieldNumbered(order.length, (rank) => yieldRow(order[rank]), flow)
      }
      counts.forEach((count, group) => sorter.add(count, rowOf(group), { ...flow.place, ...NO_PLACE }))
    }
    await yieldHeld(sorter.sorted(), next, flow)
  } finally {
    sorter.dispose()
  }
}

function leaders(groups: Groups, most: number): unknown[] {
  const [{ keys, columns }] = groups.tables()
  const counts = (columns[0] as CountColumn).counts.subarray(0, keys.size)
  const order = byFallingCount(counts).subarray(0, most)
  return Array.from(order, (group) => ({ key: keys.valuesOf(group)[0], count: counts[group] }))
}

/** Few counts are different, so the groups are dealt out by them and not sorted. That keeps ties as first seen. */
function byFallingCount(counts: Float64Array): Int32Array {
  const next = new Map<number, number>()
  for (const count of counts) next.set(count, (next.get(count) ?? 0) + 1)
  let start = 0
  for (const [count, groups] of [...next].sort(([a], [b]) => b - a)) {
    next.set(count, start)
    start += groups
  }
  const order = new Int32Array(counts.length)
  counts.forEach((count, group) => {
    const rank = next.get(count)!
    order[rank] = group
    next.set(count, rank + 1)
  })
  return order
}
