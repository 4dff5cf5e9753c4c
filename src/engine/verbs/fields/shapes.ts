/**
 * Copies records with an object literal that is written for their keys. V8 makes such a copy several times as fast
 * as one that is built key by key, and unlike one made by spread, it stays quick to add to. Keys enter the text only
 * as quoted literals.
 */
import { isPlainObject } from '../../values/kinds.ts'
import { layoutOf, type Fields } from '../../values/layout.ts'
import { isOrdinaryKey } from './field-list.ts'

/** Records mostly have the same keys, so only the first few lists of them get a literal. */
const MOST_SHAPES = 16
const MOST_KEYS = 120

/**
 * Gives nothing for a record that has a layout or unusual keys, or in which two keys
 * would get the same name.
 */
export type QuickCopy = (record: Fields) => Fields | undefined

interface Copying {
  readonly newNames?: ReadonlyMap<string, string>
  readonly dropsUndefined?: boolean
}

export function quickCopier({ newNames = new Map(), dropsUndefined = false }: Copying = {}): QuickCopy {
  const shapes: { keys: string[]; copy: QuickCopy }[] = []
  return (record) => {
    if (!isPlainObject(record) || layoutOf(record)) return undefined
    for (const shape of shapes) if (hasKeys(record, shape.keys, dropsUndefined)) return shape.copy(record)
    if (shapes.length === MOST_SHAPES) return undefined
    const keys = Object.keys(record).filter((key) => !dropsUndefined || record[key] !== undefined)
    shapes.push({ keys, copy: copierOf(keys, newNames) })
    return undefined
  }
}

function copierOf(keys: readonly string[], newNames: ReadonlyMap<string, string>): QuickCopy {
  const names = keys.map((key) => newNames.get(key) ?? key)
  if (keys.length > MOST_KEYS || new Set(names).size < names.length || !names.every(isOrdinaryKey))
    return () => undefined
  const members = keys.map((key, at) => `${JSON.stringify(names[at])}: record[${JSON.stringify(key)}]`)
  return new Function('record', `return {${members.join()}}`) as QuickCopy
}

function hasKeys(record: Fields, keys: readonly string[], dropsUndefined: boolean): boolean {
  let index = 0
  for (const key in record)
    if ((!dropsUndefined || record[key] !== undefined) && keys[index++] !== key) return false
  return index === keys.length
}
