import type { Lookup } from './lookup.ts'
import type { Script } from './script.ts'
import { opaqueTraits, type Traits } from './traits.ts'

export function traitsOf(
  _script: Script,
  _lookup: Lookup,
  _isReducer: boolean,
  _hasForeignCode: boolean,
): Traits {
  return opaqueTraits('its text was not analysed')
}
