import type { VerbDefinition } from '../model/verb.ts'
import { PASSES_RECORDS } from './support/traits.ts'

export const id: VerbDefinition = {
  name: 'id',
  description: 'Passes each record on unchanged; as --with id, ignores the functions',
  parameters: [],
  memory: 'constant',
  applier: true,
  idleWithoutFunctions: true,

  prepare: () => ({
    traits: PASSES_RECORDS,
    state: 'none',
    apply: (record) => record,
    start: (next) => ({ push: next }),
  }),
}
