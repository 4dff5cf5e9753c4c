import type { UserFunction } from '../language/language.ts'
import type { Traits } from '../language/traits.ts'
import { chain, compileAll } from './support/calls.ts'
import { isPure, PASSES_RECORDS, readsWhole } from './support/traits.ts'
import type { VerbDefinition } from './verb.ts'

export const map: VerbDefinition = {
  name: 'map',
  description: 'Replaces each record with the result of F',
  details: 'A result of undefined yields nothing. A function with no verb before it is a map.',
  examples: ["pxi map '{id: .id, total: .qty * .price}' sales.csv"],
  parameters: ['function'],
  memory: 'constant',
  applier: true,

  async prepare(args, { scope }) {
    const functions = await compileAll(scope, args)
    const traits = traitsOf(functions)
    return {
      traits,
      state: 'none',
      apply: isPure(traits) && functions.length === 1 ? functions[0].call : undefined,
      start: (next, flow) => ({ push: chain(functions, next, flow) }),
    }
  },
}

function traitsOf(functions: readonly UserFunction[]): Traits {
  const all = functions.map((each) => each.traits)
  return all.length > 1 ? readsWhole('several functions share the stage', all) : (all[0] ?? PASSES_RECORDS)
}
