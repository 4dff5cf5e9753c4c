import type { Flow, Push, VerbDefinition } from '../model/verb.ts'
import { DESCENDING } from '../values/order.ts'
import { EVERY_RECORD } from './aggregation/aggregators.ts'
import { CountColumn } from './grouping/columns.ts'
import type { Groups } from './grouping/groups.ts'
import type { KeyWriter } from './grouping/key-writer.ts'
import { groupingStage, type GroupMeasure } from './grouping/stage.ts'
import { yieldGroups } from './grouping/yielding.ts'
import { Sorter } from './sorting/sorter.ts'
import { NO_PLACE, yieldHeld } from './support/places.ts'

const LARGE_COUNT = 1000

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
        const writeValues = (group: number, writer: KeyWriter): boolean => writer.write(counts[group])
        const asWords = { outline: { key: 0, count: 1 }, keyCount: 1, valueCount: 1, writeValues }
        const yieldRecord = (group: number): void => next(rowOf(group))
        const order = byFallingCount(counts)
        return await yieldGroups({ keys, order, yieldRecord, recordOf: rowOf, asWords }, flow)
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

/** Groups are dealt out by their counts, which keeps ties as first seen. Only the few with large counts are sorted. */
function byFallingCount(counts: Float64Array): Int32Array {
  const pileOf = (group: number): number => LARGE_COUNT - Math.min(counts[group], LARGE_COUNT)
  const next = new Int32Array(LARGE_COUNT + 2)
  for (let group = 0; group < counts.length; group++) next[pileOf(group) + 1]++
  for (let pile = 1; pile < next.length; pile++) next[pile] += next[pile - 1]
  const large = next[1]
  const order = new Int32Array(counts.length)
  for (let group = 0; group < counts.length; group++) order[next[pileOf(group)]++] = group
  order.subarray(0, large).sort((a, b) => counts[b] - counts[a] || a - b)
  return order
}
