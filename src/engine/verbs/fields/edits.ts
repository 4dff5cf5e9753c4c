/** Changed copies of a record. Only the objects on the way to a change are copied, and all keep their layouts. */
import type { FieldPath } from '../../model/traits.ts'
import { copyOf, withLayoutOf } from '../../values/copy.ts'
import { wordsFor } from '../../values/kinds.ts'
import { isFields, keysOf, layoutOf, ObjectBuilder, type Fields } from '../../values/layout.ts'
import { isOrdinaryKey } from './field-list.ts'

/** A value with what holds it, and so with its spelling. */
export interface Source {
  readonly holder: object
  readonly key: string
}

export function fieldsOf(record: unknown): Fields {
  if (isFields(record)) return record
  const advice = Array.isArray(record)
    ? "the stage '.[]' makes a record of each item"
    : "the stage '{value: .}' makes one"
  throw new Error(`expected an object, but found ${wordsFor(record)}; ${advice}`)
}

export function sourceAt(record: object, keys: FieldPath): Source {
  let holder = record
  for (let depth = 0; depth < keys.length - 1; depth++) holder = (holder as Fields)[keys[depth]] as object
  return { holder, key: keys[keys.length - 1] }
}

export function valueOf({ holder, key }: Source): unknown {
  return (holder as Fields)[key]
}

/** The field keeps its place, or comes last. `value` may be a copy of what the source holds. */
export function withField(record: object, keys: FieldPath, source: Source, value = valueOf(source)): Fields {
  const [key] = keys
  if (keys.length > 1) {
    const inner = Object.hasOwn(record, key) ? (record as Fields)[key] : undefined
    if (typeof inner !== 'object' && inner !== undefined && inner !== '')
      throw new Error(`expected an object at "${key}", but found ${wordsFor(inner)}`)
    const changed = withField((inner as object | null) || {}, keys.slice(1), source, value)
    return withField(record, [key], { holder: [changed], key: '0' })
  }
  if (Array.isArray(record)) return withLayoutOf(record, record.with(Number(key), value)) as unknown as Fields
  if (!layoutOf(record) && !layoutOf(source.holder) && isOrdinaryKey(key)) {
    const copy: Fields = { ...record }
    copy[key] = value
    return copy
  }
  const copy = builderFrom(record)
  copy.copy(source.holder, source.key, key, value)
  return copy.finish()
}

export function withoutField(record: object, keys: FieldPath): Fields {
  if (keys.length === 1) return builderFrom(record, keys[0]).finish()
  const inner = withoutField((record as Fields)[keys[0]] as object, keys.slice(1))
  if (Object.keys(inner).length === 0) return withoutField(record, [keys[0]])
  return withField(record, [keys[0]], { holder: [inner], key: '0' })
}

export function builderFrom(record: object, except?: string): ObjectBuilder {
  const builder = new ObjectBuilder()
  for (const key of keysOf(record)) if (key !== except) builder.copy(record, key)
  return builder
}

/** The same value and spelling, safe from later edits of the record. */
export function keptSource(source: Source): Source {
  const value = copyOf(valueOf(source))
  if (!layoutOf(source.holder)) return { holder: { value }, key: 'value' }
  const kept = new ObjectBuilder()
  kept.copy(source.holder, source.key, 'value', value)
  return { holder: kept.finish(), key: 'value' }
}
