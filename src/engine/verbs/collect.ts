import type { VerbDefinition } from '../model/verb.ts'
import { yieldSummary } from './support/places.ts'
import { readsWhole } from './support/traits.ts'

export const collect: VerbDefinition = {
  name: 'collect',
  description: 'Gathers all records into one array',
  details: 'To write one array without holding it in memory, use --to array.',
  examples: ['pxi .user collect sales.csv'],
  parameters: [],
  memory: 'all records',
  needsAll: true,

  prepare: () => ({
    traits: readsWhole('collect puts whole records into an array'),
    state: 'ordered',
    start(next, flow) {
      const records: unknown[] = []
      return {
        push: (record) => void records.push(record),
        end: () => yieldSummary(records, next, flow),
      }
    },
  }),
}
