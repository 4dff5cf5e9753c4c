import type { VerbDefinition } from '../model/verb.ts'
import { countArgument } from './support/arguments.ts'
import { yieldHeld, type Held } from './support/places.ts'
import { PASSES_RECORDS } from './support/traits.ts'

export const tail: VerbDefinition = {
  name: 'tail',
  description: 'Keeps the last N records',
  examples: ['pxi tail 3 requests.jsonl'],
  parameters: ['count'],
  memory: 'N records',
  keepsRecords: true,
  needsAll: true,

  prepare(args) {
    const limit = countArgument('tail', args[0])
    return {
      traits: PASSES_RECORDS,
      state: 'ordered',
      start(next, flow) {
        const ring: Held[] = []
        let oldest = 0
        return {
          push(record) {
            if (limit === 0) return
            ring[oldest] = { record, place: { ...flow.place } }
            if (++oldest === limit) oldest = 0
          },
          end: () => yieldHeld(ring.slice(oldest).concat(ring.slice(0, oldest)), next, flow),
        }
      },
    }
  },
}
