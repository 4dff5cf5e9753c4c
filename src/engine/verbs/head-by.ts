import type { StageArgument } from '../model/pipeline.ts'
import type { PreparedStage, VerbDefinition, VerbSetup } from '../model/verb.ts'
import { ValueMap } from '../values/value-map.ts'
import { countArgument } from './support/arguments.ts'
import { eachKey } from './support/calls.ts'
import { isPure, readsResults } from './support/traits.ts'

export const headBy: VerbDefinition = {
  name: 'headBy',
  yields: true,
  description: 'Keeps the first N records for each value of F',
  details: 'Directly after a sort, that is the top N of each group, and the sort holds only those.',
  examples: ['pxi sortByDesc .qty headBy 1 .region sales.csv'],
  parameters: ['count', 'function'],
  memory: 'the keys',
  keepsRecords: true,
  sample: '2 .field',
  groupLimitIn: ([count, key]) =>
    typeof count === 'string' && /^\d+$/.test(count) && key !== undefined
      ? { count: Number(count), key }
      : undefined,

  prepare: (args, setup) => prepareFirstOfEachKey(countArgument('headBy', args[0]), args[1], setup),
}

export async function prepareFirstOfEachKey(
  limit: number,
  key: StageArgument,
  { scope }: VerbSetup,
): Promise<PreparedStage> {
  const keyFunction = await scope.compile(key)
  const traits = readsResults([keyFunction.traits], 'record')
  return {
    traits,
    state: 'ordered',
    selects: isPure(traits),
    start(next, flow) {
      // A key that may come only once needs no counter of its own.
      const full = { count: 1 }
      const counters = new ValueMap<{ count: number }>()
      function takes(value: unknown): boolean {
        const counter = counters.get(value)
        if ((counter?.count ?? 0) >= limit) return false
        if (counter) counter.count++
        else counters.add(value, limit === 1 ? full : { count: 1 })
        return true
      }
      return {
        push: eachKey(keyFunction, flow, (value, record) => takes(value) && next(record)),
        select: (record) => takes(keyFunction.call(record)),
      }
    },
  }
}
