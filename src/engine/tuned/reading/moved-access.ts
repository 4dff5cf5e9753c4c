/** Reads a row for a stage that gets not its record, but an object into which fields of that were moved. */
import type { RowAccess } from '../../model/gathering.ts'
import { sourceIn, type Form, type Traits } from '../../model/traits.ts'

/** `moved` must be an object of fields, and `rows.build` must give that. */
export function movedAccess(rows: RowAccess, moved: Form): RowAccess {
  function atSource(traits: Traits): Traits {
    const { form, reads } = traits
    const path = form?.kind === 'field' ? sourceIn(moved, form.path) : undefined
    return {
      ...traits,
      reads: reads.map((read) => sourceIn(moved, read)).filter((read) => read !== undefined),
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
