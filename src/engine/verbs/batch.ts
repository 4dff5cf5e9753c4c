import type { VerbDefinition } from '../model/verb.ts'
import { countArgument } from './support/arguments.ts'
import { yieldSummary } from './support/places.ts'
import { readsWhole } from './support/traits.ts'

export const batch: VerbDefinition = {
  name: 'batch',
  description: 'Gathers the records into arrays of N',
  details: 'The last array holds what is left.',
  examples: ['pxi .user batch 3 sales.csv'],
  parameters: ['count'],
  memory: 'N records',

  prepare(args) {
    const size = countArgument('batch', args[0], 1)
    return {
      traits: readsWhole('batch puts whole records into arrays'),
      state: 'ordered',
      start(next, flow) {
        let records: unknown[] = []
        const yieldBatch = (): void => {
          const full = records
          records = []
          if (full.length > 0) yieldSummary(full, next, flow)
        }
        return {
          push(record) {
            if (records.push(record) === size) yieldBatch()
          },
          end: yieldBatch,
        }
      },
    }
  },
}
