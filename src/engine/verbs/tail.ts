import type { Held } from '../model/place.ts'
import type { VerbDefinition } from '../model/verb.ts'
import { countArgument } from './support/arguments.ts'
import { yieldHeld } from './support/places.ts'
import { PASSES_RECORDS } from './support/traits.ts'

/** A longer tail is about as long as a batch of rows, so none of those could be passed over. */
const LONGEST_SCREENED = 200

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
      screens: limit <= LONGEST_SCREENED,
      start(next, flow) {
        const ring: Held[] = []
        let oldest = 0
        return {
          push(record) {
            if (limit === 0) return
            ring[oldest] = { record, place: { ...flow.place } }
            if (++oldest === limit) oldest = 0
          },
          admitsFrom:
            ({ countAfter }) =>
            (row) =>
              !countAfter || countAfter(row) < limit,
          end: () => yieldHeld(ring.slice(oldest).concat(ring.slice(0, oldest)), next, flow),
        }
      },
    }
  },
}
