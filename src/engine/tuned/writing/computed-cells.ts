/**
 * Edits of delimited rows. The changed values are written out beside the rows, each into a cell of its own, and
 * the kernel then copies those like any other cell.
 */
import type { RowStyle } from '../../model/handover.ts'
import type { Fields } from '../../values/layout.ts'
import {
  CELL_END,
  CELL_KIND,
  CELL_START,
  COMPUTED_AREA,
  COMPUTED_AREA_SIZE,
  INTEGER,
  PADDING,
  ROWS_AREA,
} from '../abi.ts'
import type { Kernel } from '../kernel.ts'
import type { CellMap } from '../reading/cell-map.ts'
import { UNFIT, type Try } from '../row-handlers.ts'
import { ByteWriter } from './byte-writer.ts'

export interface Edit {
  readonly changedKeys: readonly string[]
  /** Those among them that results are expected to lack. */
  readonly removedKeys: readonly string[]
  readonly apply: Try
}

/** Changes `cells` to describe the edited record, and gives the function that fills a row's new cells. */
export function computingCells(kernel: Kernel, cells: CellMap, edit: Edit, style: RowStyle): Try {
  const { words, bytes, arena } = kernel
  const { changedKeys, removedKeys, apply } = edit
  const computed = changedKeys
    .filter((key) => !removedKeys.includes(key))
    .map((key) => ({ key, cell: cells.renew(key) }))
  for (const key of removedKeys) cells.record.inside.delete(key)
  // The scanner leaves the new cells alone, so what an earlier reader left there must not pass for strings.
  bytes.fill(0, arena + ROWS_AREA, arena + COMPUTED_AREA)

  const writer = new ByteWriter(bytes)
  writer.limit = arena + COMPUTED_AREA + COMPUTED_AREA_SIZE - PADDING
  const delimiter = style.kind === 'delimited' ? style.delimiter.charCodeAt(0) : 0
  let at = 0

  return (row) => {
    if (row === arena + ROWS_AREA) at = arena + COMPUTED_AREA
    const edited = apply(row) as Fields | undefined
    if (edited === undefined) return undefined
    for (const key of removedKeys) if (Object.hasOwn(edited, key)) return UNFIT
    for (const { key, cell } of computed) {
      const end = delimiter ? writer.cell(at, edited[key], delimiter) : writer.json(at, edited[key], 1)
      if (end === 0) return UNFIT
      words[(row + cell + CELL_START) >> 2] = at
      words[(row + cell + CELL_END) >> 2] = at = end
      // The kind that is copied just as it stands.
      words[(row + cell + CELL_KIND) >> 2] = INTEGER
    }
    return edited
  }
}
