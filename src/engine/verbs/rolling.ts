import type { VerbDefinition } from '../model/verb.ts'
import { WINDOW_AGGREGATOR_NAMES } from './aggregation/names.ts'
import { countArgument } from './support/arguments.ts'
import { prepareWindows } from './windows/stage.ts'

export const rolling: VerbDefinition = {
  name: 'rolling',
  yields: true,
  description: 'Like running, over the last N records of each group',
  details: "A group's first records have fewer than N to go by.",
  examples: ["pxi rolling 3 '{average: mean(.req.ms)}' requests.jsonl"],
  parameters: ['count', 'function'],
  memory: 'N for each group',
  sample: '7 {average: mean(.field)}',
  functionNames: WINDOW_AGGREGATOR_NAMES,

  prepare: (args, setup) => prepareWindows(args[1], setup, countArgument('rolling', args[0], 1)),
}
