import type { Aggregation, UserFunction } from '../model/scope.ts'
import type { Flow, Push, VerbDefinition } from '../model/verb.ts'
import { measureOf, type Measure } from './aggregation/aggregators.ts'
import { Groups, type Group } from './aggregation/groups.ts'
import { AGGREGATOR_NAMES, yieldingWhereNew } from './aggregation/names.ts'
import { createUpdate } from './aggregation/update.ts'
import { isThenable, valuesOf, yielding } from './support/calls.ts'
import { yieldSummaries } from './support/places.ts'
import { isPure, readsResults } from './support/traits.ts'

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
    const functions = [...aggregation.keys, ...measures.map((measure) => measure.argument)]
    const traits = readsResults(
      functions.map((each) => each.traits),
      'other',
    )
    return {
      traits,
      state: 'mergeable',
      start(next, flow) {
        const groups = new Groups(aggregation.keys.length, measures)
        return {
          push: (isPure(traits) ? updateAtOnce : updateWhenSettled)(functions, measures, groups, flow),
          end() {
            for (const measure of measures) measure.judge?.()
            return yieldSummaries(groups.all, finishing(aggregation, next, flow), flow)
          },
          takePartial: () => groups.takePartial(),
          merge: (partial) => groups.merge(partial as string),
        }
      },
    }
  },
}

function updateAtOnce(
  functions: readonly UserFunction[],
  measures: readonly Measure[],
  groups: Groups,
  flow: Flow,
): Push {
  const getters = functions.map(({ call }) => call)
  const update = createUpdate(getters, measures, groups)
  return (record) => {
    try {
      update(record)
    } catch (thrown) {
      flow.reject(thrown)
    }
  }
}

/** For functions that may give promises: all are called first, and the update takes their settled values. */
function updateWhenSettled(
  functions: readonly UserFunction[],
  measures: readonly Measure[],
  groups: Groups,
  flow: Flow,
): Push {
  const getters = functions.map((_, index) => (values: unknown) => (values as unknown[])[index])
  return flow.each((record) => valuesOf(functions, record), createUpdate(getters, measures, groups))
}

/** The text around the aggregators runs only here, so the stage's traits do not say whether it gives a promise. */
function finishing(aggregation: Aggregation, next: Push, flow: Flow): (group: Group) => Promise<void> | void {
  const yieldResult = yielding(next, flow)
  return ({ keys, accumulators }) => {
    try {
      const results = accumulators.map((each) => each.result())
      const record = aggregation.finish(keys, results)
      if (isThenable(record))
        return Promise.resolve(record).then(yieldResult, (thrown) => flow.reject(thrown))
      yieldResult(record)
    } catch (thrown) {
      flow.reject(thrown)
    }
  }
}
