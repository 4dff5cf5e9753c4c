/** The order of values: numbers, text, booleans, arrays and objects, and last what is missing. */
import { detached } from './copy.ts'
import { parseDecimal, type Numeric } from './decimal.ts'
import type { Fields } from './layout.ts'
import { comparedFormOf } from './value-map.ts'

/** A value reduced to what decides its place. `null` is a missing one. */
export type SortKey = Numeric | string | boolean | null | readonly SortKey[]

export const ASCENDING = 1
export const DESCENDING = -1
export type Direction = typeof ASCENDING | typeof DESCENDING

export function sortKeyOf(value: unknown): SortKey {
  if (typeof value === 'number') return Number.isNaN(value) ? null : value
  if (typeof value === 'string') return parseDecimal(value) ?? value
  if (typeof value === 'bigint' || typeof value === 'boolean') return value
  if (value === undefined || value === null) return null
  if (typeof value !== 'object') throw new Error(`a ${typeof value} has no place in an order`)
  if (Array.isArray(value)) return itemKeys(value)
  if (value instanceof Date) return sortKeyOf(value.getTime())
  const form = comparedFormOf(value)
  return form === value ? entryKeys(value as Fields) : sortKeyOf(form)
}

/** `map` would skip holes, and `Array.from` is slow. */
function itemKeys(items: readonly unknown[]): SortKey {
  const keys: SortKey[] = []
  for (let index = 0; index < items.length; index++) keys.push(sortKeyOf(items[index]))
  return keys
}

function entryKeys(object: Fields): SortKey {
  const keys = Object.keys(object).filter((key) => object[key] !== undefined)
  return keys.sort().map((key) => [key, sortKeyOf(object[key])])
}

/** The same key, fit to be kept for long. */
export function detachedKey(key: SortKey): SortKey {
  if (typeof key === 'string') return detached(key)
  return Array.isArray(key) ? key.map(detachedKey) : key
}

/** Negative if `a` comes first. What is missing comes last in both directions, inside arrays too. */
export function compareKeys(a: SortKey, b: SortKey, direction: Direction): number {
  if (typeof a === 'number' && typeof b === 'number') return a < b ? -direction : a > b ? direction : 0
  if (a === b) return 0
  if (a === null) return 1
  if (b === null) return -1
  // The empty string is the first text, but empty cells must not lead a list of the largest numbers.
  if (direction === DESCENDING && (a === '' || b === '')) return a === '' ? 1 : -1
  const rankDifference = rankOf(a) - rankOf(b)
  if (rankDifference !== 0) return rankDifference * direction
  if (typeof a === 'object') return compareLists(a, b as readonly SortKey[], direction)
  // JavaScript compares a BigInt with a number exactly, and text by code unit.
  return a < b ? -direction : a > b ? direction : 0
}

function rankOf(key: SortKey): number {
  if (typeof key === 'string') return 1
  if (typeof key === 'boolean') return 2
  return typeof key === 'object' ? 3 : 0
}

function compareLists(a: readonly SortKey[], b: readonly SortKey[], direction: Direction): number {
  const shared = Math.min(a.length, b.length)
  for (let index = 0; index < shared; index++) {
    const order = compareKeys(a[index], b[index], direction)
    if (order !== 0) return order
  }
  return (a.length - b.length) * direction
}
