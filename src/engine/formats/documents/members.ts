/** The contents of an array or object, as the writers of documents see them. */
import type { OptionDefinition } from '../../model/definition.ts'
import { keysOf, spellingOf, type Fields, type LiteralKind } from '../../values/layout.ts'
import { jsonView } from '../json-view.ts'
import { literalOf } from './literals.ts'

export const SORT_KEYS_OPTION: OptionDefinition = {
  name: 'sortKeys',
  kind: 'switch',
  description: 'Sort the keys of every object',
}

export interface Member {
  /** A number in an array. */
  readonly key: string | number
  readonly value: unknown
  /** Its text in the format being written, if that is not what the value alone would give. */
  readonly text?: string
  /** A number's text, as JSON would have it. */
  readonly spelling?: string
}

export function memberOf(holder: object, key: string | number, kind: LiteralKind): Member {
  const own = (holder as Fields)[key]
  const value = jsonView(own, key)
  const isTomlDate = kind === 'toml' && own instanceof Date && /^\d{4}-/.test(String(value))
  const text = isTomlDate ? String(value) : literalOf(holder, kind, key, value)
  return { key, value, text, spelling: spellingOf(holder, key) }
}

/** As in JSON, `undefined` is left out of an object, and is `null` in an array. */
export function membersOf(holder: object, kind: LiteralKind, sortKeys: boolean): Member[] {
  if (Array.isArray(holder))
    return Array.from(holder.keys(), (key) => {
      const member = memberOf(holder, key, kind)
      return member.value === undefined ? { key, value: null } : member
    })
  const keys = sortKeys ? keysOf(holder).sort() : keysOf(holder)
  return keys.map((key) => memberOf(holder, key, kind)).filter(({ value }) => value !== undefined)
}
