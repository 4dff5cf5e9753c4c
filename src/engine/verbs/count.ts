import type { VerbDefinition } from '../model/verb.ts'
import { yieldSummary } from './support/places.ts'

export const count: VerbDefinition = {
  name: 'count',
  description: 'Gives the number of records',
  examples: ['pxi filter \'.level === "error"\' count requests.jsonl'],
  parameters: [],
  memory: 'constant',
  needsAll: true,

  prepare: () => ({
    traits: { reads: [], yields: 'other' },
    state: 'mergeable',
    start(next, flow) {
      let total = 0
      return {
        push: () => void total++,
        end: () => yieldSummary(total, next, flow),
        peek: () => [total],
        takePartial() {
          const partial = total
          total = 0
          return partial
        },
        merge: (partial) => void (total += partial as number),
      }
    },
  }),
}
