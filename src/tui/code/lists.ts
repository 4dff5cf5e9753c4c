/** Where a document keeps its records. */
import type { Step } from '../../engine/model/path.ts'
import { isFields, keysOf } from '../../engine/values/layout.ts'
import { stepsOf } from '../sheets/values.ts'

const ALIKE_SHARE = 0.8

/** An array, or an object whose values are objects and mostly have a key in common. */
export function isList(value: unknown): boolean {
  if (!isFields(value)) return Array.isArray(value)
  const items = Object.values(value)
  if (items.length < 2 || !items.every(isFields)) return false
  const uses = new Map<string, number>()
  for (const key of items.flatMap((item) => Object.keys(item))) uses.set(key, (uses.get(key) ?? 0) + 1)
  return [...uses.values()].some((count) => count >= Math.max(2, ALIKE_SHARE * items.length))
}

/** The one with most records. Of two that are as long, the first. */
export function longestListIn(
  value: unknown,
  path: readonly Step[] = [],
): { path: readonly Step[]; length: number } | undefined {
  const own = isList(value) ? [{ path, length: stepsOf(value).length }] : []
  const below = isFields(value)
    ? keysOf(value).flatMap((key) => longestListIn(value[key], [...path, key]) ?? [])
    : []
  return [...own, ...below].sort((a, b) => b.length - a.length)[0]
}
