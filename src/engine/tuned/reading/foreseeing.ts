/** Tells a stage which keys a batch of rows will bring it, where the stages before it only move that field. */
import type { FieldPath, Form, Traits } from '../../model/traits.ts'
import type { PlannedStage } from '../../plan/stages.ts'
import { ROW_NEXT } from '../abi.ts'
import type { Kernel } from '../kernel.ts'
import type { CellMap } from './cell-map.ts'
import type { CellValues } from './cell-values.ts'

type Handle<Result> = (row: number, rowsEnd: number) => Result

export function foreseeing<Result>(
  handleRows: Handle<Result>,
  stages: readonly PlannedStage[],
  cells: CellMap,
  { kernel: { words }, values }: { readonly kernel: Kernel; readonly values: CellValues },
): Handle<Result> {
  const index = stages.findIndex(({ prepared }) => prepared.foresight)
  if (index < 0) return handleRows
  const { key, pays, note, fetch } = stages[index].prepared.foresight!
  const path = stages
    .slice(0, index)
    .reduceRight<FieldPath | undefined>(
      (later, { prepared }) => later && sourceOf(later, prepared.traits),
      key,
    )
  const cell = path && cells.known(path)?.cell
  if (cell === undefined) return handleRows
  const text = values.newRawText()
  return (first, rowsEnd) => {
    if (pays()) {
      for (let row = first; row < rowsEnd; row = words[(row + ROW_NEXT) >> 2])
        note(values.rawValue(row + cell, text))
      fetch()
    }
    return handleRows(first, rowsEnd)
  }
}

/** Where a stage's record has what its result has at `path`. */
function sourceOf(path: FieldPath, { form, yields, changedKeys }: Traits): FieldPath | undefined {
  if (yields !== 'other') return changedKeys?.includes(path[0]) ? undefined : path
  return form && sourceIn(form, path)
}

function sourceIn(form: Form, path: FieldPath): FieldPath | undefined {
  if (form.kind === 'field') return [...form.path, ...path]
  const inner = form.kind === 'object' ? form.entries.find(([key]) => key === path[0])?.[1] : undefined
  return inner && sourceIn(inner, path.slice(1))
}
