/** Reads a row for a stage that gets not its record, but a value into which fields of that were moved. */
import type { RowAccess } from '../../model/gathering.ts'
import { givesRecord, pathsOf, sourceIn, type FieldPath, type Form, type Traits } from '../../model/traits.ts'

/** For rows that give the form `moved`. `rows.build` must give that value. */
export function movedAccess(rows: RowAccess, moved: Form): RowAccess {
  function sourcesOf(path: FieldPath): FieldPath[] {
    const source = sourceIn(moved, path)
    if (source) return [source]
    const isAbsent =
      moved.kind === 'object' && path.length > 0 && moved.entries.every(([key]) => key !== path[0])
    return isAbsent ? [] : pathsOf(moved)
  }

  function atSource(traits: Traits): Traits {
    const { form, reads, yields, ignoresSeconds, skims } = traits
    const own = form?.kind === 'field' ? form.path : givesRecord(traits) ? [] : undefined
    const path = own && sourceIn(moved, own)
    return {
      yields: 'other',
      reads: form || yields === 'other' ? reads.flatMap(sourcesOf) : pathsOf(moved),
      skims: skims?.flatMap((skim) => sourcesOf(skim.path).map((source) => ({ ...skim, path: source }))),
      form: path && { kind: 'field', path, keepsSpelling: false },
      ignoresSeconds: ignoresSeconds && reads.every((read) => sourceIn(moved, read)),
    }
  }

  return {
    build: rows.build,
    columns: moved.kind === 'object' ? moved.entries.map(([key]) => key) : undefined,
    fieldFor: (traits) => rows.fieldFor(atSource(traits)),
    numberFor: (traits) => rows.numberFor(atSource(traits)),
    memoFor: (functions) => rows.memoFor(functions.map(atSource)),
  }
}
