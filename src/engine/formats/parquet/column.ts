/** A cursor over the entries of one leaf column in one row group. */
import type { ColumnChunk } from 'hyparquet'
import { IoError, messageOf } from '../../system/errors.ts'
import { excerpt } from '../wording.ts'
import type { Stored } from './encodings.ts'
import type { Field } from './footer.ts'
import { type Page, type PageContext, Pages } from './pages.ts'
import { type Meaning, meaningOf, type ValueAt } from './values.ts'

export interface ColumnContext extends PageContext {
  readonly lossy: boolean
}

export class Column {
  readonly field: Field
  meaning!: Meaning
  page!: Page
  /** The next entry of the page, and how many values were there before it. */
  entry = 0
  present = 0
  /** By place in `page.stored`. */
  valueAt!: ValueAt
  #pages!: Pages
  #length = 0
  #rowGroup = 0
  /** The dictionary's values, each converted when it is first used. */
  #dictionary: { readonly stored: Stored; readonly valueAt: ValueAt } | undefined
  readonly #batch: unknown[] = []

  constructor(field: Field) {
    this.field = field
  }

  open(context: ColumnContext, chunk: ColumnChunk | undefined, rowGroup: number): void {
    this.#rowGroup = rowGroup
    this.entry = this.#length = 0
    try {
      if (chunk?.file_path) throw new Error(`it lies in another file, ${chunk.file_path}`)
      if (chunk?.crypto_metadata || chunk?.encrypted_column_metadata) throw new Error('it is encrypted')
      if (!chunk?.meta_data || chunk.meta_data.type !== this.field.element.type) throw new RangeError()
      this.meaning ??= meaningOf(this.field.element, context.lossy)
      this.#pages = new Pages(context, this.field, chunk.meta_data)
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

  /** How many entries the page has left, once a used one has been replaced. 0 at the column's end. */
  available(): number {
    if (this.entry < this.#length) return this.#length - this.entry
    try {
      const page = this.#pages.next()
      if (!page) return 0
      this.page = page
      this.valueAt = page.indexes ? this.#dictionaryOf(page) : this.meaning.of(page.stored)
      this.entry = this.present = 0
      return (this.#length = page.length)
    } catch (error) {
      throw this.failure(error)
    }
  }

  #dictionaryOf({ stored, storedCount }: Page): ValueAt {
    if (this.#dictionary?.stored !== stored) {
      const convert = this.meaning.of(stored)
      const values: unknown[] = Array(storedCount)
      this.#dictionary = { stored, valueAt: (index) => (values[index] ??= convert(index)) }
    }
    return this.#dictionary.valueAt
  }

  /** For a column with one entry for each row. `count` must be available. The array is used again. */
  take(count: number): ArrayLike<unknown> {
    const { definitions, indexes, stored } = this.page
    const { entry, valueAt } = this
    const batch = this.#batch
    let { present } = this
    this.entry += count
    if (!definitions && !indexes && this.meaning.kind === 'stored')
      return (stored as Float64Array).subarray(present, (this.present += count))
    try {
      for (let row = 0; row < count; row++) {
        if (definitions && definitions[entry + row] === 0) batch[row] = null
        else batch[row] = valueAt(indexes ? indexes[present++] : present++)
      }
    } catch (error) {
      throw this.failure(error)
    }
    this.present = present
    return batch
  }

  /** The next entry's definition level. */
  definition(): number {
    if (this.available() === 0) throw this.failure(new RangeError())
    return this.page.definitions?.[this.entry] ?? this.field.definition
  }

  /** The next entry's repetition level: 0 if it starts a row. */
  repetition(): number {
    return this.available() === 0 ? 0 : (this.page.repetitions?.[this.entry] ?? 0)
  }

  /** Takes one entry. */
  next(): unknown {
    const isPresent = this.definition() === this.field.definition
    this.entry++
    if (!isPresent) return null
    const index = this.present++
    try {
      return this.valueAt(this.page.indexes?.[index] ?? index)
    } catch (error) {
      throw this.failure(error)
    }
  }
}
