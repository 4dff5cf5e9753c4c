import type { VerbDefinition } from '../model/verb.ts'
import { chain, compileAll, yieldEach, yielding } from './support/calls.ts'
import { readsResults, readsWhole } from './support/traits.ts'

export const flatMap: VerbDefinition = {
  name: 'flatMap',
  description: 'Like map, but each item of an array becomes a record',
  details: 'Only one level is flattened. A result that is no array is yielded as it is.',
  examples: ["pxi flatMap '.boats.map(boat => ({harbour: .harbour, name: boat.name}))' fleet.json"],
  parameters: ['function'],
  memory: 'constant',
  applier: true,

  async prepare(args, { scope }) {
    const functions = await compileAll(scope, args)
    const all = functions.map((each) => each.traits)
    const how = all.length === 1 ? all[0].unnesting : undefined
    return {
      unnests: how && { how, expand: (record) => functions[0].call(record) as unknown[] },
      traits:
        all.length === 1 ? readsResults(all, 'other') : readsWhole('flatMap may take the record apart', all),
      state: 'none',
      start(next, flow) {
        const yieldResult = yielding(next, flow)
        const flatten = (result: unknown): void =>
          Array.isArray(result) ? yieldEach(result, next, flow) : yieldResult(result)
        // Only the last function's result is flattened, and what it echoes is no array.
        const last = functions.at(-1)
        return { push: last ? chain(functions.slice(0, -1), flow.each(last.call, flatten), flow) : flatten }
      },
    }
  },
}
