/**
 * Joins without objects. The texts of a row's match are copied beside the rows, each gets a cell of the row, and the
 * kernel then writes those like any other cell.
 */
import type { TextMatches } from '../../model/gathering.ts'
import type { Form } from '../../model/traits.ts'
import { KIND, KIND_BITS, TEXT, WIDE_TEXT } from '../../verbs/grouping/word-kinds.ts'
import * as abi from '../abi.ts'
import type { Kernel } from '../kernel.ts'
import type { CellMap } from '../reading/cell-map.ts'
import type { KeyCell } from '../reading/foreseeing.ts'
import { UNFIT, type Tests } from '../row-handlers.ts'
import { fieldIn } from './template.ts'

/** Gives the form of a joined record, and what fills a row's new cells. `cells` must have all others already. */
export function matchingCells(
  { words, arena }: Kernel,
  cells: CellMap,
  { entries }: Form & { kind: 'object' },
  { names, copyMatch }: TextMatches,
  { keyOf, givesForm }: Required<KeyCell>,
): { readonly form: Form; readonly tests: Tests } {
  const own = new Set(entries.map(([name]) => name))
  const spares = names.map((name) => (own.has(name) ? 0 : cells.spare()))
  const added = names.flatMap((name, index) =>
    own.has(name) ? [] : [[name, fieldIn(spares[index])] as const],
  )
  const limit = (arena + abi.TEMPLATE_AREA - abi.PADDING) >> 2
  let free = 0

  function passes(row: number): unknown {
    if (!givesForm(row)) return UNFIT
    const length = copyMatch(keyOf(row), words, free, limit)
    if (length <= 0) return length === 0 ? undefined : UNFIT
    for (let index = 0; index < spares.length; index++) {
      const head = words[free++]
      if ((head & KIND) !== TEXT && (head & KIND) !== WIDE_TEXT) return UNFIT
      const cell = row + spares[index]
      if (spares[index] !== 0) {
        words[(cell + abi.CELL_START) >> 2] = 4 * free
        words[(cell + abi.CELL_END) >> 2] = 4 * free + (head >>> KIND_BITS)
        words[(cell + abi.CELL_KIND) >> 2] = abi.STRING | abi.UNESCAPED
      }
      free += ((head >>> KIND_BITS) + 3) >> 2
    }
    return row
  }

  return {
    form: { kind: 'object', entries: [...entries, ...added] },
    tests: { passes, prepare: () => void (free = (arena + abi.COMPUTED_AREA) >> 2) },
  }
}
