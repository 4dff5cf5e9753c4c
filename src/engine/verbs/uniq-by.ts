import type { VerbDefinition } from '../model/verb.ts'
import { ValueMap } from '../values/value-map.ts'
import { eachKey } from './support/calls.ts'
import { readsResults } from './support/traits.ts'

export const uniqBy: VerbDefinition = {
  name: 'uniqBy',
  description: 'Keeps the first record for each value of F',
  details: 'Keys are compared by value, so an array serves as several keys, and "." drops repeated records.',
  examples: ['pxi uniqBy .user sales.csv', "pxi uniqBy '[.user, .item]' sales.csv"],
  parameters: ['function'],
  memory: 'the keys',

  async prepare(args, { scope }) {
    const keyFunction = await scope.compile(args[0])
    return {
      traits: readsResults([keyFunction.traits], 'record'),
      state: 'ordered',
      start(next, flow) {
        const seen = new ValueMap<true>()
        return {
          push: eachKey(keyFunction, flow, (key, record) => {
            if (seen.get(key)) return
            seen.add(key, true)
            next(record)
          }),
        }
      },
    }
  },
}
