/** Ways to deal with a group of `aggregate` that make no record of it. Its keys then stay bytes. */
import type { RowAccess } from '../../model/gathering.ts'
import type { Outlined } from '../../model/scope.ts'
import { pathsFor, type FieldPath } from '../../model/traits.ts'
import type { Flow } from '../../model/verb.ts'
import { generate } from '../../system/generate.ts'
import type { Fields } from '../../values/layout.ts'
import type { GroupTable } from '../grouping/group-table.ts'
import type { KeyWriter } from '../grouping/key-writer.ts'
import { isScalar } from '../grouping/record-words.ts'

type ValuesOf = (group: number) => unknown[] | undefined

/**
 * Gives a group's values that are no keys. If it gives none, making the record will throw, and be reported. Where each
 * column has a call of its own, V8 inlines them all, and makes neither the arrays nor boxed numbers.
 */
export function groupValues({ columns }: GroupTable, { valuesOf }: Outlined): ValuesOf {
  const results = columns.map((_, index) => `column${index}.result(group)`)
  return generate(
    { valuesOf, ...Object.fromEntries(columns.map((column, index) => [`column${index}`, column])) },
    `(group) => { try { return valuesOf([${results.join()}]) } catch { return undefined } }`,
  )
}

export function writingValues(
  valuesOf: ValuesOf,
  count: number,
): (group: number, writer: KeyWriter) => boolean {
  const writes = Array.from(
    { length: count },
    (_, at) => `isScalar(values[${at}]) && writer.write(values[${at}])`,
  )
  return generate(
    { valuesOf, isScalar },
    `(group, writer) => { const values = valuesOf(group); return ${['values !== undefined', ...writes].join(' && ')} }`,
  )
}

/** Gives a function that tells whether the next stage has no use for a group, as a top N has none for most. */
export function screening(
  { outline, keyCount }: Outlined & { readonly keyCount: number },
  valuesOf: ValuesOf,
  build: RowAccess['build'],
  flow: Flow,
): ((group: number) => boolean) | undefined {
  let values: unknown[] | undefined
  const partAt = (path: FieldPath): unknown =>
    path.reduce<unknown>((part, key) => (part as Fields | undefined)?.[key], outline)
  const admits = flow.screenFor?.({
    build,
    fieldFor: () => undefined,
    memoFor: () => undefined,
    numberFor({ form, reads }) {
      const place = form?.kind === 'field' ? partAt(form.path) : undefined
      if (typeof place !== 'number' || place < keyCount) return undefined
      if (pathsFor(form!, reads).absent.some((path) => Object.hasOwn(outline, path[0]))) return undefined
      return () =>
        typeof values![place - keyCount] === 'number' ? (values![place - keyCount] as number) : NaN
    },
  })
  return admits && ((group) => (values = valuesOf(group)) !== undefined && !admits(group))
}
