/** A cursor over the entries of one leaf column in one row group. */
import { IoError, messageOf } from '../../system/errors.ts'
import { excerpt } from '../wording.ts'
import type { Stored } from './encodings.ts'
import type { Field } from './footer.ts'
import { type Chunk, PHYSICAL_TYPES } from './metadata.ts'
import { type PageContext, Pages, type Part } from './pages.ts'
import { countIn } from './runs.ts'
import { type Meaning, meaningOf, type ValueAt } from './values.ts'

export interface ColumnContext extends PageContext {
  readonly lossy: boolean
}

/** The values of some rows. They are fewer than were asked for only with a failure. */
export interface Taken<Values = ArrayLike<unknown>> {
  readonly values: Values
  readonly count: number
  readonly failure?: unknown
}

/** A larger dictionary's values are converted each time, since keeping them would take many times its size. */
const MOST_REMEMBERED = 2 ** 20

export class Column {
  readonly field: Field
  meaning!: Meaning
  part!: Part
  /** The next entry of the part, and the place of the next value. */
  entry = 0
  present = 0
  #pages: Pages | undefined
  #length = 0
  #rowGroup = 0
  #converter: { readonly stored: Stored; readonly valueAt: ValueAt } | undefined
  readonly #batch: unknown[] = []
  #places = new Int32Array(0)

  constructor(field: Field) {
    this.field = field
  }

  open(context: ColumnContext, chunk: Chunk | undefined, rowGroup: number): void {
    this.#rowGroup = rowGroup
    this.entry = this.#length = 0
    try {
      if (chunk?.otherFile) throw new Error(`it lies in another file, ${excerpt(chunk.otherFile)}`)
      if (chunk?.isEncrypted) throw new Error('it is encrypted')
      const { type } = this.field.element
      if (!chunk?.pages || !type || PHYSICAL_TYPES[chunk.pages.type] !== type) throw new RangeError()
      this.meaning ??= meaningOf(this.field.element, context.lossy)
      this.#pages?.close()
      this.#pages = new Pages(context, this.field, chunk.pages)
    } catch (error) {
      throw this.failure(error)
    }
  }

  failure(error: unknown): IoError {
    if (error instanceof IoError) return error
    const hasReason = (error as Error).constructor === Error && !('code' in (error as Error))
    const where = `the column ${excerpt(this.field.path)} in row group ${this.#rowGroup + 1}`
    return new IoError(`cannot read ${where}: ${hasReason ? messageOf(error) : 'it is damaged'}`)
  }

  /** How many entries the part has left, once a used one has been replaced. 0 at the column's end. */
  available(): number {
    if (this.entry < this.#length) return this.#length - this.entry
    try {
      const part = this.#pages!.next()
      if (!part) return 0
      this.part = part
      this.entry = 0
      this.present = part.first
      return (this.#length = part.length)
    } catch (error) {
      throw this.failure(error)
    }
  }

  /** By place in `part.stored`. A dictionary's values are each converted once. */
  get valueAt(): ValueAt {
    const { stored, storedCount, indexes } = this.part
    if (this.#converter?.stored === stored) return this.#converter.valueAt
    const convert = this.meaning.of(stored)
    const values: unknown[] | undefined =
      indexes && storedCount <= MOST_REMEMBERED ? Array(storedCount) : undefined
    this.#converter = { stored, valueAt: values ? (index) => (values[index] ??= convert(index)) : convert }
    return this.#converter.valueAt
  }

  valueOrNull(place: number): unknown {
    try {
      return place < 0 ? null : this.valueAt(place)
    } catch (error) {
      throw this.failure(error)
    }
  }

  // The next three are for a column with one entry for each row. `count` must be available, and arrays are used again.

  take(count: number): Taken {
    const { definitions, indexes, stored } = this.part
    if (!definitions && !indexes && this.meaning.isAsStored) {
      this.skip(count)
      return { values: (stored as Float64Array).subarray(this.present - count, this.present), count }
    }
    const places = this.takePlaces(count)
    const { valueAt } = this
    const values = this.#batch
    let row = 0
    try {
      for (; row < count; row++) values[row] = places[row] < 0 ? null : valueAt(places[row])
      return { values, count }
    } catch (error) {
      return { values, count: row, failure: this.failure(error) }
    }
  }

  /** For each row, the place of its value in `part.stored`, or -1. */
  takePlaces(count: number): Int32Array {
    const { definitions, indexes } = this.part
    const { entry } = this
    let { present } = this
    this.entry += count
    if (indexes && !definitions) return indexes.subarray(present, (this.present += count))
    if (this.#places.length < count) this.#places = new Int32Array(count)
    const places = this.#places
    for (let row = 0; row < count; row++) {
      if (definitions && definitions[entry + row] === 0) places[row] = -1
      else places[row] = indexes ? indexes[present++] : present++
    }
    this.present = present
    return places
  }

  skip(count: number): void {
    const { definitions } = this.part
    this.present += definitions ? countIn(definitions, 1, this.entry, this.entry + count) : count
    this.entry += count
  }

  /** The next entry's definition level. */
  definition(): number {
    if (this.available() === 0) throw this.failure(new RangeError())
    return this.part.definitions?.[this.entry] ?? this.field.definition
  }

  /** The next entry's repetition level: 0 if it starts a row. */
  repetition(): number {
    return this.available() === 0 ? 0 : (this.part.repetitions?.[this.entry] ?? 0)
  }

  /** Takes one entry. */
  next(): unknown {
    const isPresent = this.definition() === this.field.definition
    this.entry++
    if (!isPresent) return null
    const index = this.present++
    return this.valueOrNull(this.part.indexes?.[index] ?? index)
  }
}
