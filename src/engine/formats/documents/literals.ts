/**
 * Text that means something to one format only: TOML's dates, YAML's `0644` or bare `yes`. Functions see a plain
 * string or number. The text lies in the layout beside that value, so that it follows it through edits and
 * copies, and is no longer used once the value has changed.
 */
import { type Fields, isFields, layoutOf, setLayout, type LiteralKind } from '../../values/layout.ts'

export interface Literal {
  readonly kind: LiteralKind
  readonly key: string | number
  readonly value: unknown
  readonly text: string
}

export function addLiterals(holder: object, added: readonly Literal[]): void {
  if (added.length === 0) return
  const layout = layoutOf(holder)
  const literals = new Map(layout?.literals)
  for (const { kind, key, value, text } of added)
    literals.set(`${kind} ${key}`, { value: comparable(value), text })
  setLayout(holder, { ...layout, literals })
}

export function literalOf(
  holder: object,
  kind: LiteralKind,
  key: string | number,
  value: unknown,
): string | undefined {
  const literal = layoutOf(holder)?.literals?.get(`${kind} ${key}`)
  return literal && Object.is(literal.value, comparable(value)) ? literal.text : undefined
}

/** The text of a number from YAML or TOML, such as `1.30` or `0644`, if printing the number would not give it. */
export function writtenNumber(holder: object, key: string | number): string | undefined {
  const value = (holder as Fields)[key]
  if (typeof value !== 'number' && typeof value !== 'bigint') return undefined
  return literalOf(holder, 'yaml', key, value) ?? literalOf(holder, 'toml', key, value)
}

/** All objects count as one value, since an edit replaces a table with its copy. */
function comparable(value: unknown): unknown {
  return isFields(value) ? undefined : value
}
