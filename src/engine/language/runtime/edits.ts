/** What the code generated for `.a.b = value` calls on its way down the record. */
import { withLayoutOf } from '../../values/copy.ts'
import { isPlainObject, wordsFor } from '../../values/kinds.ts'
import { isIndexKey, layoutOf, setField, setLayout, type Fields } from '../../values/layout.ts'
import { assigned, hasLayout } from './copies.ts'

/** Throws where JavaScript would drop the assignment without a word, or no writer would show it. */
export function editable(holder: unknown, key: string): Fields {
  if (typeof holder !== 'object' || Array.isArray(holder)) checkElement(holder, key)
  return holder as Fields
}

function checkElement(holder: unknown, key: string): void {
  if (Array.isArray(holder) && (key === 'length' || isIndexKey(key))) return
  const advice = Array.isArray(holder) ? "; to edit each element, put the stage '.[]' before this one" : ''
  throw new TypeError(`cannot set ${JSON.stringify(key)} on ${wordsFor(holder)}${advice}`)
}

/** Assigns a key that may be `__proto__`, or one that JavaScript would move to the front. */
export function put(holder: unknown, givenKey: unknown, value: unknown): unknown {
  const key = String(givenKey)
  const fields = editable(holder, key)
  const layout = layoutOf(fields)
  if (isIndexKey(key) && !layout?.order && !Array.isArray(fields) && !Object.hasOwn(fields, key))
    setLayout(fields, { ...layout, order: [...Object.keys(fields), key] })
  setField(fields, key, value)
  return assigned(value, fields, key)
}

/**
 * The value under `key`, or `empty` put there if it is missing. With `copies` it is replaced by a shallow copy,
 * so that the edit does not show wherever else the same object is held.
 */
export function parent(holder: unknown, key: unknown, empty: object, copies: boolean): unknown {
  const found = ownValue(holder, key)
  if (found === undefined || found === null) return put(holder, key, empty)
  if (Array.isArray(empty) && isLoneItem(holder, found))
    return put(holder, key, [copies ? shallowCopyOf(found) : found])
  const copy = copies ? shallowCopyOf(found) : found
  return copy === found ? found : put(holder, key, copy)
}

/** Anything but an array or a plain object is given as it is. */
export function shallowCopyOf(value: unknown): unknown {
  if (Array.isArray(value)) return withLayoutOf(value, value.slice())
  return isPlainObject(value) ? withLayoutOf(value, { ...value }) : value
}

/** As `parent`, for a deletion: nothing is created. */
export function existingParent(holder: unknown, key: unknown, copies: boolean): unknown {
  const found = ownValue(holder, key)
  return typeof found === 'object' && found !== null ? parent(holder, key, found, copies) : undefined
}

/** Whether this member was read from XML, where it stands for an array of one. */
export function isLoneItem(holder: unknown, member: unknown): boolean {
  return (
    member !== undefined &&
    !Array.isArray(member) &&
    hasLayout(holder) &&
    layoutOf(holder)!.loneItems === true
  )
}

export function ownValue(holder: unknown, key: unknown): unknown {
  const isOwn = typeof holder === 'object' && holder !== null && Object.hasOwn(holder, key as string)
  return isOwn ? (holder as Fields)[key as string] : undefined
}
