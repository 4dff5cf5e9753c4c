import { withLayoutOf } from '../../values/copy.ts'
import { type Fields, layoutOf, setField, setLayout, spellingOf } from '../../values/layout.ts'
import { rawTextOf } from '../../values/raw-json.ts'
import { addLiterals } from '../documents/literals.ts'
import { memberOf } from '../documents/members.ts'
import { checkWriteDepth, jsonView } from '../json-view.ts'

/** A copy of a result as writers see it: only what JSON has, and layouts that tell how to write the rest. */
export function plainData(result: unknown, maxDepth: number): unknown {
  return copyOfView(jsonView(result), 1, maxDepth)
}

function copyOfView(view: unknown, depth: number, maxDepth: number): unknown {
  if (typeof view !== 'object' || view === null) return view
  checkWriteDepth(depth, maxDepth)
  const isArray = Array.isArray(view)
  const copy = withLayoutOf(view, isArray ? [] : {}) as Fields
  for (const key of isArray ? view.keys() : Object.keys(view)) {
    const own = (view as Fields)[key]
    const value = copyOfView(jsonView(own, key), depth + 1, maxDepth)
    if (isArray) copy[key] = value ?? null
    else if (value !== undefined) setField(copy, key as string, value)
    if (typeof own === 'object' && typeof value !== 'object') keepText(view, copy, key)
  }
  return copy
}

/** For a date or a raw number, which the copy holds as a string or a number. */
function keepText(source: object, copy: object, key: string | number): void {
  const { value, text } = memberOf(source, key, 'toml')
  if (text !== undefined) addLiterals(copy, [{ kind: 'toml', key, value, text }])
  const spelling = rawTextOf((source as Fields)[key]) && spellingOf(source, key)
  const layout = layoutOf(copy)
  if (spelling) setLayout(copy, { ...layout, spellings: new Map(layout?.spellings).set(key, spelling) })
}
