/** Copies for values that are kept for long, or handed on more than once. */
import { isMatch, isPlainObject } from './kinds.ts'
import { layoutOf, setField, setLayout, type Fields } from './layout.ts'

// V8 copies shorter substrings. A longer one points into its parent, which may be a whole block of input.
const SHORTEST_SLICE = 13

/** The same text, holding on to no other string. */
export function detached(text: string): string {
  return text.length < SHORTEST_SLICE ? text : ` ${text}`.slice(1)
}

/** A copy that shares no array, plain object or string storage with the value, and has its layouts. */
export function copyOf<Value>(value: Value): Value {
  try {
    return deepCopy(value) as Value
  } catch {
    // It contains itself, so there is no end to copy to.
    return value
  }
}

function deepCopy(value: unknown): unknown {
  if (typeof value === 'string') return detached(value)
  if (Array.isArray(value) && !isMatch(value)) return withLayoutOf(value, value.map(deepCopy))
  if (!isPlainObject(value)) return value
  const copy: Fields = {}
  for (const key of Object.keys(value)) setField(copy, key, deepCopy(value[key]))
  return withLayoutOf(value, copy)
}

/** Gives `copy` the key order and number spellings of `source`. */
export function withLayoutOf<Copy extends object>(source: object, copy: Copy): Copy {
  const layout = layoutOf(source)
  if (layout) setLayout(copy, layout)
  return copy
}
