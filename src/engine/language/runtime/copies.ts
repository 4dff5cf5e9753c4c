/** Carries layouts to the copies that user code makes, and takes a spelling from a number that it replaces. */
import { isIndexKey, keysOf, layoutOf, setLayout, spellingOf, type Layout } from '../../values/layout.ts'

export type Spellings = Map<string | number, string>

export function hasLayout(value: unknown): value is object {
  return typeof value === 'object' && value !== null && layoutOf(value) !== undefined
}

/** `{...source}`, in a form to which V8 before version 13 adds keys many times faster. */
export function shallowCopy(source: unknown): object {
  // `Object.assign` would take this key for the prototype.
  const isOrdinary = typeof source === 'object' && source !== null && !Object.hasOwn(source, '__proto__')
  return isOrdinary ? Object.assign({}, source) : { ...(source as object) }
}

/** For `{...source, key: value}`, the commonest spread, whose copy can mostly share the source's layout. */
export function extendObject(copy: object, source: object, keys: readonly string[]): object {
  const layout = layoutOf(source)!
  const isAffected = (key: string): boolean =>
    layout.spellings?.has(key) ||
    isIndexKey(key) ||
    (!Object.hasOwn(source, key) && !!layout.order?.includes(key))
  if (Array.isArray(source) || owners.has(layout) || keys.some(isAffected))
    return spreadObject(copy, [[source], ...keys])
  setLayout(copy, layout)
  return copy
}

/** An object literal's members in order: a key that is written out, or a spread value wrapped in an array. */
type Member = PropertyKey | [unknown]

export function spreadObject(copy: object, members: readonly Member[]): object {
  const sources = members.flatMap((member) =>
    Array.isArray(member) && hasLayout(member[0]) ? [member[0]] : [],
  )
  const spellings: Spellings = new Map()
  for (const member of members) {
    if (!Array.isArray(member)) {
      spellings.delete(String(member))
      continue
    }
    const source = Object(member[0]) as object
    for (const key of spellings.keys()) if (Object.hasOwn(source, key)) spellings.delete(key)
    for (const [key, spelling] of layoutOf(source)?.spellings ?? []) spellings.set(String(key), spelling)
  }
  const keysIn = (member: Member): string[] =>
    Array.isArray(member) ? keysOf(Object(member[0])) : [String(member)]
  const isOrdered = sources.some((source) => layoutOf(source)!.order)
  return laidOut(copy, isOrdered ? [...new Set(members.flatMap(keysIn))] : undefined, spellings, sources)
}

/** `parts` has the number 1 for each single element, and each spread value wrapped in an array. */
export function spreadArray(copy: unknown[], parts: readonly (1 | [unknown])[]): object {
  const spellings: Spellings = new Map()
  let offset = 0
  for (const part of parts) {
    const source = part === 1 ? [undefined] : part[0]
    // How many elements any other iterable gave can no longer be told.
    if (!Array.isArray(source)) break
    for (const [index, spelling] of layoutOf(source)?.spellings ?? [])
      spellings.set(offset + Number(index), spelling)
    offset += source.length
  }
  return laidOut(copy, undefined, spellings, parts.flat().filter(hasLayout))
}

/** For `{a, ...rest}`, and for `[a, ...rest]` with the number of elements before the rest. */
export function rest(copy: object, source: unknown, skipped?: number): void {
  if (!hasLayout(source)) return
  const { order, spellings } = layoutOf(source)!
  const kept: Spellings = new Map()
  for (const [key, spelling] of spellings ?? []) {
    const newKey = skipped === undefined ? String(key) : Number(key) - skipped
    if (Object.hasOwn(copy, newKey)) kept.set(newKey, spelling)
  }
  laidOut(
    copy,
    order?.filter((key) => Object.hasOwn(copy, key)),
    kept,
    [source],
  )
}

export function laidOut(
  copy: object,
  order: string[] | undefined,
  spellings: Spellings,
  sources: readonly object[],
): object {
  const kept = sources.flatMap((source) => [...(layoutOf(source)?.literals ?? [])])
  const literals = kept.length > 0 ? new Map(kept) : undefined
  const loneItems = sources.some((source) => layoutOf(source)?.loneItems) || undefined
  if (order || spellings.size > 0 || literals || loneItems)
    setLayout(copy, { order, spellings: spellings.size > 0 ? spellings : undefined, literals, loneItems })
  return copy
}

/** Who each layout made by `assigned` is for. That value's later assignments need no further copy of it. */
const owners = new WeakMap<Layout, object>()

/** Called once `holder[key]` has been assigned `value`, which it returns. */
export function assigned(value: unknown, holder: unknown, key: unknown): unknown {
  if (typeof value === 'number' && hasLayout(holder)) forgetSpelling(holder, key)
  return value
}

function forgetSpelling(holder: object, givenKey: unknown): void {
  if (typeof givenKey !== 'string' && typeof givenKey !== 'number') return
  const key = Array.isArray(holder) ? Number(givenKey) : String(givenKey)
  if (spellingOf(holder, key) === undefined) return
  let layout = layoutOf(holder)!
  if (owners.get(layout) !== holder) {
    layout = { ...layout, spellings: new Map(layout.spellings) }
    owners.set(layout, holder)
    setLayout(holder, layout)
  }
  ;(layout.spellings as Spellings).delete(key)
}
