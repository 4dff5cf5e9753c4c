/**
 * Edits of rows that a template writes. The changed values are written out beside the rows, each into a cell of its own, and
 * the kernel then copies those like any other cell.
 */
import type { RowStyle } from '../../model/handover.ts'
import type { Form } from '../../model/traits.ts'
import type { Fields } from '../../values/layout.ts'
import { CELL_KIND, COMPUTED_AREA, INTEGER } from '../abi.ts'
import type { Kernel } from '../kernel.ts'
import type { CellMap } from '../reading/cell-map.ts'
import type { Placed } from '../reading/cell-values.ts'
import { UNFIT, type Tests, type Try } from '../row-handlers.ts'
import { ByteWriter } from './byte-writer.ts'
import { Draft } from './draft.ts'
import { delimiterOf } from './quick-output.ts'
import { mayBeSpelled } from './splice.ts'
import { fieldIn } from './template.ts'

export interface Edit {
  readonly changedKeys: readonly string[]
  /** Those among them that results are expected to lack. */
  readonly removedKeys: readonly string[]
  readonly apply: Try
}

/** Changes `cells` to describe the edited record, and gives what fills a row's new cells. */
export function computingCells(kernel: Kernel, cells: CellMap, edit: Edit, style: RowStyle): Tests {
  const { changedKeys, removedKeys, apply } = edit
  const computed = changedKeys
    .filter((key) => !removedKeys.includes(key))
    .map((key) => ({ key, cell: cells.renew(key) }))
  for (const key of removedKeys) cells.record.inside.delete(key)
  return fillingCells(kernel, computed, style, (row) => {
    const edited = apply(row) as Fields | undefined
    if (edited !== undefined) for (const key of removedKeys) if (Object.hasOwn(edited, key)) return UNFIT
    return edited
  })
}

/** Gives `form` the fields with these names, each in a new cell, and what fills those. `cells` must have all others already. */
export function addingCells(
  kernel: Kernel,
  cells: CellMap,
  { entries }: Form & { kind: 'object' },
  { changedKeys, apply }: Omit<Edit, 'removedKeys'>,
  style: RowStyle,
): { readonly form: Form; readonly tests: Tests } {
  const computed = changedKeys.map((key) => ({ key, cell: cells.spare() }))
  const added = computed.map(({ key, cell }) => [key, fieldIn(cell)] as const)
  return {
    form: { kind: 'object', entries: [...new Map([...entries, ...added])] },
    tests: fillingCells(kernel, computed, style, apply),
  }
}

function fillingCells(kernel: Kernel, computed: readonly Placed[], style: RowStyle, apply: Try): Tests {
  const { words, bytes, arena } = kernel
  const delimiter = delimiterOf(style)
  const draft = new Draft(kernel, 1, delimiter)
  const writer = new ByteWriter(bytes, draft)

  return {
    passes(row) {
      const edited = apply(row) as Fields | typeof UNFIT | undefined
      if (edited === undefined || edited === UNFIT) return edited
      let at = draft.begin()
      for (const { key, cell } of computed) {
        if (mayBeSpelled(edited[key], edited)) return UNFIT
        at = delimiter ? writer.cell(at, edited[key]) : writer.json(at, edited[key], 1)
        if (at === 0 || (at = draft.span(at, row + cell)) === 0) return UNFIT
        // The kind that is copied just as it stands.
        words[(row + cell + CELL_KIND) >> 2] = INTEGER
      }
      draft.keep(at)
      return edited
    },
    beforeCopying: () => void draft.fill(arena + COMPUTED_AREA),
  }
}
