/** Someone who makes a table of a whole XML document mostly wants a row for each of its repeated elements. */
import { fieldText } from '../../paths/field-text.ts'
import { isFields, layoutOf } from '../../values/layout.ts'

interface List {
  readonly path: readonly string[]
  readonly length: number
}

export function listAdvice(record: unknown): string | undefined {
  if (!isFields(record) || !layoutOf(record)?.loneItems || Object.keys(record).length !== 1) return undefined
  const list = longestList(record, [])
  if (!list) return undefined
  const stage = `'${fieldText(list.path)}[]'`
  return `the whole document is one row, with ${list.length} <${list.path.at(-1)}> elements in one cell; for a row each, add the stage ${stage}`
}

function longestList(value: unknown, path: readonly string[]): List | undefined {
  if (Array.isArray(value)) return value.length > 1 ? { path, length: value.length } : undefined
  let longest: List | undefined
  for (const [key, inner] of isFields(value) ? Object.entries(value) : []) {
    const list = longestList(inner, [...path, key])
    if (list && list.length > (longest?.length ?? 0)) longest = list
  }
  return longest
}
