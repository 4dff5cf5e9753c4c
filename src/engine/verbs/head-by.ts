import type { StageArgument } from '../model/pipeline.ts'
import type { PreparedStage, VerbDefinition, VerbSetup } from '../model/verb.ts'
import { withRoom } from './grouping/growth.ts'
import { KeyTable } from './grouping/key-table.ts'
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
      const keys = new KeyTable(false)
      let counts = new Float64Array(0)
      function takes(value: unknown): boolean {
        const known = keys.size
        const number = keys.numberOf(value)
        if (limit <= 1) return number === known && limit === 1
        if (number === known) counts = withRoom(counts, known + 1)
        return counts[number]++ < limit
      }
      return {
        push: eachKey(keyFunction, flow, (value, record) => takes(value) && next(record)),
        select: (record) => takes(keyFunction.call(record)),
      }
    },
  }
}
