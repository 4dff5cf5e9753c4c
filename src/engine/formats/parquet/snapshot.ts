/** A record as it was when it was written, in a form that can wait on disk until the schema is known. */
import { isFields, keysOf, spellingOf } from '../../values/layout.ts'
import { checkWriteDepth, jsonView } from '../json-view.ts'

/** A number that was read in a spelling of its own. */
export interface Spelling {
  readonly digits: string
}

export type Snapshot = null | boolean | number | bigint | string | Spelling | Date | Snapshot[] | Members

export type Members = Map<string, Snapshot>

/** Throws for a record that holds itself. */
export function snapshotOf(value: unknown, maxDepth: number, depth = 1): Snapshot {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? null : new Date(value)
  const view = jsonView(value)
  if (typeof view !== 'object' || view === null) return (view ?? null) as Snapshot
  checkWriteDepth(depth, maxDepth)
  const member = (key: string | number, inner: unknown): Snapshot => {
    const spelling = typeof inner === 'number' ? spellingOf(view, key) : undefined
    return spelling === undefined ? snapshotOf(inner, maxDepth, depth + 1) : { digits: spelling }
  }
  if (!isFields(view)) return Array.from(view as unknown[], (item, index) => member(index, item))
  const members: Members = new Map()
  for (const key of keysOf(view)) if (view[key] !== undefined) members.set(key, member(key, view[key]))
  return members
}

export function isSpelling(value: Snapshot): value is Spelling {
  return typeof value === 'object' && value !== null && 'digits' in value
}

export function jsonOf(value: Snapshot): string {
  if (typeof value === 'bigint') return String(value)
  if (isSpelling(value)) return value.digits
  if (Array.isArray(value)) return `[${value.map(jsonOf).join()}]`
  if (!(value instanceof Map)) return JSON.stringify(value)
  return `{${Array.from(value, ([key, inner]) => `${JSON.stringify(key)}:${jsonOf(inner)}`).join()}}`
}

/** Roughly, in bytes. */
export function weightOf(value: Snapshot): number {
  if (typeof value === 'string') return 16 + value.length
  if (!Array.isArray(value) && !(value instanceof Map)) return 16
  let weight = 64
  for (const inner of value.values()) weight += weightOf(inner)
  return weight
}
