import type { StageArgument } from '../model/pipeline.ts'
import type { PreparedStage, VerbDefinition, VerbSetup } from '../model/verb.ts'
import { readPartners } from './joining/partners.ts'
import { eachKey } from './support/calls.ts'
import { isPure, readsResults } from './support/traits.ts'

const DETAILS = 'F is written as for join. The records pass unchanged, and each at most once.'

export const semiJoin: VerbDefinition = {
  name: 'semiJoin',
  yields: true,
  description: 'Keeps the records that have a match in FILE',
  details: DETAILS,
  examples: ['pxi semiJoin users.csv .user sales.csv'],
  parameters: ['file', 'function'],
  memory: "FILE's keys",
  keepsRecords: true,

  prepare: (args, setup) => prepareMatchTest('semiJoin', args, setup),
}

export const antiJoin: VerbDefinition = {
  name: 'antiJoin',
  yields: true,
  description: 'Keeps the records that have no match in FILE',
  details: DETAILS,
  examples: ['pxi antiJoin users.csv .user sales.csv'],
  parameters: ['file', 'function'],
  memory: "FILE's keys",
  keepsRecords: true,

  prepare: (args, setup) => prepareMatchTest('antiJoin', args, setup),
}

async function prepareMatchTest(
  verb: 'semiJoin' | 'antiJoin',
  args: readonly StageArgument[],
  setup: VerbSetup,
): Promise<PreparedStage> {
  const { keyFunction, state, shared, foresight, find } = await readPartners(verb, args, setup)
  const traits = readsResults([keyFunction.traits], 'record')
  const passes = (key: unknown): boolean => find(key) >= 0 === (verb === 'semiJoin')
  const { call } = keyFunction
  return {
    traits,
    state,
    shared,
    looksUp: true,
    foresight,
    apply: isPure(traits) ? (record) => (passes(call(record)) ? record : undefined) : undefined,
    start: (next, flow) => ({
      push: eachKey(keyFunction, flow, (key, record) => {
        if (passes(key)) next(record)
      }),
    }),
  }
}
