import type { VerbDefinition } from '../model/verb.ts'
import { WINDOW_AGGREGATOR_NAMES } from './aggregation/names.ts'
import { prepareWindows } from './windows/stage.ts'

export const running: VerbDefinition = {
  name: 'running',
  yields: true,
  description: 'Adds fields that sum up the records so far',
  details:
    'F is an object literal as for aggregate, whose fields without an aggregator form the groups. Outside an ' +
    "aggregator, the dot is this record. prev(value) is the value in the group's previous record.",
  examples: ["pxi running '{user: .user, total: sum(.qty), change: .qty - prev(.qty)}' sales.csv"],
  parameters: ['function'],
  memory: 'the groups',
  sample: '{total: sum(.field)}',
  functionNames: WINDOW_AGGREGATOR_NAMES,

  prepare: (args, setup) => prepareWindows(args[0], setup, Infinity),
}
