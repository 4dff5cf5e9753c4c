import type { StageArgument } from '../model/pipeline.ts'
import type { PreparedStage, VerbDefinition, VerbSetup } from '../model/verb.ts'
import { withRoom } from './grouping/growth.ts'
import { KeyShapes } from './grouping/key-shapes.ts'
import { KeyTable } from './grouping/key-table.ts'
import { rowKeys } from './grouping/row-keys.ts'
import { TakenKeys } from './grouping/taken-keys.ts'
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
    sieve: limit === 1 && isPure(traits) ? keyFunction.traits : undefined,
    start(next, flow) {
      const keys = new KeyTable(false)
      keys.keyShapes = new KeyShapes()
      let counts = new Float64Array(0)
      const taken = new TakenKeys()
      let [known, repeats] = [0, 0]
      function takes(number: number): boolean {
        const isNew = number === known
        if (isNew) known++
        else repeats++
        if (limit <= 1) return isNew && limit === 1
        if (isNew) counts = withRoom(counts, known)
        return counts[number]++ < limit
      }
      return {
        push: eachKey(keyFunction, flow, (value, record) => takes(keys.numberOf(value)) && next(record)),
        hint: () => taken.hint(keys, repeats),
        takeHint: (hint) => taken.takeHint(hint),
        sieve: (record) => (taken.has(keyFunction.call(record)) ? undefined : record),
        selectFrom(rows) {
          const { foresee, numberOf } = rowKeys(keys, keyFunction, rows)
          return { foresee, select: (row) => takes(numberOf(row)) }
        },
      }
    },
  }
}
