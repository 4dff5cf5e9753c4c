/**
 * Turns flat columns straight into JSON Lines or delimited rows, for a run without stages. The bytes are those that
 * the writer would make of the records.
 *
 * Each column first renders its values as cells, which start with what precedes them in a row: `,"name":"ada"`. A
 * dictionary is rendered once for its whole row group. A row is then one copy from each column.
 */
import { isUtf8 } from 'node:buffer'
import type { RowStyle } from '../../model/handover.ts'
import { writeNumber, writeUtf8 } from '../../values/scalar-bytes.ts'
import type { Column } from './column.ts'
import type { ByteStrings, Stored } from './encodings.ts'
import { LONGEST_TIMESTAMP } from './iso-text.ts'
import { Spelled, type WriteAt } from './values.ts'

/** Cells are copied by words, and so may be overrun by this much. */
const SLACK = 8
const LONGEST_NUMBER = 32
const QUOTE = 0x22
/** With longer values a batch of them takes too much memory, and copying is not where the time goes. */
const LONGEST_VALUE = 2 ** 13

export class RowRenderer {
  readonly #columns: readonly CellRenderer[]
  readonly #rowEnd: Buffer
  #output = Buffer.alloc(0)

  /** Nothing unless the style has exactly these columns. A lone empty cell has rules of its own. */
  static for(style: RowStyle, names: readonly string[], columns: readonly Column[]): RowRenderer | undefined {
    if (style.kind === 'json') return columns.length > 0 ? new RowRenderer(style, names, columns) : undefined
    const fits = names.length > 1 && JSON.stringify(names) === JSON.stringify(style.columns)
    // Such a delimiter could call for quotes around a number or a time.
    return fits && !/[\w.:+-]/.test(style.delimiter) ? new RowRenderer(style, names, columns) : undefined
  }

  private constructor(style: RowStyle, names: readonly string[], columns: readonly Column[]) {
    const prefixOf = (at: number): string =>
      style.kind === 'json'
        ? `${at === 0 ? '{' : ','}${JSON.stringify(names[at])}:`
        : at === 0
          ? ''
          : style.delimiter
    this.#columns = columns.map((column, at) => new CellRenderer(column, style, prefixOf(at)))
    this.#rowEnd = Buffer.from(style.kind === 'json' ? '}\n' : '\n')
  }

  /** Takes `count` available entries of each column, unless it gives nothing. The bytes last until the next call. */
  render(count: number): Buffer | undefined {
    const columns = this.#columns
    if (!columns.every((column) => column.suitsPage())) return undefined
    const rowEnd = this.#rowEnd
    const size = columns.reduce((sum, column) => sum + column.take(count), count * rowEnd.length)
    if (this.#output.length < size + SLACK) this.#output = Buffer.allocUnsafeSlow(2 * size + SLACK)
    const output = this.#output
    const view = new DataView(output.buffer)
    let at = 0
    for (let row = 0; row < count; row++) {
      for (let index = 0; index < columns.length; index++) {
        const { cells, starts, ends } = columns[index]
        const end = ends[row]
        let from = starts[row]
        let to = at
        at += end - from
        for (; from < end; from += 8, to += 8) {
          view.setInt32(to, cells.getInt32(from, true), true)
          view.setInt32(to + 4, cells.getInt32(from + 4, true), true)
        }
      }
      for (let index = 0; index < rowEnd.length; index++) output[at++] = rowEnd[index]
    }
    return output.subarray(0, at)
  }
}

class CellRenderer {
  /** For each row of the batch, where its cell lies in `cells`. */
  starts = new Int32Array(0)
  ends = new Int32Array(0)
  cells!: DataView
  readonly #column: Column
  readonly #isJson: boolean
  readonly #prefix: Buffer
  /** 1 for each byte that a text cannot hold as it is. */
  readonly #special = new Uint8Array(256)
  #bytes = Buffer.alloc(0)
  /** The cell for null comes first, and stays. */
  readonly #nullEnd: number
  /** Cell `i` of what was last rendered lies from `#bounds[i]` to `#bounds[i + 1]`. */
  #bounds = new Int32Array(0)
  #dictionary: Stored | undefined
  #suited: { readonly stored: Stored; readonly suits: boolean } | undefined

  constructor(column: Column, style: RowStyle, prefix: string) {
    this.#column = column
    this.#isJson = style.kind === 'json'
    this.#prefix = Buffer.from(prefix)
    if (style.kind === 'json') this.#special.fill(1, 0, 0x20)
    for (const code of Buffer.from(style.kind === 'json' ? '"\\' : `"\r\n${style.delimiter}`))
      this.#special[code] = 1
    this.#nullEnd = this.#writeCell(0, null)
  }

  /** Text that is not valid is left to the path that reports it in its turn. */
  suitsPage(): boolean {
    const { page, meaning } = this.#column
    const { stored } = page
    if (this.#suited?.stored !== stored)
      this.#suited = { stored, suits: !('bytes' in stored) || areSuited(stored, meaning.kind === 'text') }
    return this.#suited.suits
  }

  /** Gives the length of the batch's cells. */
  take(count: number): number {
    const column = this.#column
    const { definitions, indexes, stored, storedCount } = column.page
    const { entry, present: first } = column
    if (this.starts.length < count) [this.starts, this.ends] = [new Int32Array(count), new Int32Array(count)]
    try {
      if (!indexes) this.#renderValues(first, Math.min(count, storedCount - first))
      else if (this.#dictionary !== stored) this.#renderValues(0, storedCount)
    } catch (error) {
      throw column.failure(error)
    }
    this.#dictionary = indexes && stored

    const { starts, ends } = this
    const bounds = this.#bounds
    let [size, taken] = [0, 0]
    for (let row = 0; row < count; row++) {
      if (definitions !== undefined && definitions[entry + row] === 0) {
        starts[row] = 0
        size += ends[row] = this.#nullEnd
      } else {
        const cell = indexes === undefined ? taken++ : indexes[first + taken++]
        size += (ends[row] = bounds[cell + 1]) - (starts[row] = bounds[cell])
      }
    }
    column.entry += count
    column.present += taken
    return size
  }

  #renderValues(first: number, count: number): void {
    const { page, meaning, valueAt } = this.#column
    if (this.#bounds.length <= count) this.#bounds = new Int32Array(count + 1)
    const bounds = this.#bounds
    let at = (bounds[0] = this.#nullEnd)
    const { stored } = page
    const writeAscii = meaning.asciiOf?.(stored)
    for (let index = first; index < first + count; index++) {
      if (writeAscii) at = this.#writeAscii(at, writeAscii, index)
      else if (meaning.kind === 'text')
        at = this.#copyText(at, stored as ByteStrings, index) ?? this.#writeCell(at, valueAt(index))
      else if (meaning.kind === 'stored') at = this.#writeNumber(at, (stored as Float64Array)[index])
      else at = this.#writeCell(at, valueAt(index))
      bounds[index - first + 1] = at
    }
  }

  #writeAscii(start: number, write: WriteAt, index: number): number {
    const at = this.#begin(start, LONGEST_TIMESTAMP + 2)
    const bytes = this.#bytes
    if (!this.#isJson) return write(bytes, at, index)
    const end = write(bytes, at + 1, index)
    bytes[at] = bytes[end] = QUOTE
    return end + 1
  }

  #writeNumber(start: number, value: number): number {
    if (!Number.isFinite(value)) return this.#writeText(start, this.#textOf(value))
    const at = this.#begin(start, LONGEST_NUMBER)
    return writeNumber(this.#bytes, at, value)
  }

  /** Gives nothing for a text that needs quotes or escapes. */
  #copyText(start: number, { bytes: source, starts, ends }: ByteStrings, index: number): number | undefined {
    const end = ends[index]
    let at = this.#begin(start, end - starts[index] + 2)
    const bytes = this.#bytes
    const special = this.#special
    let found = 0
    if (this.#isJson) bytes[at++] = QUOTE
    for (let from = starts[index]; from < end; from++) found |= special[(bytes[at++] = source[from])]
    if (this.#isJson) bytes[at++] = QUOTE
    return found === 0 ? at : undefined
  }

  #writeCell(start: number, value: unknown): number {
    if (typeof value === 'number') return this.#writeNumber(start, value)
    return this.#writeText(start, this.#textOf(value))
  }

  #writeText(start: number, text: string): number {
    const at = this.#begin(start, 3 * text.length)
    return writeUtf8(this.#bytes, at, text)
  }

  #textOf(value: unknown): string {
    if (value instanceof Spelled) return value.text
    if (this.#isJson) return typeof value === 'bigint' ? String(value) : JSON.stringify(value)
    if (typeof value !== 'string') return value === null || Number.isNaN(value) ? '' : String(value)
    for (let index = 0; index < value.length; index++) {
      const code = value.charCodeAt(index)
      if (code < 0x80 && this.#special[code]) return `"${value.replaceAll('"', '""')}"`
    }
    return value
  }

  /** Makes room for a cell, and writes its prefix. */
  #begin(start: number, room: number): number {
    const prefix = this.#prefix
    const needed = start + prefix.length + room + SLACK
    if (needed > this.#bytes.length) {
      const larger = Buffer.allocUnsafeSlow(2 * needed)
      this.#bytes.copy(larger)
      this.#bytes = larger
      this.cells = new DataView(larger.buffer)
    }
    const bytes = this.#bytes
    for (let index = 0; index < prefix.length; index++) bytes[start + index] = prefix[index]
    return start + prefix.length
  }
}

function areSuited({ bytes, starts, ends }: ByteStrings, areText: boolean): boolean {
  // In a valid page, a value is valid unless it starts or ends inside a character.
  const isValidPage = !areText || isUtf8(bytes)
  const isInside = (at: number): boolean => (bytes[at] & 0xc0) === 0x80
  for (let index = 0; index < starts.length; index++) {
    if (ends[index] - starts[index] > LONGEST_VALUE) return false
    if (!areText || (isValidPage && !isInside(starts[index]) && !isInside(ends[index]))) continue
    if (!isUtf8(bytes.subarray(starts[index], ends[index]))) return false
  }
  return true
}
