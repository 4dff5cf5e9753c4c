/** What a sort gets from the tuned path: a text for each record, and the kernel's help in making runs of them. */
import type { Boundary } from '../../model/handover.ts'
import type { SortKernel } from '../../model/sorting.ts'
import type { FieldPath } from '../../model/traits.ts'
import { Bytes } from '../../system/bytes.ts'
import {
  CELL_END,
  CELL_START,
  HELD_CELLS_AREA,
  MOST_HELD_CELLS,
  PENDING_AREA,
  RUN_SIZE,
  SCRATCH_AREA,
  SORTED_AREA,
} from '../abi.ts'
import type { Kernel } from '../kernel.ts'
import { RECORD_CELL, type CellMap } from '../reading/cell-map.ts'
import type { CellValues } from '../reading/cell-values.ts'

/** Sets `text` to the span of a row's text. */
export type FindText = (row: number, text: { start: number; end: number }) => void

export function sortKernelOf({ bytes, calls, arena }: Kernel): SortKernel {
  const [pending, sorted] = [arena + PENDING_AREA, arena + SORTED_AREA]
  return {
    pending: new Bytes(bytes.subarray(pending, pending + RUN_SIZE)),
    copyText({ start, end }, to) {
      calls.copyBytes(pending + to, start, end)
      return to + end - start
    },
    sort: (size) => ({ last: calls.sortEntries(size), bytes: bytes.subarray(sorted, sorted + size) }),
  }
}

export function wholeTexts({ words }: Kernel, values: CellValues): FindText {
  return (row, text) => {
    const quote = values.quoteOf(row + RECORD_CELL)
    text.start = words[(row + RECORD_CELL + CELL_START) >> 2] - quote
    text.end = words[(row + RECORD_CELL + CELL_END) >> 2] + quote
  }
}

/** Texts of the same format with only the fields that hold `reads`, where the format allows. */
export function shortenedTexts(
  kernel: Kernel,
  boundary: Boundary,
  cells: CellMap,
  reads: readonly FieldPath[],
  whole: FindText,
): FindText {
  const { calls, words, arena } = kernel
  const keys = [...new Set(reads.map(([key]) => key))]
  const columns = boundary.kind === 'rows' ? boundary.columns.length : Infinity
  const isJson = boundary.kind === 'jsonLines' || boundary.kind === 'jsonElements'
  // A row must keep a delimiter, or it might become a blank line.
  const isShorter = (isJson || boundary.kind === 'rows') && columns > 1 && keys.length < columns
  if (!isShorter || keys.length > MOST_HELD_CELLS || !keys.every((key) => key.isWellFormed())) return whole
  const listed = keys.flatMap((key) => cells.partAt([key])?.cell ?? []).sort((a, b) => a - b)
  words.set(listed, (arena + HELD_CELLS_AREA) >> 2)
  const scratch = arena + SCRATCH_AREA
  const delimiter = boundary.kind === 'rows' ? boundary.delimiter.charCodeAt(0) : 0
  return (row, text) => {
    text.start = scratch
    text.end = isJson
      ? calls.copyMembers(scratch, row, listed.length)
      : calls.copyCells(scratch, row, listed.length, delimiter, columns)
    if (text.end === 0) whole(row, text)
  }
}
