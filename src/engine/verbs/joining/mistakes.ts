/** Keys that run, but hardly match what was meant. */
import type { UserFunction } from '../../model/scope.ts'
import type { Warning } from '../../model/watch.ts'
import { fieldText } from '../../paths/field-text.ts'
import { isFields, keysOf } from '../../values/layout.ts'

const MOST_COLUMNS_SHOWN = 8

/** `firstKey` is the first key in FILE that can match. */
export function keyMistake(
  { traits, expects = [] }: UserFunction,
  firstKey: unknown,
  file: string,
  firstRecord: unknown,
): Warning | undefined {
  if (traits.yields === 'edited')
    return {
      kind: 'join key',
      message: 'the key is an assignment. To match two fields, write === in place of =',
    }
  if (typeof firstKey === 'boolean' && new Set(traits.reads.map(fieldText)).size > 1)
    return {
      kind: 'join key',
      message:
        `the key is just ${firstKey} or ${!firstKey}, on each side by itself. Only A === B, or several joined ` +
        'by &&, compares the two sides; put any other test in a filter after the join',
    }
  // A row of a table has all its columns, so one that it lacks is not merely absent.
  if (firstKey !== undefined) return undefined
  if (!isFields(firstRecord) || !Object.values(firstRecord).every((cell) => typeof cell === 'string'))
    return undefined
  const lacking = expects.find(({ path }) => path.length > 0 && !(path[0] in firstRecord))
  if (!lacking) return undefined
  const columns = keysOf(firstRecord).map((column) => fieldText([column]))
  const more = columns.length > MOST_COLUMNS_SHOWN ? ` and ${columns.length - MOST_COLUMNS_SHOWN} more` : ''
  return {
    kind: `missing field of ${file}`,
    message:
      `${file} has no column for ${fieldText(lacking.path)}. It has ${columns.slice(0, MOST_COLUMNS_SHOWN).join(', ')}` +
      `${more}. Where the sides name the key differently, write '.ours === .theirs'`,
  }
}
