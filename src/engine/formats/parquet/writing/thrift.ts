/** Writes Thrift's compact protocol. */
import { STRUCT, TYPES } from '../thrift.ts'
import { ByteList } from './byte-list.ts'

/** Its bytes, without the head that a field or a list gives it. A plain number is an i32, and a string is binary. */
export type Value = number | string | { readonly type: number; readonly bytes: Uint8Array }

type Encoded = Extract<Value, object>

function encoded(type: number, write: (list: ByteList) => void): Encoded {
  const list = new ByteList()
  write(list)
  return { type, bytes: Buffer.from(list.content) }
}

function encode(value: Value): Encoded {
  if (typeof value === 'object') return value
  return typeof value === 'string' ? binary(Buffer.from(value)) : { ...i64(value), type: TYPES.i32 }
}

export const TRUE: Encoded = { type: TYPES.true, bytes: new Uint8Array() }

/** Not for a negative number. */
export const i64 = (value: number): Encoded => encoded(TYPES.i64, (list) => list.varint(2 * value))

export const binary = (bytes: Uint8Array): Encoded =>
  encoded(TYPES.binary, (list) => {
    list.varint(bytes.length)
    list.append(bytes)
  })

export const listOf = (values: readonly Value[]): Encoded =>
  encoded(TYPES.list, (list) => {
    const items = values.map(encode)
    list.byte((Math.min(items.length, 15) << 4) | (items.at(0)?.type ?? STRUCT))
    if (items.length >= 15) list.varint(items.length)
    for (const { bytes } of items) list.append(bytes)
  })

/** By the numbers of its fields in parquet.thrift, none of which is over 15. */
export const struct = (fields: Readonly<Record<number, Value | undefined>>): Encoded =>
  encoded(STRUCT, (list) => {
    let last = 0
    for (const [id, value] of Object.entries(fields)) {
      if (value === undefined) continue
      const { type, bytes } = encode(value)
      list.byte(((Number(id) - last) << 4) | type)
      list.append(bytes)
      last = Number(id)
    }
    list.byte(TYPES.stop)
  })
