import { objectMaker } from '../formats/columns/object-maker.ts'
import type { FieldPath } from '../model/traits.ts'
import type { VerbDefinition } from '../model/verb.ts'
import { UsageError } from '../system/errors.ts'
import { copyOf } from '../values/copy.ts'
import { isPlainObject, jsonFormOf, wordsFor } from '../values/kinds.ts'
import { keysOf, layoutOf, ObjectBuilder, type Fields } from '../values/layout.ts'
import {
  builderFrom,
  fieldsOf,
  keptSource,
  sourceAt,
  valueOf,
  withoutField,
  type Source,
} from './fields/edits.ts'
import { expectFields, locate, parseName, type Field } from './fields/field-list.ts'
import { hasKeys } from './fields/shapes.ts'
import { KeyTable } from './grouping/key-table.ts'
import { yieldSummaries } from './support/places.ts'
import { readsWhole } from './support/traits.ts'

/** Fewer do not pay for compiling an object literal, and V8 makes a larger literal no sooner. */
const MANY_ROWS = 16
const MOST_LITERAL_KEYS = 1000

export const pivot: VerbDefinition = {
  name: 'pivot',
  yields: true,
  usage: 'KEY VALUE',
  description: 'Makes a field of each value of KEY, which holds VALUE',
  details:
    'It gives a record for each combination of the other fields. A cell without a value is null, and a second ' +
    'value for a cell is a bad record, so aggregate usually comes first.',
  examples: ["pxi aggregate '{region: .region, item: .item, qty: sum(.qty)}' pivot item qty sales.csv"],
  parameters: ['fields', 'fields'],
  memory: 'the cells',
  needsAll: true,
  sample: 'key value',

  prepare(args, { watch }) {
    const [keyField, valueField] = args.map((name) => parseName('pivot', name))
    if (keyField.steps.join('.') === valueField.steps.join('.'))
      throw new UsageError('pivot needs two fields: one for the new names, and one for their values')
    expectFields([keyField, valueField], watch)
    return {
      traits: readsWhole('pivot groups by all the other fields'),
      state: 'ordered',
      start(next, flow) {
        const table = new Table(keyField, valueField)
        return {
          push: flow.each(fieldsOf, (record) => table.add(record as Fields)),
          end: () => yieldSummaries(table.records(), next, flow),
        }
      },
    }
  },
}

/** Where a record has the key and the value, and what else it has. */
interface Parted {
  readonly keyAt: FieldPath | undefined
  readonly valueAt: FieldPath | undefined
  readonly rest: Fields
  readonly others: readonly string[]
}

class Spelled {
  readonly source: Source

  constructor(source: Source) {
    this.source = source
  }
}

class Table {
  readonly #keyField: Field
  readonly #valueField: Field
  /** These two give each name its number, as first seen. */
  readonly #columns = new Map<string, number>()
  readonly #otherNames = new Map<string, number>()
  readonly #rowKeys = new KeyTable(false)
  /** The other fields of each row's first record. */
  readonly #rows: Fields[] = []
  /** By column, and then by row. A value that may have a spelling to keep is `Spelled`. */
  readonly #cells: unknown[][] = []
  readonly #values: unknown[] = []
  #hasSpellings = false
  /** Other names that are known to clash with no column. */
  #checked: readonly string[] | undefined
  /** Records with the same keys as an earlier flat one are parted as that was. */
  #usual: (Omit<Parted, 'rest'> & { readonly keys: readonly string[] }) | undefined

  constructor(keyField: Field, valueField: Field) {
    this.#keyField = keyField
    this.#valueField = valueField
  }

  add(record: Fields): void {
    const { keyAt, valueAt, rest, others } = this.#parted(record)
    const name = this.#columnName(keyAt && valueOf(sourceAt(record, keyAt)))
    let column = this.#columns.get(name)
    if (column === undefined || others !== this.#checked) this.#checkNames(name, others)
    const row = this.#rowOf(rest, others)
    this.#checked = others
    if (column === undefined) this.#columns.set(name, (column = this.#columns.size))
    const cells = (this.#cells[column] ??= [])
    while (cells.length <= row) cells.push(undefined)
    if (cells[row] !== undefined)
      throw new Error(
        `the cell "${name}" of this row has a value already; use aggregate first to make them one`,
      )
    const source = valueAt && sourceAt(record, valueAt)
    const isSpelled = source && layoutOf(source.holder)
    if (isSpelled) this.#hasSpellings = true
    cells[row] = isSpelled ? new Spelled(keptSource(source)) : ((source && copyOf(valueOf(source))) ?? null)
  }

  #checkNames(name: string, others: readonly string[]): void {
    const clash = this.#otherNames.has(name)
      ? name
      : others.find((key) => key === name || this.#columns.has(key))
    if (clash !== undefined)
      throw new Error(`the name "${clash}" is taken, being both a field and a key; rename the field first`)
  }

  #parted(record: Fields): Parted {
    const isPlain = isPlainObject(record) && !layoutOf(record)
    const usual = this.#usual
    if (usual && isPlain && hasKeys(record, usual.keys, true))
      return { keyAt: usual.keyAt, valueAt: usual.valueAt, rest: record, others: usual.others }
    const keyAt = locate(record, this.#keyField.routes)
    const valueAt = locate(record, this.#valueField.routes)
    let rest = record
    const taken: string[] = []
    for (const keys of [keyAt, valueAt]) {
      if (keys?.length === 1) taken.push(keys[0])
      else if (keys) rest = withoutField(rest, keys)
    }
    const keys = keysOf(rest).filter((key) => rest[key] !== undefined)
    const others = keys.filter((key) => !taken.includes(key))
    if (isPlain && taken.length === 2) this.#usual = { keys, keyAt, valueAt, others }
    return { keyAt, valueAt, rest, others }
  }

  *records(): Generator<Fields> {
    const names = [...this.#columns.keys()]
    const usual = this.#usual?.others ?? []
    const paysLiteral = this.#rows.length >= MANY_ROWS && names.length <= MOST_LITERAL_KEYS
    const make = paysLiteral && !this.#hasSpellings ? objectMaker([...usual, ...names]) : undefined
    const values: unknown[] = [...usual, ...names]
    for (let row = 0; row < this.#rows.length; row++) {
      const fields = this.#rows[row]
      const isUsual = make !== undefined && !layoutOf(fields) && hasKeys(fields, usual)
      let at = 0
      for (const name of usual) values[at++] = fields[name]
      for (const cells of this.#cells) values[at++] = row < cells.length ? (cells[row] ?? null) : null
      yield isUsual ? make(values) : withCells(fields, names, values.slice(usual.length))
    }
  }

  #columnName(key: unknown): string {
    const form = typeof key === 'object' && key !== null ? jsonFormOf(key) : key
    if (form !== undefined && typeof form !== 'object' && typeof form !== 'function') return String(form)
    const found = key === undefined ? 'it is missing' : `found ${wordsFor(key)}`
    throw new Error(
      `${this.#keyField.steps.join('.')} must give a name, but ${found}; set it, or filter such records out`,
    )
  }

  /** As with any key, the order of the fields does not count, and an absent one is `null`. */
  #rowOf(record: Fields, names: readonly string[]): number {
    const [keys, values] = [this.#rowKeys, this.#values]
    let length = 0
    for (const name of names) {
      let at = this.#otherNames.get(name)
      if (at === undefined) this.#otherNames.set(name, (at = this.#otherNames.size))
      if (record[name] === null) continue
      while (length <= at) values[length++] = null
      values[at] = record[name]
    }
    keys.begin()
    // A lone integer is the quickest key to find.
    if (length !== 1 || typeof values[0] === 'object') keys.list(length)
    for (let at = 0; at < length; at++) keys.value(values[at], at)
    const row = keys.finish()
    if (row < this.#rows.length) return row
    const fields = new ObjectBuilder()
    for (const name of names) fields.copy(record, name, name, copyOf(record[name]))
    this.#rows.push(fields.finish())
    return row
  }
}

function withCells(fields: Fields, names: readonly string[], cells: readonly unknown[]): Fields {
  const record = builderFrom(fields)
  cells.forEach((cell, column) => {
    if (cell instanceof Spelled) record.copy(cell.source.holder, cell.source.key, names[column])
    else record.set(names[column], cell)
  })
  return record.finish()
}
