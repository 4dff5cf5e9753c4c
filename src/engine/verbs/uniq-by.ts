import type { VerbDefinition } from '../model/verb.ts'
import { prepareFirstOfEachKey } from './head-by.ts'

export const uniqBy: VerbDefinition = {
  name: 'uniqBy',
  description: 'Keeps the first record for each value of F',
  details: 'Keys are compared by value, so an array serves as several keys, and "." drops repeated records.',
  examples: ['pxi uniqBy .user sales.csv', "pxi uniqBy '[.user, .item]' sales.csv"],
  parameters: ['function'],
  memory: 'the keys',
  keepsRecords: true,
  groupLimitIn: ([key]) => (key === undefined ? undefined : { count: 1, key }),

  prepare: (args, setup) => prepareFirstOfEachKey(1, args[0], setup),
}
