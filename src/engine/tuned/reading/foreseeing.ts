/**
 * Tells a join which keys a batch of rows will bring it, where the stages before it only move that field. Rows that it
 * would drop are marked, if nothing could have failed or warned on their way to it.
 */
import { pathsFor, pathsOf, sourceIn, type FieldPath, type Traits } from '../../model/traits.ts'
import type { PlannedStage } from '../../plan/stages.ts'
import { generate } from '../../system/generate.ts'
import { ABSENT, CELL_KIND, ROW_DROPPED, ROW_NEXT } from '../abi.ts'
import type { Kernel } from '../kernel.ts'
import type { CellMap } from './cell-map.ts'
import type { CellValues } from './cell-values.ts'

type Handle<Result> = (row: number, rowsEnd: number) => Result

/** Where a join's key lies in a row. */
export interface KeyCell {
  /** A string is given as `RawText`, which holds until the next call. */
  keyOf(row: number): unknown
  /** Whether that is surely the key, and nothing before the join can fail. */
  readonly givesForm?: (row: number) => boolean
}

interface Reading {
  readonly kernel: Kernel
  readonly values: CellValues
}

/** `index` is that of a stage with `foresight`. */
export function keyCellOf(
  stages: readonly PlannedStage[],
  index: number,
  cells: CellMap,
  { kernel, values }: Reading,
): KeyCell | undefined {
  const { key } = stages[index].prepared.foresight!
  const before = stages.slice(0, index)
  const path = before.reduceRight<FieldPath | undefined>(
    (later, { prepared }) => later && sourceOf(later, prepared.traits),
    pathsOf(key.form!)[0],
  )
  const cell = path && cells.known(path)?.cell
  if (cell === undefined) return undefined
  const text = values.newRawText()
  const mover = onlyMover(before, key)
  return {
    keyOf: (row) => values.rawValue(row + cell, text),
    givesForm: mover && formTest(mover, cells, kernel.words),
  }
}

/** Records may get round the first `unwatched` stages. */
export function foreseeing<Result>(
  handleRows: Handle<Result>,
  stages: readonly PlannedStage[],
  unwatched: number,
  cells: CellMap,
  reading: Reading,
): Handle<Result> {
  const index = stages.findIndex(({ prepared }) => prepared.foresight)
  const keyCell = index < 0 ? undefined : keyCellOf(stages, index, cells, reading)
  if (!keyCell) return handleRows
  const { words } = reading.kernel
  const { dropsUnmatched, pays, note, fetch } = stages[index].prepared.foresight!
  const { keyOf } = keyCell
  const givesForm = dropsUnmatched && index < unwatched ? keyCell.givesForm : undefined
  let dropped = 0

  function drop(rows: Int32Array): void {
    for (let at = 0; at < rows.length; at++)
      dropped += words[(rows[at] + ROW_DROPPED) >> 2] = Number(givesForm!(rows[at]))
  }

  return (first, rowsEnd) => {
    const foresees = pays(dropped)
    dropped = 0
    if (foresees) {
      for (let row = first; row < rowsEnd; row = words[(row + ROW_NEXT) >> 2]) note(row, keyOf(row))
      const unmatched = fetch()
      if (givesForm) drop(unmatched)
    }
    return handleRows(first, rowsEnd)
  }
}

/** The one function that must give its form, for the key to be its cell's value and for nothing to throw. */
function onlyMover(before: readonly PlannedStage[], key: Traits): Traits | undefined {
  if (before.length === 0) return key
  return before.length === 1 && key.reads.length === 1 && before[0].prepared.apply
    ? before[0].prepared.traits
    : undefined
}

/** Gives a function that tells whether the form holds for a row. */
export function formTest(
  { form, reads }: Traits,
  cells: CellMap,
  words: Int32Array,
): ((row: number) => boolean) | undefined {
  if (!form || cells.isArray) return undefined
  const { present, absent } = pathsFor(form, reads)
  const kindOf = (path: FieldPath): string => {
    const cell = cells.known(path)?.cell
    return cell === undefined ? `${ABSENT}` : `words[(row + ${cell + CELL_KIND}) >> 2]`
  }
  // Only a delimited row is known to lack what the scanner does not look for.
  if (!cells.isFixed && !absent.every((path) => cells.known(path))) return undefined
  const tests = [
    ...present.map((path) => `${kindOf(path)} !== ${ABSENT}`),
    ...absent.map((path) => `${kindOf(path)} === ${ABSENT}`),
  ]
  return generate({ words }, `(row) => ${tests.join(' && ') || 'true'}`)
}

/** Where a stage's record has what its result has at `path`. */
function sourceOf(path: FieldPath, { form, yields, changedKeys }: Traits): FieldPath | undefined {
  if (yields !== 'other') return changedKeys?.includes(path[0]) ? undefined : path
  return form && sourceIn(form, path)
}
