import type { Path } from '../model/path.ts'
import type { StageArgument } from '../model/pipeline.ts'
import type { Traits } from '../model/traits.ts'
import type { VerbDefinition, VerbSetup } from '../model/verb.ts'
import { parsePath } from '../paths/parse.ts'
import { preparePath } from './path.ts'
import { chain, compileAll } from './support/calls.ts'
import { inTurn, isPure, PASSES_RECORDS, readsWhole } from './support/traits.ts'

export const map: VerbDefinition = {
  name: 'map',
  description: 'Replaces each record with the result of F',
  details: 'A result of undefined yields nothing. A function with no verb before it is a map.',
  examples: ["pxi map '{id: .id, total: .qty * .price}' sales.csv"],
  parameters: ['function'],
  memory: 'constant',
  applier: true,
  splitsRuns: true,
  idleWithoutFunctions: true,
  pathIn,

  async prepare(args, { scope, context, followingLimit }) {
    const path = pathIn(args, context)
    if (path) return preparePath(path)
    const functions = await compileAll(scope, args, 'result')
    const { all, ...order } = inTurn(functions)
    const traits = traitsOf(all)
    return {
      ...order,
      traits,
      apply: isPure(traits) && functions.length === 1 ? functions[0].call : undefined,
      template: functions.length === 1 ? functions[0].template : undefined,
      resultsWanted: followingLimit,
      start: (next, flow) => ({ push: chain(functions, next, flow) }),
    }
  },
}

/** A user module may give `$` a meaning of its own. */
function pathIn([text]: readonly StageArgument[], context: VerbSetup['context']): Path | undefined {
  if (typeof text !== 'string') return undefined
  return Object.hasOwn(context, '$') && text.trimStart().startsWith('$') ? undefined : parsePath(text)
}

function traitsOf(all: readonly Traits[]): Traits {
  return all.length > 1 ? readsWhole('several functions share the stage', all) : (all[0] ?? PASSES_RECORDS)
}
