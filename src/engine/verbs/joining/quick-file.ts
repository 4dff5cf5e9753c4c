/** Reads FILE on the tuned path, where its strings go from the input's bytes into the table. */
import type { UserFunction } from '../../model/scope.ts'
import type { VerbSetup } from '../../model/verb.ts'
import { RawText } from '../../system/bytes.ts'
import { isPlainObject } from '../../values/kinds.ts'
import { withStrings } from '../grouping/record-words.ts'
import { readsResults, readsWhole } from '../support/traits.ts'
import { joinKeyOf, rawKeyOf } from './keys.ts'
import { PartnerWriter } from './partner-table.ts'

export interface PartnerFile {
  readonly file: string
  readonly keyFunction: UserFunction
  /** The functions of which that is made. */
  readonly keyParts: readonly UserFunction[]
  readonly keepsRecords: boolean
}

/**
 * Only for keys that are just fields, since those have no effects and nothing to warn of once a record has had them.
 * Gives nothing if there is anything to report.
 */
export async function readFileQuickly(
  { file, keyFunction, keyParts, keepsRecords }: PartnerFile,
  { readQuickly }: VerbSetup,
): Promise<{ writer: PartnerWriter; firstKey: unknown } | undefined> {
  const parts = keyParts.map(({ traits }) => traits)
  if (!readQuickly || !parts.every(({ form }) => form)) return undefined
  const writer = new PartnerWriter()
  let firstKey: unknown

  function add(record: unknown): boolean {
    if (!isPlainObject(record)) return false
    const value = keyFunction.call(record)
    const key = value instanceof RawText ? rawKeyOf(value) : joinKeyOf(withStrings(value))
    if (key === undefined) return true
    firstKey ??= withStrings(value)
    writer.add(key, keepsRecords ? record : undefined)
    return true
  }

  const isRead = await readQuickly(file, {
    traits: keepsRecords ? readsWhole('it is kept') : readsResults(parts, 'other'),
    // A step into a string would find the fields of its `RawText`.
    takesRawText: parts.every(({ reads }) => reads.every((path) => path.length === 1)),
    take(record) {
      try {
        return Array.isArray(record) ? record.every(add) : add(record)
      } catch {
        return false
      }
    },
  })
  return isRead && firstKey !== undefined ? { writer, firstKey } : undefined
}
