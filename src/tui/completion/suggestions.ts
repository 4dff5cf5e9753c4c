/** The kinds of thing that completion offers. */
import type { Definition } from '../../engine/model/definition.ts'
import { typeOf } from '../../engine/values/kinds.ts'
import { isFields, keysOf } from '../../engine/values/layout.ts'
import { formatShare } from '../model/wording.ts'
import { jsonOf, summaryOf } from '../sheets/values.ts'
import { span, type Line } from '../terminal/line.ts'
import { THEME } from '../terminal/style.ts'

export interface Suggestion {
  readonly label: string
  readonly kind: string
  readonly example: Line
  /** Takes the place of what has been typed of it. */
  readonly insert: string
}

const METHODS: Record<string, string> = {
  string:
    'length includes( startsWith( endsWith( split( slice( trim() toLowerCase() toUpperCase() replace( ' +
    'replaceAll( match( padStart( padEnd( indexOf( at( localeCompare(',
  array:
    'length map( filter( find( some( every( includes( join( slice( at( flat() flatMap( reduce( indexOf( ' +
    'toSorted( toReversed() concat(',
  number: 'toFixed( toPrecision( toString( toLocaleString()',
}
const MOST_FIELDS = 2000

/** The fields of `values`, as first seen. With `dotted`, nested ones too. */
export function fieldSuggestions(
  values: readonly unknown[],
  spell: (key: string) => string,
  dotted = false,
): Suggestion[] {
  const fields = new Map<string, { types: Set<string>; example: unknown }>()
  const gather = (value: unknown, prefix: string): void => {
    if (!isFields(value)) return
    for (const key of keysOf(value)) {
      const field = fields.get(prefix + key) ?? { types: new Set<string>(), example: value[key] }
      if (fields.size < MOST_FIELDS) fields.set(prefix + key, field)
      field.types.add(typeOf(value[key]))
      if (field.example === null || field.example === '') field.example = value[key]
      if (dotted) gather(value[key], `${prefix}${key}.`)
    }
  }
  for (const value of values) gather(value, '')
  return [...fields].map(([label, { types, example }]) => ({
    label,
    kind: [...types].join('|'),
    example: summaryOf({ value: example }),
    insert: spell(label),
  }))
}

/** The scalars among `values`, most frequent first. */
export function valueSuggestions(values: readonly unknown[]): Suggestion[] {
  const counts = new Map<unknown, number>()
  for (const value of values)
    if (typeof value !== 'object' || value === null) counts.set(value, (counts.get(value) ?? 0) + 1)
  return [...counts]
    .sort((a, b) => b[1] - a[1])
    .map(([value, count]) => valueSuggestion(value, count / values.length))
}

export function valueSuggestion(value: unknown, share: number): Suggestion {
  const json = jsonOf({ value })
  return { label: json, kind: typeOf(value), example: [span(formatShare(share), THEME.quiet)], insert: json }
}

export function methodSuggestions(values: readonly unknown[], dot: string): Suggestion[] {
  const methods = new Set([...new Set(values.map(typeOf))].flatMap((type) => METHODS[type]?.split(' ') ?? []))
  return [...methods].map((method) => ({
    label: method.replace(/\W+$/, ''),
    kind: method.includes('(') ? 'method' : 'number',
    example: [],
    insert: dot + method,
  }))
}

export function nameSuggestions(definitions: readonly Definition[], kind: string, suffix = ''): Suggestion[] {
  return definitions.map(({ name, description }) => ({
    label: name,
    kind,
    example: [span(description, THEME.quiet)],
    insert: name + suffix,
  }))
}
