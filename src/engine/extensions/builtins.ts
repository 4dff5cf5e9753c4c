import { CHUNKERS, READERS, WRITERS } from '../formats/index.ts'
import type { Registry } from '../model/registry.ts'
import { VERBS } from '../verbs/index.ts'

/** What pxi knows without a user module. */
export function builtinRegistry(): Registry {
  return {
    chunkers: CHUNKERS,
    readers: READERS,
    verbs: VERBS,
    writers: WRITERS,
    defaults: { by: 'auto', from: 'json', with: 'map', to: 'json' },
    context: {},
  }
}
