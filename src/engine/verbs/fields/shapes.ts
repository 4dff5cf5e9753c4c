/**
 * Copies records with an object literal that is written for their keys. V8 makes such a copy several times as fast
 * as one that is built key by key, and unlike one made by spread, it stays quick to add to. Keys enter the text only
 * as quoted literals.
 */
import { generate, keyLiteral, literal } from '../../system/generate.ts'
import { copyOf } from '../../values/copy.ts'
import { isPlainObject } from '../../values/kinds.ts'
import { layoutOf, type Fields } from '../../values/layout.ts'
import { isOrdinaryKey } from './field-list.ts'

/** Records mostly have the same keys, so only the first few lists of them get a literal. */
const MOST_SHAPES = 16
const MOST_KEYS = 120
/** A value may contain itself. */
const DEEPEST = 4

/**
 * Gives nothing for a record that has a layout or unusual keys, or in which two keys
 * would get the same name.
 */
export type QuickCopy = (record: Fields) => Fields | undefined

export function quickCopier(newNames: ReadonlyMap<string, string> = new Map()): QuickCopy {
  const copierFor = byShape((keys) =>
    literalOf(keys.map((key) => [newNames.get(key) ?? key, `record[${literal(key)}]`])),
  )
  return (record) => copierFor(record)?.(record)
}

/** The same for a record with those fields of another that it lacks. A field that is `undefined` counts as lacking. */
export function quickMerger(): (record: Fields, other: Fields) => Fields | undefined {
  const mergersFor = byShape((otherKeys) =>
    byShape(
      (keys) =>
        literalOf([
          ...keys.map((key): Member => [key, `record[${literal(key)}]`]),
          ...otherKeys
            .filter((key) => !keys.includes(key))
            .map((key): Member => [key, `own(other[${literal(key)}])`]),
        ]),
      true,
    ),
  )
  return (record, other) => mergersFor(other)?.(record)?.(record, other)
}

/** Does what `copyOf` does, but shares strings. Each level below has a copier of its own, as it has its own shapes. */
export function quickDeepCopier(depth = 0): <Value>(value: Value) => Value {
  const copierFor = byShape((keys) => {
    if (depth === DEEPEST || keys.length > MOST_KEYS) return undefined
    const members = keys.map(
      (key) =>
        `${keyLiteral(key)}: typeof (value = record[${literal(key)}]) === 'object' ? copy(value) : value`,
    )
    return generate<(record: unknown) => never>(
      { copy: (below ??= quickDeepCopier(depth + 1)) },
      `(record) => { let value; return {${members.join()}} }`,
    )
  })
  let below: ReturnType<typeof quickDeepCopier> | undefined
  return (value) => copierFor(value)?.(value) ?? copyOf(value)
}

/** Gives what `make` made of a record's keys, if the record is plain. */
function byShape<Made>(
  make: (keys: string[]) => Made,
  dropsUndefined = false,
): (record: unknown) => Made | undefined {
  const shapes: { keys: string[]; made: Made }[] = []
  return (record) => {
    if (!isPlainObject(record) || layoutOf(record)) return undefined
    for (const shape of shapes) if (hasKeys(record, shape.keys, dropsUndefined)) return shape.made
    if (shapes.length === MOST_SHAPES) return undefined
    const keys = Object.keys(record).filter((key) => !dropsUndefined || record[key] !== undefined)
    shapes.push({ keys, made: make(keys) })
    return undefined
  }
}

type Member = readonly [name: string, code: string]

function literalOf(members: readonly Member[]): ((record: Fields, other?: Fields) => Fields) | undefined {
  const names = members.map(([name]) => name)
  if (names.length > MOST_KEYS || new Set(names).size < names.length || !names.every(isOrdinaryKey))
    return undefined
  const own = (value: unknown): unknown => (typeof value === 'object' ? copyOf(value) : value)
  return generate(
    { own },
    `(record, other) => ({${members.map(([name, code]) => `${literal(name)}: ${code}`).join()}})`,
  )
}

export function hasKeys(record: Fields, keys: readonly string[], dropsUndefined = false): boolean {
  let index = 0
  for (const key in record)
    if ((!dropsUndefined || record[key] !== undefined) && keys[index++] !== key) return false
  return index === keys.length
}
