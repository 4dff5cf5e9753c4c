/** What some aggregators take straight from a row's bytes. An object that one gives is the same every time. */
import type { RowAccess } from '../../model/gathering.ts'
import type { UserFunction } from '../../model/scope.ts'
import { isMissing } from '../../values/kinds.ts'
import { PackedText } from '../grouping/packed-text.ts'
import { TextInRow } from '../grouping/text-in-row.ts'

export type QuickRead = (
  args: readonly UserFunction[],
  rows: RowAccess,
) => ((row: number) => unknown) | undefined

export const readPairQuickly: QuickRead = (args, rows) => {
  const [first, second] = args.map(({ traits }) => rows.numberFor(traits))
  if (!first || !second) return undefined
  const pair = [NaN, NaN]
  return (row) => {
    pair[0] = first(row)
    pair[1] = second(row)
    return Number.isNaN(pair[0] + pair[1]) ? undefined : pair
  }
}

export const readDateQuickly: QuickRead = ([{ traits }], rows) => {
  const field = rows.fieldFor(traits)
  const text = new PackedText()
  return field && ((row) => (text.takesDate(field, row) ? text : undefined))
}

export const readTextQuickly: QuickRead = ([{ traits }], rows) => {
  const field = rows.fieldFor(traits)
  const text = new TextInRow()
  return field && ((row) => (field.writeKey(row, text, 0) && !isMissing(text.found) ? text.found : undefined))
}
