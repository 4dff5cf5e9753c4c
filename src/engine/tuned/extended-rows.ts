/**
 * Rows to which a stage with state adds fields. It sees each row only once, so a row that then cannot be
 * written from its bytes takes the values along that it has got.
 */
import { objectMaker } from '../formats/columns/object-maker.ts'
import type { Extend } from '../plan/strategy.ts'
import { CELL_KIND, OBJECT, ROW_INDEX, TYPE } from './abi.ts'
import { RECORD_CELL, type CellMap } from './reading/cell-map.ts'
import { UNFIT, type HandleRows, type HandlerSetup, type Try } from './row-handlers.ts'
import type { RowStages, StageParts } from './row-stages.ts'

type Send = HandlerSetup['send']

export interface ExtendedRows {
  readonly changedKeys: readonly string[]
  /** Gives an object of just the new fields. */
  readonly fieldsFor: Try
  readonly send: Send
  /** Prepares each batch for a handler that uses those two. */
  around(handleRows: HandleRows): HandleRows
}

export function extendedRows(
  { reads, tests, form }: Extend,
  { kernel, stages, senderTo }: StageParts & { senderTo(count: number): Send },
  cells: CellMap,
  onRows: RowStages,
): ExtendedRows | undefined {
  const { words } = kernel
  const found = onRows.rowsAfter(form && tests, onRows.pruned(reads))
  if (!found) return undefined
  const passes = onRows.filters(tests)
  const moved = form ? stages[tests].prepared.apply! : (record: unknown) => record
  const isObject = (row: number): boolean =>
    cells.isFixed || (words[(row + RECORD_CELL + CELL_KIND) >> 2] & TYPE) === OBJECT
  const { rows, access, reaches = isObject } = found
  const index = form ? tests + 1 : tests
  const changedKeys = stages[index].prepared.traits.changedKeys!
  const laterTests = stages.slice(index + 1).map(({ prepared }) => prepared.apply!)
  const { foresee, valuesFor, extended } = onRows.runningAt(index).extendFrom!(access)
  const fieldsOf = objectMaker(changedKeys)
  const [send, sendResult] = [senderTo(0), senderTo(index + 1)]
  /** By a row's index. A new array for each batch is young, like its items, which spares the garbage collector. */
  let given: (unknown[] | undefined)[] = []

  return {
    changedKeys,
    fieldsFor(row) {
      if (passes && passes(row) === undefined) return undefined
      if (!reaches(row)) return UNFIT
      const own = (given[words[(row + ROW_INDEX) >> 2]] = valuesFor(row))
      if (!own) return UNFIT
      const result = laterTests.length > 0 && extended(rows.build(row), own)
      for (const test of laterTests) if (test(result) === undefined) return undefined
      return fieldsOf(own)
    },
    send(row, record) {
      const own = given[words[(row + ROW_INDEX) >> 2]]
      if (own) sendResult(row, extended(moved(record), own))
      else send(row, record)
    },
    around: (handleRows) => (row, rowsEnd) => {
      given = []
      rows.prepare(rowsEnd)
      foresee(rows.upTo(rowsEnd))
      return handleRows(row, rowsEnd)
    },
  }
}
