/** Turns a record into rows of text, for every writer that has columns. */
import { type Fields, isFields, keysOf, spellingOf } from '../../values/layout.ts'
import { literalOf } from '../documents/literals.ts'
import { checkWriteDepth, jsonView, scalarText } from '../json-view.ts'
import { stringifyJson } from '../json/stringify.ts'
import { excerpt } from '../wording.ts'

/** `null` stands for every kind of missing value. */
export type Cell = string | null

export interface FlatRow {
  /** The name of each cell. An array or scalar has none. */
  readonly names: string[] | undefined
  readonly cells: Cell[]
}

export interface FlattenRules {
  /** Whether the object of this dotted name becomes JSON text in one cell. */
  keepsWhole(name: string): boolean
  readonly maxDepth: number
}

/** One row, or one for each object if `spreadsArrays` and the record is an array of them. Throws if it is bad. */
export function flatRows(record: unknown, rules: FlattenRules, spreadsArrays: boolean): FlatRow[] {
  const value = jsonView(record)
  if (isFields(value)) return [flatObject(value, rules)]
  if (!Array.isArray(value))
    return value === undefined ? [] : [{ names: undefined, cells: [cellText(value) && scalarText(record)] }]
  if (value.length === 0) return []
  const items = Array.from(value, jsonView)
  if (spreadsArrays && items.every(isFields)) return items.map((item) => flatObject(item, rules))
  return [{ names: undefined, cells: items.map((item, index) => memberText(value, index, item)) }]
}

function flatObject(object: Fields, rules: FlattenRules): FlatRow {
  const keys = keysOf(object)
  const cells: Cell[] = []
  for (const key of keys) {
    const value = object[key]
    if (typeof value === 'object' && value !== null) return flatNestedObject(object, rules)
    cells.push(typeof value === 'string' ? value : memberText(object, key, jsonView(value)))
  }
  return { names: keys, cells }
}

function flatNestedObject(record: Fields, rules: FlattenRules): FlatRow {
  const names: string[] = []
  const cells: Cell[] = []
  let hasDottedKey = false

  function addMembers(object: Fields, keys: string[], prefix: string, depth: number): void {
    checkWriteDepth(depth, rules.maxDepth)
    for (const key of keys) {
      const name = prefix + key
      const value = jsonView(object[key], key)
      const innerKeys = isFields(value) && !rules.keepsWhole(name) ? keysOf(value) : undefined
      hasDottedKey ||= key.includes('.')
      if (innerKeys?.length) addMembers(value as Fields, innerKeys, `${name}.`, depth + 1)
      else {
        names.push(name)
        cells.push(memberText(object, key, value))
      }
    }
  }

  addMembers(record, keysOf(record), '', 1)
  if (hasDottedKey) checkCollisions(names)
  return { names, cells }
}

function checkCollisions(names: readonly string[]): void {
  const seen = new Set<string>()
  const repeated = names.find((name) => seen.size === seen.add(name).size)
  if (repeated === undefined) return
  const advice = 'rename one of them, or keep nested objects whole with --allow-list-values'
  throw new Error(`two values would both be named ${excerpt(repeated)}; ${advice}`)
}

/** `value` is the JSON view of `holder[key]`. */
export function memberText(holder: object, key: string | number, value: unknown): Cell {
  if (typeof value !== 'number' && typeof value !== 'bigint') return cellText(value)
  return literalOf(holder, 'cell', key, value) ?? spellingOf(holder, key) ?? cellText(value)
}

function cellText(value: unknown): Cell {
  if (typeof value === 'string') return value
  if (value === null || value === undefined || Number.isNaN(value)) return null
  return typeof value === 'object' ? (stringifyJson(value, {}) ?? null) : String(value)
}
