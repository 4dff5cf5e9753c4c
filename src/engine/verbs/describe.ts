import type { VerbDefinition } from '../model/verb.ts'
import { FieldStatistics, type SavedStatistics } from './statistics/field-statistics.ts'
import { yieldSummaries } from './support/places.ts'
import { readsWhole } from './support/traits.ts'

export const describe: VerbDefinition = {
  name: 'describe',
  description: 'Gives the types, count, range and an example of each field',
  details:
    'Each result has field, types, count, distinct, min, max and example. Where there are too many ' +
    'different values to count exactly, it also has "estimated": true.',
  examples: ['pxi describe requests.jsonl --to table'],
  parameters: [],
  memory: 'bounded',
  needsAll: true,

  prepare: () => ({
    traits: readsWhole('describe looks at every field'),
    state: 'mergeable',
    takesRawText: true,
    start(next, flow) {
      const statistics = new FieldStatistics()
      return {
        push: flow.each(
          (record) => statistics.add(record),
          () => {},
        ),
        flush: () => statistics.settle(),
        takePartial: (room) => statistics.save(room),
        merge: (partial) => statistics.merge(partial as SavedStatistics),
        end: () => yieldSummaries(statistics.summaries(), next, flow),
      }
    },
  }),
}
