/** Numbers the keys of rows in a `KeyTable`, from their bytes where the key is a field, a list of fields, a line or a whole delimited row. */
import type { RowAccess } from '../../model/gathering.ts'
import type { UserFunction } from '../../model/scope.ts'
import { fieldAt, givesRecord, pathsFor, WHOLE_RECORD, type Form, type Traits } from '../../model/traits.ts'
import { Room } from '../../system/room.ts'
import type { KeyShapes } from './key-shapes.ts'
import { KeyTable } from './key-table.ts'

/** Up to so many keys, the memo is quicker than to look them up ahead. */
const MOST_RECALLED = 2 ** 16
const SCRATCH_SIZE = 2 ** 17

export interface RowKeys {
  /** Looks a batch's keys up together, and adds them. `numberOf` must then be asked for each of these rows in turn. */
  foresee(rows: Int32Array): void
  /** Adds the key if it is new. Throws for one that cannot be made or compared. */
  numberOf(row: number): number
}

/** `keys` must give no values. */
export function rowKeys(keys: KeyTable, { call, traits }: UserFunction, access: RowAccess): RowKeys {
  const write = keyWriterFor(traits, access, keys.keyShapes)
  const coming = new KeyTable(false)
  coming.keyShapes = keys.keyShapes
  const scratch = new ArrayBuffer(SCRATCH_SIZE)
  let numbers: Int32Array = new Int32Array(0)
  const memo = access.memoFor([traits.yields === 'other' ? traits : { ...traits, reads: WHOLE_RECORD }])
  let [foreseen, next] = [0, 0]

  function lookUp(row: number): number {
    keys.begin()
    const number = write?.(row, keys) ? keys.finish() : keys.numberOf(call(access.build(row)))
    memo?.remember(row, number)
    return number
  }

  return {
    foresee(rows) {
      foreseen = next = 0
      if (!write || keys.size < MOST_RECALLED) return
      memo?.forget(false)
      for (const row of rows) {
        coming.begin()
        if (!write(row, coming)) break
        foreseen = coming.append() + 1
      }
      const room = new Room(scratch)
      numbers = keys.take(coming.copy(room), true, room.array(numbers, coming.size).fill(0))
      coming.clear()
    },
    numberOf(row) {
      if (next < foreseen) return numbers[next++]
      const known = memo?.recall(row) ?? -1
      return known < 0 ? lookUp(row) : known
    },
  }
}

/** What it gives is false for a row whose key the function itself must make. */
function keyWriterFor(
  traits: Traits,
  access: RowAccess,
  shapes: KeyShapes | undefined,
): ((row: number, keys: KeyTable) => boolean) | undefined {
  const isRecord = givesRecord(traits)
  const line = isRecord ? access.fieldFor(traits) : undefined
  if (line) return (row, keys) => line.writeKey(row, keys, 0)
  const shape = isRecord && access.columns ? shapes?.withNames(access.columns) : undefined
  const form: Form | undefined = shape
    ? { kind: 'array', items: shape.names.map((name) => fieldAt([name])) }
    : traits.form
  if (!form) return undefined
  const items = form.kind === 'array' ? form.items : [form]
  const absent = shape ? [] : pathsFor(form, traits.reads).absent
  const fields = items.map((item) =>
    item.kind === 'field' ? access.fieldFor({ ...traits, form: item, reads: absent }) : undefined,
  )
  if (fields.includes(undefined)) return undefined
  return (row, keys) => {
    if (shape) keys.object(shape)
    else if (form.kind === 'array') keys.list(fields.length)
    for (const field of fields) if (!field!.writeKey(row, keys, 0)) return false
    return true
  }
}
