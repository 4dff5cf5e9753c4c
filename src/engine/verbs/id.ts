import { PASSES_RECORDS } from './support/traits.ts'
import type { VerbDefinition } from './verb.ts'

export const id: VerbDefinition = {
  name: 'id',
  description: 'Passes each record on unchanged; as --with id, ignores the functions',
  parameters: [],
  memory: 'constant',
  applier: true,

  prepare: () => ({
    traits: PASSES_RECORDS,
    state: 'none',
    apply: (record) => record,
    start: (next) => ({ push: next }),
  }),
}
