/**
 * Turns flat columns straight into JSON Lines or delimited rows, for a run without stages. The bytes are those that
 * the writer would make of the records.
 *
 * Each column first renders its values as cells, which start with what precedes them in a row: `,"name":"ada"`. A
 * dictionary is rendered once for its whole row group. A row is then one copy from each column.
 *
 * Any batch may be refused, and is then read as records. So nothing here reports a fault.
 */
import { isUtf8 } from 'node:buffer'
import type { RowStyle } from '../../model/handover.ts'
import { writeUtf8 } from '../../values/scalar-bytes.ts'
import { type CellKernel, createCellKernel, Region } from './cell-kernel.ts'
import type { Column } from './column.ts'
import type { ByteStrings, Stored } from './encodings.ts'
import { Spelled } from './values.ts'

const LONGEST_SCALAR = 48
/** As `\u0000`. */
const LONGEST_ESCAPE = 6
/** Beyond this a batch takes too much memory, and copying is not where the time goes. */
const MOST_BYTES = 16 * 2 ** 20

/** What the columns share. */
interface Workshop {
  readonly kernel: CellKernel
  /** For what one call reads. */
  readonly inputs: readonly [Region, Region, Region]
  /** 0 for JSON. */
  readonly delimiter: number
  textOf(value: unknown): string
}

export class RowRenderer {
  readonly #kernel: CellKernel
  readonly #columns: readonly Column[]
  readonly #cells: readonly Cells[]
  readonly #picks: Region
  readonly #output: Region

  /** Nothing unless the style has exactly these columns. A lone empty cell has rules of its own. */
  static for(style: RowStyle, names: readonly string[], columns: readonly Column[]): RowRenderer | undefined {
    const fits =
      style.kind === 'json'
        ? columns.length > 0 && !style.isItem
        : names.length > 1 &&
          JSON.stringify(names) === JSON.stringify(style.columns) &&
          // Such a delimiter could call for quotes around a number or a time.
          !/[\w.:+\0-]/.test(style.delimiter)
    try {
      return fits ? new RowRenderer(style, names, columns) : undefined
    } catch {
      // WebAssembly can be switched off.
      return undefined
    }
  }

  private constructor(style: RowStyle, names: readonly string[], columns: readonly Column[]) {
    const isJson = style.kind === 'json'
    const textOf = isJson ? jsonText : delimitedText(style.delimiter)
    const kernel = (this.#kernel = createCellKernel(textOf))
    const inputs = [new Region(kernel), new Region(kernel), new Region(kernel)] as const
    const workshop = { kernel, inputs, textOf, delimiter: isJson ? 0 : style.delimiter.charCodeAt(0) }
    const prefixOf = (at: number): string =>
      isJson ? `${at === 0 ? '{' : ','}${JSON.stringify(names[at])}:` : at === 0 ? '' : style.delimiter
    this.#columns = columns
    this.#cells = columns.map((column, at) => new Cells(workshop, column, prefixOf(at)))
    this.#picks = new Region(kernel)
    this.#output = new Region(kernel)
  }

  /** Takes `count` available entries of each column, unless it gives nothing. The bytes last until the next call. */
  render(count: number): Buffer | undefined {
    let rows: Buffer
    try {
      rows = this.#join(count)
    } catch {
      return undefined
    }
    // ASCII parts the values, so the rows are valid only if each value is.
    if (!isUtf8(rows)) return undefined
    for (const column of this.#columns) column.skip(count)
    return rows
  }

  #join(count: number): Buffer {
    const kernel = this.#kernel
    const picks = this.#picks.reserve(4 * count * this.#cells.length)
    const size = this.#cells.reduce((sum, cells, at) => sum + cells.pick(picks + 4 * count * at, count), 0)
    const start = this.#output.reserve(bounded(size) + 2 * count)
    const end = kernel.calls.joinRows(start, picks, this.#cells.length, count)
    return kernel.bytes.subarray(start, end)
  }
}

class Cells {
  readonly #workshop: Workshop
  readonly #column: Column
  /** The cell for null, which starts with the prefix of all. */
  readonly #null: Buffer
  readonly #prefixLength: number
  readonly #texts: Region
  readonly #bounds: Region
  /** Set while the cells are a dictionary's, or to `unfit` if that could not be rendered. */
  #dictionary: { readonly stored: Stored; unfit: boolean } | undefined

  constructor(workshop: Workshop, column: Column, prefix: string) {
    this.#workshop = workshop
    this.#column = column
    this.#null = Buffer.from(prefix + workshop.textOf(null))
    this.#prefixLength = Buffer.byteLength(prefix)
    this.#texts = new Region(workshop.kernel)
    this.#bounds = new Region(workshop.kernel)
  }

  /** Notes at `picks` the cells of the next `count` rows, and gives their length. */
  pick(picks: number, count: number): number {
    const { kernel, inputs } = this.#workshop
    const { entry, present, part } = this.#column
    const { definitions, indexes, stored, storedCount } = part
    if (!indexes) {
      this.#dictionary = undefined
      this.#render(present, Math.min(count, storedCount - present))
    } else if (this.#dictionary?.stored !== stored) {
      this.#dictionary = { stored, unfit: true }
      this.#render(0, storedCount)
      this.#dictionary.unfit = false
    }
    if (this.#dictionary?.unfit) throw new RangeError()
    return kernel.calls.pickCells(
      picks,
      this.#bounds.address,
      definitions ? inputs[0].load(definitions.subarray(entry, entry + count)) : 0,
      indexes ? inputs[1].load(indexes.subarray(present, present + count)) : 0,
      count,
    )
  }

  #render(first: number, count: number): void {
    const { calls } = this.#workshop.kernel
    const { inputs } = this.#workshop
    const { form } = this.#column.meaning
    const { stored } = this.#column.part
    const end = first + count
    if (!form || count === 0) return this.#renderOneByOne(first, count)
    if (form.kind === 'text') {
      const { bytes, starts, ends } = stored as ByteStrings
      const span = bytes.subarray(starts[first], ends[end - 1])
      return calls.textCells(
        this.#begin(count, LONGEST_ESCAPE * bounded(span.length) + 2 * count),
        inputs[0].load(span) - starts[first],
        inputs[1].load(starts.subarray(first, end)),
        inputs[2].load(ends.subarray(first, end)),
        count,
      )
    }
    const bounds = this.#begin(count, bounded(LONGEST_SCALAR * count))
    if (form.kind === 'float') {
      const floats = (stored as Float64Array | Float32Array).subarray(first, end)
      const doubles = floats instanceof Float64Array ? floats : new Float64Array(floats)
      return calls.doubleCells(bounds, inputs[0].load(doubles), count)
    }
    const { isWide } = form
    const values = inputs[0].load((stored as Int32Array).subarray(first << +isWide, end << +isWide))
    if (form.kind === 'decimal') calls.decimalCells(bounds, values, count, isWide, form.scale)
    else calls.momentCells(bounds, values, count, isWide, form.perSecond, form.isUtc)
  }

  #renderOneByOne(first: number, count: number): void {
    const { kernel, textOf } = this.#workshop
    const { valueAt } = this.#column
    let length = 0
    const texts = Array.from({ length: count }, (_, index) => {
      const text = textOf(valueAt(first + index))
      length = bounded(length + text.length)
      return text
    })
    let bound = this.#begin(count, 3 * length) >> 2
    const { bytes, words } = kernel
    for (const text of texts) {
      let at = words[bound]
      for (let index = 0; index < this.#prefixLength; index++) bytes[at++] = this.#null[index]
      words[++bound] = writeUtf8(bytes, at, text)
    }
  }

  /** Makes room, writes the cell for null, and gives the address of the bound at which the others begin. */
  #begin(count: number, room: number): number {
    const { kernel, delimiter } = this.#workshop
    const texts = this.#texts.reserve(this.#null.length + bounded(count * this.#prefixLength) + room)
    const bounds = this.#bounds.reserve(4 * (count + 2))
    kernel.bytes.set(this.#null, texts)
    kernel.words.set([texts, texts + this.#null.length], bounds >> 2)
    kernel.calls.beginColumn(texts, this.#prefixLength, delimiter)
    return bounds + 4
  }
}

function bounded(size: number): number {
  if (size > MOST_BYTES) throw new RangeError()
  return size
}

function jsonText(value: unknown): string {
  if (value instanceof Spelled) return value.text
  return typeof value === 'bigint' || Number.isFinite(value) ? String(value) : JSON.stringify(value)
}

function delimitedText(delimiter: string): (value: unknown) => string {
  return (value) => {
    if (value instanceof Spelled) return value.text
    if (typeof value !== 'string') return value === null || Number.isNaN(value) ? '' : String(value)
    return value.includes(delimiter) || /["\r\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value
  }
}
