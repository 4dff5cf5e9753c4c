/** What JSON would make of a value, for the writers of other formats. */
import { rawTextOf, unwrapRaw } from '../values/raw-json.ts'

/** Applies `toJSON` and unwraps boxed primitives and raw JSON. Functions and symbols give `undefined`. */
export function jsonView(value: unknown, key: string | number = ''): unknown {
  if (typeof value !== 'object' || value === null)
    return typeof value === 'function' || typeof value === 'symbol' ? undefined : value
  const { toJSON } = value as { toJSON?: unknown }
  if (typeof toJSON === 'function') {
    const replacement: unknown = toJSON.call(value, String(key))
    return typeof replacement === 'object' ? unwrapRaw(replacement) : jsonView(replacement)
  }
  return value instanceof String || value instanceof Number || value instanceof Boolean
    ? value.valueOf()
    : unwrapRaw(value)
}

/** A scalar as text. One that has no holder can have a spelling only as raw JSON. */
export function scalarText(record: unknown): string {
  const value = jsonView(record)
  return (typeof value === 'number' && rawTextOf(record)) || String(value)
}

/** Called by a writer as it descends, since a record that holds itself has no end. */
export function checkWriteDepth(depth: number, maxDepth: number): void {
  if (depth > maxDepth)
    throw new Error(
      `the record is circular, or nested deeper than --max-depth (${maxDepth}), and cannot be written`,
    )
}
