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
  /** The text that it was read from, if that must be written again. */
  readonly text?: string
}

/** As in JSON, `undefined` is left out of an object, and is `null` in an array. */
export function membersOf(holder: object, kind: LiteralKind, sortKeys: boolean): Member[] {
  const memberAt = (key: string | number): Member => {
    const value = jsonView((holder as Fields)[key], key)
    if (value === undefined) return { key, value }
    return { key, value, text: literalOf(holder, kind, key, value) ?? spellingOf(holder, key) }
  }
  if (Array.isArray(holder))
    return Array.from(holder.keys(), memberAt).map((item) => ({ ...item, value: item.value ?? null }))
  const keys = sortKeys ? keysOf(holder).sort() : keysOf(holder)
  return keys.map(memberAt).filter(({ value }) => value !== undefined)
}
