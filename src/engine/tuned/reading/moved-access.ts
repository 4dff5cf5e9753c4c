/** Reads a row for a stage that gets not its record, but an object into which fields of that were moved. */
import type { RowAccess } from '../../model/gathering.ts'
import type { FieldPath, Form, Traits } from '../../model/traits.ts'

/** Every entry of `form` must be a field, and `rows.build` must give the object. */
export function movedAccess(rows: RowAccess, { entries }: Form & { kind: 'object' }): RowAccess {
  const sources = new Map(entries.map(([name, form]) => [name, form.kind === 'field' ? form.path : []]))
  /** None for a field that the object lacks. */
  const sourcesOf = ([name, ...rest]: FieldPath): FieldPath[] =>
    sources.has(name) ? [[...sources.get(name)!, ...rest]] : []

  function atSource(traits: Traits): Traits {
    const { form, reads } = traits
    const [path] = form?.kind === 'field' ? sourcesOf(form.path) : []
    return {
      ...traits,
      reads: reads.flatMap(sourcesOf),
      form: path && { kind: 'field', path, keepsSpelling: false },
    }
  }

  return {
    build: rows.build,
    fieldFor: (traits) => rows.fieldFor(atSource(traits)),
    numberFor: (traits) => rows.numberFor(atSource(traits)),
    memoFor: (functions) => rows.memoFor(functions.map(atSource)),
  }
}
