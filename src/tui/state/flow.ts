import { READER, type Records } from '../model/protocol.ts'
import { feederOf } from './draft.ts'
import type { State } from './state.ts'

export const NO_RECORDS: Records = { samples: [], count: 0, more: false }

/** What enters the selected stage. */
export function enteringRecords({ draft, registry, preview }: State): Records {
  const id = feederOf(draft, draft.selected, registry)
  return (id === READER ? preview.source : preview.flow?.[id]) ?? NO_RECORDS
}
