/**
 * The work for one record, written out for the keys and measures at hand. A loop over them would need arrays for
 * their values, and would send every call through one site, where V8 can inline none of them. Only numbers enter the
 * text. For `{s: .service, ms: mean(.ms)}` the function is:
 *
 *     keys.begin()
 *     keys.value(getKey0(record), 0)
 *     const value0 = read0(getValue0(record), name0)
 *     const group = table.open()
 *     if (value0 !== undefined) column0.add(group, value0)
 *
 * On the tuned path it is given a row, and takes a plain field straight from the input's bytes where it can. All
 * that can throw comes before the first change, so a bad record leaves no trace.
 */
import type { FieldAccess } from '../../model/gathering.ts'
import type { GroupTable } from './group-table.ts'

export interface Source {
  get(record: unknown): unknown
  /** Set if the value is just a field of the row. */
  readonly field?: FieldAccess
}

export interface MeasureSource extends Source {
  readonly name: string
  read(value: unknown, name: string): unknown
  /** Whether `read` gives a number as it is, and decimal text as its number. */
  readonly readsNumbers: boolean
}

/** With `build`, the function takes a row and not a record. */
export function createUpdate<Input>(
  table: GroupTable,
  keys: readonly Source[],
  measures: readonly MeasureSource[],
  build?: (row: number) => unknown,
): (input: Input) => void {
  const record = build ? '(record ??= build(input))' : 'input'
  const eachKey = (write: (n: number, key: Source) => string): string =>
    keys.map((key, n) => write(n, key)).join('\n')
  const eachMeasure = (write: (n: number, measure: MeasureSource) => string): string =>
    measures.map((measure, n) => write(n, measure)).join('\n')

  function valueOf(n: number, { field, readsNumbers }: MeasureSource): string {
    const read = (value: string): string => `read${n}(${value}, name${n})`
    if (!field) return read(`getValue${n}(${record})`)
    const any = read(`field${n}.isPresent(input) ? field${n}.value(input) : getValue${n}(${record})`)
    return readsNumbers ? `(number = field${n}.number(input)) === number ? number : ${any}` : any
  }

  const source = `
    const { keys } = table
    ${eachKey((n) => `const { get: getKey${n}, field: keyField${n} } = keySources[${n}]`)}
    ${eachMeasure((n) => `const { get: getValue${n}, field: field${n}, read: read${n}, name: name${n} } = measures[${n}]`)}
    ${eachMeasure((n) => `const column${n} = table.columns[${n}]`)}
    return function update(input) {
      let record, number
      keys.begin()
      ${eachKey((n, { field }) => `${field ? `if (!keyField${n}.writeKey(input, keys, ${n})) ` : ''}keys.value(getKey${n}(${record}), ${n})`)}
      ${eachMeasure((n, measure) => `const value${n} = ${valueOf(n, measure)}`)}
      const group = table.open()
      ${eachMeasure((n) => `if (value${n} !== undefined) column${n}.add(group, value${n})`)}
    }`
  return new Function('table', 'keySources', 'measures', 'build', source)(table, keys, measures, build)
}
