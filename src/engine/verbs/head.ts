import type { VerbDefinition } from '../model/verb.ts'
import { countArgument } from './support/arguments.ts'
import { PASSES_RECORDS } from './support/traits.ts'

export const head: VerbDefinition = {
  name: 'head',
  description: 'Keeps the first N records, and stops reading',
  examples: ['pxi head 3 requests.jsonl'],
  parameters: ['count'],
  memory: 'constant',
  keepsRecords: true,
  limitIn: ([text]) => (typeof text === 'string' && /^\d+$/.test(text) ? Number(text) : undefined),

  prepare(args) {
    const limit = countArgument('head', args[0])
    return {
      traits: PASSES_RECORDS,
      state: 'ordered',
      start(next, flow) {
        let wanted = limit
        if (wanted === 0) flow.stop()
        return {
          push(record) {
            if (wanted === 0) return
            wanted--
            next(record)
            if (wanted === 0) flow.stop()
          },
        }
      },
    }
  },
}
