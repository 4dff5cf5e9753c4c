import type { Aggregation } from '../model/scope.ts'
import type { Flow, Push, VerbDefinition } from '../model/verb.ts'
import { measureOf } from './aggregation/aggregators.ts'
import { groupValues, screening, writingValues } from './aggregation/group-results.ts'
import { AGGREGATOR_NAMES, yieldingWhereNew } from './aggregation/names.ts'
import type { GroupTable } from './grouping/group-table.ts'
import { groupingStage } from './grouping/stage.ts'
import { yieldGroups } from './grouping/yielding.ts'
import { isThenable, yielding } from './support/calls.ts'

/** Fewer do not pay for compiling a second way to write them. */
const MANY_GROUPS = 16

export const aggregate: VerbDefinition = {
  name: 'aggregate',
  description: 'Groups the records and sums them up, as an object literal describes',
  details:
    'Fields without an aggregator are the key of a group. The aggregators are count(), percentile(value, 95), ' +
    'corr(a, b), and count, sum, mean, min, max, median, stddev, variance, first, last, list and distinct of a ' +
    'value. They skip null, undefined and "", and may stand inside arithmetic.',
  examples: [
    "pxi aggregate '{region: .region, units: sum(.qty), sales: count()}' sales.csv",
    "pxi aggregate 'percentile(.req.ms, 95)' requests.jsonl",
  ],
  parameters: ['function'],
  memory: 'the groups',
  needsAll: true,
  sample: '{key: .field, n: count()}',
  functionNames: AGGREGATOR_NAMES,

  async prepare(args, { scope, watch }) {
    const aggregation = await scope.compileAggregation(args[0], yieldingWhereNew(AGGREGATOR_NAMES))
    const measures = aggregation.calls.map((call) => measureOf(call, watch))
    const stage = groupingStage({
      keys: aggregation.keys,
      measures,
      async yieldAll(groups, next, flow) {
        for (const measure of measures) measure.judge?.()
        for (const table of groups.tables()) {
          await yieldTable(table, !groups.hasSpilled, aggregation, next, flow)
          if (flow.stopped) return
        }
      },
    })
    return { ...stage, endsWithEffects: aggregation.finishHasEffects }
  },
}

async function yieldTable(
  table: GroupTable,
  isOnly: boolean,
  aggregation: Aggregation,
  next: Push,
  flow: Flow,
): Promise<void> {
  const { keys, columns } = table
  const recordOf = (group: number): unknown =>
    aggregation.finish(
      keys.valuesOf(group),
      columns.map((column) => column.result(group)),
    )
  const yieldRecord = yieldingRecords(recordOf, next, flow)
  const outlined = keys.size >= MANY_GROUPS ? await aggregation.compileOutlined?.() : undefined
  if (!outlined) return yieldGroups({ keys, yieldRecord }, flow)
  const shape = { ...outlined, keyCount: aggregation.keys.length }
  const valuesOf = groupValues(table, outlined)
  const isUnwanted = screening(shape, valuesOf, recordOf, flow)
  return yieldGroups(
    {
      keys,
      yieldRecord: isUnwanted ? (group) => isUnwanted(group) || yieldRecord(group) : yieldRecord,
      recordOf: isOnly ? recordOf : undefined,
      asWords: { ...shape, writeValues: writingValues(valuesOf, outlined.valueCount) },
    },
    flow,
  )
}

/** The text around the aggregators runs only here, so the stage's traits do not say whether it gives a promise. */
function yieldingRecords(
  recordOf: (group: number) => unknown,
  next: Push,
  flow: Flow,
): (group: number) => Promise<void> | void {
  const yieldResult = yielding(next, flow)
  return (group) => {
    try {
      const record = recordOf(group)
      if (isThenable(record))
        return Promise.resolve(record).then(yieldResult, (thrown) => flow.reject(thrown))
      yieldResult(record)
    } catch (thrown) {
      flow.reject(thrown)
    }
  }
}
