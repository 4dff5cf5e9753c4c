/**
 * Layouts for the results of functions whose text is not ours. What such a function copied can only be guessed:
 * a number keeps its spelling if the same key of an argument held the same number.
 */
import { isPlainObject } from '../../values/kinds.ts'
import { anyLayouts, isIndexKey, keysOf, layoutOf, type Fields } from '../../values/layout.ts'
import { hasLayout, laidOut, type Spellings } from './copies.ts'

type AnyFunction = (...values: unknown[]) => unknown

/** A total that `merge` adds to keeps a layout this large as it is, or each record would cost a copy of it. */
const LARGEST_REBUILT = 1000

export function keepingLayouts(call: AnyFunction): AnyFunction {
  const finish = (result: unknown, values: readonly unknown[]): unknown => {
    if (typeof result === 'object') carry(result, values, new Set())
    return result
  }
  return (...values) => {
    const result = call(...values)
    if (!anyLayouts()) return result
    return result instanceof Promise ? result.then((value) => finish(value, values)) : finish(result, values)
  }
}

/** A later source wins, as in `merge` and `Object.assign`, whose first source is the copy itself. */
function carry(copy: unknown, candidates: readonly unknown[], seen: Set<object>): void {
  const isAlike = Array.isArray(copy) ? Array.isArray : isPlainObject
  if (!isAlike(copy) || seen.has(copy)) return
  const sources = candidates.filter(isAlike) as Fields[]
  const others = sources.filter((source) => source !== copy)
  const isTarget = others.length < sources.length
  if (others.length === 0) return
  if (
    !isTarget &&
    (hasLayout(copy) || (seen.size === 0 && others.some((each) => holds(each, copy, new Set()))))
  )
    return
  seen.add(copy)
  const { order, spellings } = layoutOf(copy) ?? {}
  if (sources.some(hasLayout) && (order?.length ?? 0) + (spellings?.size ?? 0) <= LARGEST_REBUILT)
    laidOut(copy, orderOf(copy, sources), spellingsOf(copy, sources), sources)
  for (const key of new Set(others.flatMap(Object.keys))) {
    const valueIn = (holder: object): unknown =>
      Object.hasOwn(holder, key) ? (holder as Fields)[key] : undefined
    if (typeof valueIn(copy) === 'object') carry(valueIn(copy), sources.map(valueIn), seen)
  }
}

/** A part of the argument is no copy of it. */
function holds(holder: unknown, part: object, seen: Set<unknown>): boolean {
  if (typeof holder !== 'object' || holder === null || seen.has(holder)) return false
  seen.add(holder)
  return Object.values(holder).some((value) => value === part || holds(value, part, seen))
}

function spellingsOf(copy: object, sources: readonly Fields[]): Spellings {
  const spellings: Spellings = new Map()
  for (const source of sources) {
    if (source !== copy)
      for (const key of spellings.keys()) if (Object.hasOwn(source, key)) spellings.delete(key)
    for (const [key, spelling] of layoutOf(source)?.spellings ?? [])
      if (Object.is(Number(spelling), (copy as Fields)[key])) spellings.set(key, spelling)
  }
  return spellings
}

/** The sources' order, unless the function has put the other keys in an order of its own. */
function orderOf(copy: object, sources: readonly Fields[]): string[] | undefined {
  if (!sources.some((source) => layoutOf(source)?.order)) return undefined
  const isFromOthers = (key: string): boolean =>
    sources.some((each) => each !== copy && Object.hasOwn(each, key))
  const earlierKeysOf = (source: Fields): string[] => {
    const keys = keysOf(source)
    return source === copy && !layoutOf(copy)?.order
      ? keys.slice(0, keys.findLastIndex((key) => !isFromOthers(key)) + 1)
      : keys
  }
  const order = [...new Set(sources.flatMap(earlierKeysOf))].filter((key) => Object.hasOwn(copy, key))
  const named = Object.keys(copy).filter((key) => !isIndexKey(key))
  return order.filter((key) => !isIndexKey(key)).every((key, index) => key === named[index])
    ? order
    : undefined
}
