import type { VerbDefinition } from '../model/verb.ts'
import { clockOf } from '../values/time/instant.ts'
import { Distribution } from './statistics/distribution.ts'
import { eachKey } from './support/calls.ts'
import { yieldSummaries, yieldSummary } from './support/places.ts'
import { readsResults } from './support/traits.ts'

export const histogram: VerbDefinition = {
  name: 'histogram',
  yields: true,
  description: 'Gives {from, to, count} for equal bins of the values of F',
  details:
    'There are at most 20 bins, of a round width, or for dates of a round period. "from" is inside its bin ' +
    'and "to" is not. Missing values are passed over.',
  examples: ['pxi histogram .req.ms requests.jsonl --to chart'],
  parameters: ['function'],
  memory: 'a number for each value',
  needsAll: true,

  async prepare(args, { scope, options }) {
    const valueFunction = await scope.compile(args[0])
    const clock = clockOf(options)
    return {
      traits: readsResults([valueFunction.traits], 'other'),
      state: 'mergeable',
      start(next, flow) {
        let distribution = new Distribution(clock)
        return {
          push: eachKey(valueFunction, flow, (value) => distribution.add(value)),
          end() {
            const mixture = distribution.mixture()
            if (mixture) yieldSummary(mixture, flow.reject, flow)
            return yieldSummaries(distribution.bins(), next, flow)
          },
          takePartial() {
            const partial = distribution.save()
            distribution = new Distribution(clock)
            return partial
          },
          merge: (partial) => distribution.merge(partial as ReturnType<Distribution['save']>),
        }
      },
    }
  },
}
