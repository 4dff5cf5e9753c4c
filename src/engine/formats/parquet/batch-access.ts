/** Lets a stage that groups take its keys and numbers from a batch of flat columns, without a record for each row. */
import { isAscii } from 'node:buffer'
import type { BatchRows, FieldAccess, KeySink, RowAccess, RowMemo } from '../../model/gathering.ts'
import type { FieldPath, Traits } from '../../model/traits.ts'
import type { Column } from './column.ts'
import type { ByteStrings, Stored } from './encodings.ts'
import { builderFor, type Member } from './records.ts'
import { Spelled } from './values.ts'

/** A key's text is read by words. */
const OVERRUN = 3
const LARGEST_MEMO = 2 ** 18

export class BatchAccess implements RowAccess, BatchRows {
  readonly build: (row: number) => unknown
  readonly #fields: ReadonlyMap<string, BatchField>
  #memo: DictionaryMemo | undefined

  /** All members must be flat. */
  constructor(members: readonly Member[]) {
    this.#fields = new Map(members.map(({ name, flat }) => [name, new BatchField(flat!)]))
    this.build = builderFor(members, [...this.#fields.values()])
  }

  /** Moves on to the columns' next `count` entries. */
  load(count: number): void {
    for (const field of this.#fields.values()) field.load(count)
    this.#memo?.load(count)
  }

  fieldFor({ form, reads }: Traits): BatchField | undefined {
    const field =
      form?.kind === 'field' && form.path.length === 1 ? this.#fields.get(form.path[0]) : undefined
    // The form holds only where the function's other paths are absent.
    return this.#fieldsIn(reads)?.every((other) => other === field) ? field : undefined
  }

  numberFor(traits: Traits): ((row: number) => number) | undefined {
    const field = this.fieldFor(traits)
    if (field) field.wantsNumbers = true
    return field && ((row) => field.number(row))
  }

  numbersFor(traits: Traits): ((marks: Int32Array) => Float64Array) | undefined {
    const field = this.fieldFor(traits)
    if (field) field.wantsNumbers = true
    return field && ((marks) => field.numbers(marks))
  }

  recall(row: number): number {
    return this.#memo!.recall(row)
  }

  slots(): ReturnType<BatchRows['slots']> {
    return this.#memo?.slots()
  }

  memoFor(functions: readonly Traits[]): DictionaryMemo | undefined {
    const fields = this.#fieldsIn(functions.flatMap(({ reads }) => reads))
    return (this.#memo = fields && new DictionaryMemo(fields))
  }

  #fieldsIn(reads: readonly FieldPath[]): BatchField[] | undefined {
    if (reads.some((path) => path.length === 0)) return undefined
    return [...new Set(reads.flatMap(([name]) => this.#fields.get(name) ?? []))]
  }
}

class BatchField implements FieldAccess {
  readonly column: Column
  /** For each row, its value's place among the stored ones, or -1. */
  places: Int32Array = new Int32Array(0)
  wantsNumbers = false
  #rowNumbers = new Float64Array(0)
  #stored: Stored | undefined
  #numbers: Float64Array = new Float64Array(0)
  /** Set if the stored values are ASCII text. */
  #text: (ByteStrings & { readonly view: DataView; readonly lastEnd: number }) | undefined

  constructor(column: Column) {
    this.column = column
  }

  load(count: number): void {
    const { part, meaning } = this.column
    const { stored, storedCount } = part
    this.places = this.column.takePlaces(count).subarray(0, count)
    if (stored === this.#stored) return
    this.#stored = stored
    const numberAt = this.wantsNumbers ? meaning.numbersOf?.(stored) : undefined
    if (numberAt && meaning.isAsStored) this.#numbers = new Float64Array(stored as Float64Array)
    else if (numberAt) {
      const numbers = (this.#numbers = new Float64Array(storedCount))
      for (let place = 0; place < storedCount; place++) numbers[place] = numberAt(place)
    }
    this.#text = undefined
    if (meaning.form?.kind !== 'text' || !('bytes' in stored) || !isAscii(stored.bytes)) return
    const { buffer, byteOffset, length } = stored.bytes
    this.#text = { ...stored, view: new DataView(buffer, byteOffset, length), lastEnd: length - OVERRUN }
  }

  /** As a record is built from it, so it may be `Spelled`. */
  member(row: number): unknown {
    return this.column.valueOrNull(this.places[row])
  }

  isPresent(): boolean {
    return true
  }

  value(row: number): unknown {
    const value = this.member(row)
    return value instanceof Spelled ? value.value : value
  }

  number(row: number): number {
    const place = this.places[row]
    return place >= 0 && place < this.#numbers.length ? this.#numbers[place] : NaN
  }

  numbers(marks: Int32Array): Float64Array {
    const { places } = this
    if (this.#rowNumbers.length < places.length) this.#rowNumbers = new Float64Array(places.length)
    if (this.#numbers.length === 0) marks.fill(-1)
    else pickNumbers(this.#numbers, places, this.#rowNumbers, marks)
    return this.#rowNumbers
  }

  writeKey(row: number, key: KeySink, position: number): boolean {
    const place = this.places[row]
    const text = this.#text
    if (text !== undefined && place >= 0 && text.ends[place] <= text.lastEnd)
      key.text(text.view, text.starts[place], text.ends[place], false)
    else key.value(this.value(row), position)
    return true
  }
}

function pickNumbers(stored: Float64Array, places: Int32Array, into: Float64Array, marks: Int32Array): void {
  for (let row = 0, { length } = places; row < length; row++) {
    const place = places[row]
    if (place < 0 || Number.isNaN((into[row] = stored[place]))) marks[row] = -1
  }
}

/** While some columns have dictionaries, a row's places in them are the digits of its slot in a table. */
class DictionaryMemo implements RowMemo {
  readonly #fields: readonly BatchField[]
  #dictionaries: (Stored | undefined)[] | undefined
  /** Has only one slot, which stays empty, while a column has no dictionary or they are too large. */
  #table = new Int32Array(0)
  #isOn = false
  /** For each row, its slot less one. */
  #slots: Int32Array = new Int32Array(0)
  #combined = new Int32Array(0)

  constructor(fields: readonly BatchField[]) {
    this.#fields = fields
  }

  load(count: number): void {
    const parts = this.#fields.map(({ column }) => column.part)
    const dictionaries = parts.map(({ indexes, stored }) => indexes && stored)
    if (!this.#dictionaries?.every((each, at) => each === dictionaries[at])) {
      const size = parts.reduce((product, { storedCount }) => product * (storedCount + 1), 1)
      this.#dictionaries = dictionaries
      this.#isOn = size <= LARGEST_MEMO && !dictionaries.includes(undefined)
      this.#table = new Int32Array(this.#isOn ? size : 1).fill(-1)
    }
    if (this.#isOn && parts.length === 1) return void (this.#slots = this.#fields[0].places)
    if (this.#combined.length < count) this.#combined = new Int32Array(count)
    const slots = (this.#slots = this.#combined.fill(-1))
    for (const [at, { places }] of this.#isOn ? this.#fields.entries() : []) {
      const base = parts[at].storedCount + 1
      for (let row = 0; row < count; row++) slots[row] = (slots[row] + 1) * base + places[row]
    }
  }

  slots(): ReturnType<BatchRows['slots']> {
    return this.#isOn ? { slots: this.#slots, size: this.#table.length } : undefined
  }

  recall(row: number): number {
    return this.#table[this.#slots[row] + 1]
  }

  remember(row: number, number: number): void {
    if (this.#isOn) this.#table[this.#slots[row] + 1] = number
  }

  forget(): void {
    this.#table.fill(-1)
  }
}
