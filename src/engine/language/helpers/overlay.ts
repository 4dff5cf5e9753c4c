import { copyOf } from '../../values/copy.ts'
import { isPlainObject } from '../../values/kinds.ts'
import { keysOf, ObjectBuilder } from '../../values/layout.ts'

/** jq's `*`: objects are merged deeply, and anything else in `upper` replaces what `lower` has. Neither is changed. */
export function overlay(lower: unknown, upper: unknown): unknown {
  if (upper === undefined) return lower
  // `upper` may be the same for every record, and a later stage may edit the result.
  if (!isPlainObject(lower) || !isPlainObject(upper)) return copyOf(upper)
  const result = new ObjectBuilder()
  for (const key of keysOf(lower)) result.copy(lower, key)
  for (const key of keysOf(upper)) {
    if (upper[key] === undefined) continue
    result.copy(upper, key, key, overlay(Object.hasOwn(lower, key) ? lower[key] : undefined, upper[key]))
  }
  return result.finish()
}
