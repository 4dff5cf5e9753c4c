/** Numbers the keys of rows in a `KeyTable`, from their bytes where the key is a field or a list of fields. */
import type { RowAccess } from '../../model/gathering.ts'
import type { UserFunction } from '../../model/scope.ts'
import { pathsFor, type Traits } from '../../model/traits.ts'
import { Room } from '../../system/room.ts'
import { KeyTable } from './key-table.ts'

/** A smaller table stays in the cache, so nothing is gained by looking keys up ahead. */
const LEAST_KEYS = 2 ** 14
const SCRATCH_SIZE = 2 ** 17

export interface RowKeys {
  /** Takes a batch's rows before `numberOf` does, in the same order. */
  foresee(rows: Iterable<number>): void
  /** Adds the key if it is new. Throws for one that cannot be made or compared. */
  numberOf(row: number): number
}

/** `keys` must give no values. */
export function rowKeys(keys: KeyTable, { call, traits }: UserFunction, access: RowAccess): RowKeys {
  const write = keyWriterFor(traits, access)
  const coming = new KeyTable(false)
  const foreseen: number[] = []
  const scratch = new ArrayBuffer(SCRATCH_SIZE)
  let numbers: Int32Array = new Int32Array(0)
  let next = 0
  return {
    foresee(rows) {
      foreseen.length = next = 0
      if (!write || keys.size < LEAST_KEYS) return
      for (const row of rows) {
        coming.begin()
        if (write(row, coming)) foreseen[coming.append()] = row
      }
      const room = new Room(scratch)
      numbers = keys.take(coming.copy(room), false, room.array(numbers, coming.size).fill(0))
      coming.clear()
    },
    numberOf(row) {
      if (next < foreseen.length && foreseen[next] === row && numbers[next++] >= 0) return numbers[next - 1]
      keys.begin()
      return write?.(row, keys) ? keys.finish() : keys.numberOf(call(access.build(row)))
    },
  }
}

/** What it gives is false for a row whose key the function itself must make. */
function keyWriterFor(
  traits: Traits,
  access: RowAccess,
): ((row: number, keys: KeyTable) => boolean) | undefined {
  const { form, reads } = traits
  if (!form) return undefined
  const { absent } = pathsFor(form, reads)
  const fields = (form.kind === 'array' ? form.items : [form]).map((item) =>
    item.kind === 'field' ? access.fieldFor({ ...traits, form: item, reads: absent }) : undefined,
  )
  if (fields.includes(undefined)) return undefined
  return (row, keys) => {
    if (form.kind === 'array') keys.list(fields.length)
    for (const field of fields) if (!field!.writeKey(row, keys, 0)) return false
    return true
  }
}
