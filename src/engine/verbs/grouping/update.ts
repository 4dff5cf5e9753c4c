/**
 * The work for one record, written out for the keys and measures at hand. A loop over them would need arrays for
 * their values, and would send every call through one site, where V8 can inline none of them. Only numbers enter the
 * text. For `{s: .service, ms: mean(.ms)}` the function is:
 *
 *     keys.begin()
 *     keys.value(get0(record), 0)
 *     const value0 = read0(get1(record), name0)
 *     const group = groups.open(groups.finishKey())
 *     if (value0 !== undefined) column0.add(group, value0)
 *
 * On the tuned path it is given a row. It takes a plain field straight from the input's bytes where it can, and writes
 * no key that the memo recalls. All that can throw comes before the first change, so a bad record leaves no trace.
 */
import type { FieldAccess, RowAccess, RowMemo } from '../../model/gathering.ts'
import type { UserFunction } from '../../model/scope.ts'
import { generate } from '../../system/generate.ts'
import type { KeyTable } from './key-table.ts'

export interface UpdatedGroups {
  readonly keys: KeyTable
  /** One for each measure. */
  readonly columns: readonly { add(group: number, value: unknown): void }[]
  /** The number of the key that has been written to `keys`. */
  finishKey(): number
  /** The group for a record with this key. */
  open(number: number): number
}

export interface ReadMeasure {
  readonly name: string
  readonly argument: UserFunction
  /** Set for `count()`, which takes every record. */
  readonly countsAll?: boolean
  read(value: unknown, name: string): unknown
  /** Whether `read` gives a number as it is, and decimal text as its number. */
  readonly readsNumbers: boolean
  quickReader?(rows: RowAccess): Source['quick']
}

interface Source {
  get(record: unknown): unknown
  /** Set if the value is just a field of the row. */
  readonly field?: FieldAccess
  /** Set if it is, and is wanted as a number. */
  readonly number?: (row: number) => number
  /** Gives what the measure's column takes, where the row's bytes suffice for that. */
  readonly quick?: (row: number) => unknown
}

type MeasureSource = ReadMeasure & Source

interface Rows {
  build(row: number): unknown
  /** For the fields that the keys read. */
  readonly memo: RowMemo | undefined
}

/** Makes the update for each kind of input. */
export class Updates {
  /** Those of the keys, and then those of the measures. */
  readonly #functions: readonly UserFunction[]
  readonly #groups: UpdatedGroups
  readonly #keys: readonly UserFunction[]
  readonly #measures: readonly ReadMeasure[]

  constructor(groups: UpdatedGroups, keys: readonly UserFunction[], measures: readonly ReadMeasure[]) {
    this.#functions = [...keys, ...measures.map(({ argument }) => argument)]
    this.#groups = groups
    this.#keys = keys
    this.#measures = measures
  }

  /** For pure functions. */
  ofRecords(): (record: unknown) => void {
    return this.#from(this.#functions.map(({ call }) => ({ get: call })))
  }

  /** It takes the settled results of the keys' functions, and then of the measures'. */
  ofValues(): (values: unknown) => void {
    return this.#from(this.#functions.map((_, index) => ({ get: (values) => (values as unknown[])[index] })))
  }

  ofRows(rows: RowAccess): { readonly update: (row: number) => void; readonly memo: RowMemo | undefined } {
    const sources = this.#functions.map(({ call, traits }, index) => {
      const measure: ReadMeasure | undefined = this.#measures[index - this.#keys.length]
      return {
        get: call,
        field: rows.fieldFor(traits),
        quick: measure?.quickReader?.(rows),
        number: measure?.readsNumbers ? rows.numberFor(traits) : undefined,
      }
    })
    const memo = rows.memoFor(this.#keys.map(({ traits }) => traits))
    return { update: this.#from(sources, { build: rows.build, memo }), memo }
  }

  #from<Input>(sources: readonly Source[], rows?: Rows): (input: Input) => void {
    const { length } = this.#keys
    const measures = this.#measures.map((measure, index) => ({ ...measure, ...sources[length + index] }))
    return createUpdate(this.#groups, sources.slice(0, length), measures, rows)
  }
}

/** With `rows`, the function takes a row and not a record. */
function createUpdate<Input>(
  groups: UpdatedGroups,
  keys: readonly Source[],
  measures: readonly MeasureSource[],
  rows?: Rows,
): (input: Input) => void {
  const scope: Record<string, unknown> = { groups, keys: groups.keys, ...rows }
  const named = (name: string, n: number, value: unknown): string => ((scope[name + n] = value), name + n)
  const record = rows ? '(record ??= build(input))' : 'input'

  const getters = [...keys, ...measures].map(({ get }) => get)
  const isShared = (n: number): boolean => getters.lastIndexOf(getters[n]) > n

  /** A function that stands in several places is called once. */
  function calling(get: Source['get']): string {
    const n = getters.indexOf(get)
    const call = `${named('get', n, get)}(${record})`
    return isShared(n) ? `(got${n} ??= ${call})` : call
  }

  function keyWriting({ get, field }: Source, n: number): string {
    const general = `keys.value(${calling(get)}, ${n})`
    return field ? `if (!${named('keyField', n, field)}.writeKey(input, keys, ${n})) ${general}` : general
  }

  function reading({ get, field, number, quick, read, name, countsAll }: MeasureSource, n: number): string {
    if (countsAll) return `const value${n} = true`
    let value = calling(get)
    if (field) value = `${named('field', n, field)}.isPresent(input) ? field${n}.value(input) : ${value}`
    value = `${named('read', n, read)}(${value}, ${named('name', n, name)})`
    if (quick) value = `${named('quick', n, quick)}(input) ?? ${value}`
    // Apart from other values, a number need not be boxed.
    return number
      ? `const number${n} = ${named('getNumber', n, number)}(input), value${n} = number${n} === number${n} ? undefined : ${value}`
      : `const value${n} = ${value}`
  }

  function adding({ number }: MeasureSource, n: number): string {
    const general = `if (value${n} !== undefined) ${named('column', n, groups.columns[n])}.add(group, value${n})`
    return number
      ? `if (number${n} === number${n}) column${n}.add(group, number${n}); else ${general}`
      : general
  }

  const source = `function update(input) {
    let record${getters.map((_, n) => (isShared(n) ? `, got${n}` : '')).join('')}
    let key = ${rows?.memo ? 'memo.recall(input)' : -1}
    if (key < 0) {
      keys.begin()
      ${keys.map(keyWriting).join('\n')}
    }
    ${measures.map(reading).join('\n')}
    if (key < 0) {
      key = groups.finishKey()
      ${rows?.memo ? 'if (keys.isExact) memo.remember(input, key)' : ''}
    }
    const group = groups.open(key)
    ${measures.map(adding).join('\n')}
  }`
  return generate(scope, source)
}
