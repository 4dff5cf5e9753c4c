import { type Fields, isIndexKey, setLayout } from '../../values/layout.ts'

/** An object literal is several times faster than assigning key by key. Names enter it only as JSON strings. */
export function objectMaker(columns: readonly string[]): (values: readonly unknown[]) => Fields {
  const keyOf = (name: string): string => (name === '__proto__' ? '["__proto__"]' : JSON.stringify(name))
  const members = columns.map((name, index) => `${keyOf(name)}: values[${index}]`)
  const make = new Function('values', `return {${members.join()}}`) as (values: readonly unknown[]) => Fields
  if (!columns.some(isIndexKey)) return make
  const layout = { order: columns }
  return (values) => {
    const record = make(values)
    setLayout(record, layout)
    return record
  }
}
