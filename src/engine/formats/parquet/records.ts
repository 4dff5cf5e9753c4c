/** Makes records of a batch's columns. An object literal is several times faster than assigning key by key. */
import type { RecordSink } from '../../model/format.ts'
import { type Fields, isIndexKey, setLayout } from '../../values/layout.ts'
import type { Column } from './column.ts'
import type { Assembler } from './nesting.ts'
import { Spelled } from './values.ts'

/** A field of the records. */
export interface Member extends Assembler {
  readonly name: string
  /** Set if it is one column with one entry for each row. */
  readonly flat: Column | undefined
}

type Emit = (sink: RecordSink, values: ArrayLike<unknown>[], count: number, firstRow: number) => void

export function emitterFor(members: readonly Member[]): Emit {
  const body = `return (sink, values, count, firstRow) => {
    for (let row = 0; row < count; row++)
      sink.record(finish(${literalOf(members, (at) => `values[${at}][row]`)}), firstRow + row)
  }`
  return new Function('finish', body)(finisherFor(members)) as Emit
}

export function builderFor(
  members: readonly Member[],
  fields: readonly { member(row: number): unknown }[],
): (row: number) => Fields {
  const body = `return (row) => finish(${literalOf(members, (at) => `fields[${at}].member(row)`)})`
  return new Function('finish', 'fields', body)(finisherFor(members), fields) as (row: number) => Fields
}

/** Names enter it only as JSON strings. */
function literalOf(members: readonly Member[], valueOf: (at: number) => string): string {
  const keyOf = (name: string): string => (name === '__proto__' ? '["__proto__"]' : JSON.stringify(name))
  return `{${members.map(({ name }, at) => `${keyOf(name)}: ${valueOf(at)}`).join()}}`
}

/** Gives a record its layout, if it needs one. */
function finisherFor(members: readonly Member[]): (record: Fields) => Fields {
  const names = members.map(({ name }) => name)
  const order = names.some(isIndexKey) ? names : undefined
  const decimals = names.filter((_, at) => members[at].flat?.field.element.annotation === 'DECIMAL')
  if (!order && decimals.length === 0) return (record) => record
  return (record) => {
    let spellings: Map<string, string> | undefined
    for (const name of decimals) {
      const value = record[name]
      if (!(value instanceof Spelled)) continue
      ;(spellings ??= new Map()).set(name, value.text)
      record[name] = value.value
    }
    if (order || spellings) setLayout(record, { order, spellings })
    return record
  }
}
