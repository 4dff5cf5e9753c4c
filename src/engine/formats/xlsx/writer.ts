/**
 * Writes a workbook of one sheet. The tabulator finds its columns as for CSV, but passes on only text, so each
 * value first becomes text whose first character tells its type.
 */
import { ZipWriter } from '../../io/zip-writer.ts'
import type { Writer, WriterSetup } from '../../model/format.ts'
import { limitsOf } from '../../model/limits.ts'
import { type Fields, isFields, keysOf, ObjectBuilder, spellingOf } from '../../values/layout.ts'
import { numberCell } from '../cell-numbers.ts'
import type { ColumnPlan } from '../columns/columns.ts'
import type { Cell } from '../columns/flatten.ts'
import { type TablePrinter, Tabulator } from '../columns/tabulator.ts'
import { SidedOptions } from '../delimited/options.ts'
import { checkWriteDepth, jsonView } from '../json-view.ts'
import { stringifyJson } from '../json/stringify.ts'
import { escapeText } from './cell-text.ts'
import { serialOfDate } from './dates.ts'
import { MOST_COLUMNS } from './sheet.ts'
import { fixedParts, SHEET_PART, SHEET_START, STYLES } from './skeleton.ts'

const MOST_ROWS = 1_048_576
const LONGEST_CELL = 32_767
/** Excel keeps so many digits of a number. */
const MOST_DIGITS = 15
const MOST_DOUBLE_DIGITS = 17
/** From so many digits on, Excel would show an integer with an exponent. */
const LONG_INTEGER = /^-?\d{12,}$/
const WIDTHS = { least: 8, most: 60, padding: 2, date: 10, dateTime: 19 }

const TAGS = { text: 's', number: 'n', boolean: 'b', date: 'd' }

export function createWorkbookWriter(setup: WriterSetup): Writer {
  const sided = new SidedOptions(setup.options, 'csv', 'writer')
  const hasHeader = !sided.isOn('skipHeader')
  const header = sided.list('header')
  const printer = new SheetPrinter(setup, hasHeader)
  const tabulator = new Tabulator(
    { ...setup, options: { ...setup.options, allColumns: true } },
    { header, fixedLength: false, exactKeys: false, allowListValues: false },
    printer,
  )
  const keepsObjectsWhole = sided.isOn('allowListValues')
  const tagger = new Tagger(
    (name) => keepsObjectsWhole || header.includes(name),
    limitsOf(setup.options).maxDepth,
  )
  let rows = Number(hasHeader)
  return {
    write(record) {
      const view = record instanceof Date ? record : jsonView(record)
      const isRows = Array.isArray(view) && !keepsObjectsWhole && view.every(isObject)
      const tagged = (isRows ? view : [view]).map((row) => tagger.tagRow(row))
      if (rows + tagged.length > MOST_ROWS) throw pastLimit(`a sheet holds ${MOST_ROWS} rows`)
      for (const row of tagged) tabulator.write(row)
      rows += tagged.length
    },
    async end() {
      await tabulator.end()
      printer.end()
    },
  }
}

const isObject = (value: unknown): value is Fields => isFields(value) && isFields(jsonView(value))

function pastLimit(limit: string): Error {
  return new Error(`the record is past Excel's limits: ${limit}. Parquet and CSV have none`)
}

class Tagger {
  readonly #keepsWhole: (name: string) => boolean
  readonly #maxDepth: number
  readonly #names = new Set<string>()
  #newNames: string[] = []

  constructor(keepsWhole: (name: string) => boolean, maxDepth: number) {
    this.#keepsWhole = keepsWhole
    this.#maxDepth = maxDepth
  }

  /** Throws if the row does not fit a sheet. */
  tagRow(row: unknown): unknown {
    this.#newNames = []
    const tagged = Array.isArray(row)
      ? Array.from(row, (item, index) => tagCell(item, spellingOf(row, index)))
      : isObject(row)
        ? this.#tagMembers(row, '', 1)
        : tagCell(row, undefined)
    const width = Array.isArray(row) ? row.length : this.#names.size + this.#newNames.length
    if (width > MOST_COLUMNS) throw pastLimit(`a sheet holds ${MOST_COLUMNS} columns`)
    this.#newNames.forEach(tagText)
    for (const name of this.#newNames) this.#names.add(name)
    return tagged
  }

  #tagMembers(holder: Fields, prefix: string, depth: number): Fields {
    checkWriteDepth(depth, this.#maxDepth)
    const object = jsonView(holder) as Fields
    const tagged = new ObjectBuilder()
    for (const key of keysOf(object)) {
      const [name, value] = [prefix + key, object[key]]
      if (isObject(value) && !this.#keepsWhole(name) && keysOf(jsonView(value) as Fields).length > 0)
        tagged.set(key, this.#tagMembers(value, `${name}.`, depth + 1))
      else {
        if (!this.#names.has(name)) this.#newNames.push(name)
        tagged.set(key, tagCell(value, spellingOf(object, key)))
      }
    }
    return tagged.finish()
  }
}

function tagCell(value: unknown, spelling: string | undefined): Cell {
  const serial = value instanceof Date ? serialOfDate(value) : undefined
  if (serial !== undefined) return TAGS.date + serial
  const view = jsonView(value)
  if (view === null || view === undefined || view === '' || Number.isNaN(view)) return null
  if (typeof view === 'boolean') return TAGS.boolean + Number(view)
  if (typeof view === 'object') return tagText(stringifyJson(view, {}) ?? '')
  const text = spelling ?? String(view)
  return isExactNumber(text) ? TAGS.number + Number(text) : tagText(text)
}

/** Whether Excel would keep all that the text says. */
function isExactNumber(text: string): boolean {
  const number = numberCell(text)
  if (typeof number !== 'number' || !Number.isFinite(number)) return false
  if (text.length <= MOST_DIGITS) return number !== 0 || !/^[^e]*[1-9]/i.test(text)
  if (/^[+-]?\d+$/.test(text)) return text.replace(/\D/, '').length <= MOST_DIGITS
  return text.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '').length <= MOST_DOUBLE_DIGITS
}

function tagText(text: string): string {
  if (text.length > LONGEST_CELL)
    throw pastLimit(`a cell holds ${LONGEST_CELL} characters, and here is a text of ${text.length}`)
  return TAGS.text + text
}

class SheetPrinter implements TablePrinter {
  readonly #zip: ZipWriter
  readonly #hasHeader: boolean
  readonly #widths: number[] = []
  /** The columns with a date that is not at midnight. */
  readonly #timed = new Set<number>()
  readonly #letters: string[] = []
  #measuredRows = 0
  #rows = 0

  constructor({ sink }: WriterSetup, hasHeader: boolean) {
    this.#zip = new ZipWriter((bytes) => sink.writeBytes(bytes))
    this.#hasHeader = hasHeader
  }

  measure(cells: readonly Cell[]): void {
    this.#measuredRows++
    for (const [at, cell] of cells.entries()) {
      const isDate = cell?.[0] === TAGS.date
      if (isDate && cell.includes('.')) this.#timed.add(at)
      const width = isDate ? (this.#timed.has(at) ? WIDTHS.dateTime : WIDTHS.date) : widthOf(cell ?? '')
      this.#widths[at] = Math.max(this.#widths[at] ?? WIDTHS.least, width)
    }
  }

  start({ labels }: ColumnPlan): void {
    const zip = this.#zip
    const header = this.#hasHeader ? labels.map((label) => TAGS.text + label) : []
    if (header.length > 0) this.measure(header)
    for (const [name, xml] of fixedParts()) {
      zip.begin(name)
      zip.write(xml)
    }
    zip.begin(SHEET_PART)
    const pane =
      header.length > 0 ? '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>' : ''
    // Without it, readers such as openpyxl go through the sheet once more to learn its size.
    const corner = lettersOf(Math.max(0, this.#widths.length - 1)) + Math.max(1, this.#measuredRows)
    zip.write(`${SHEET_START}<dimension ref="A1:${corner}"/>`)
    zip.write(`<sheetViews><sheetView workbookViewId="0">${pane}</sheetView></sheetViews>`)
    const columns = this.#widths.map((width, at) => {
      const fitting = Math.min(width, WIDTHS.most) + WIDTHS.padding
      return `<col min="${at + 1}" max="${at + 1}" width="${fitting}" customWidth="1"/>`
    })
    zip.write(`${columns.length > 0 ? `<cols>${columns.join('')}</cols>` : ''}<sheetData>`)
    if (header.length > 0) this.row(header, ` s="${STYLES.header}"`)
  }

  row(cells: Cell[], textStyle = ''): void {
    const row = ++this.#rows
    let xml = `<row r="${row}">`
    for (const [at, cell] of cells.entries()) {
      if (cell === null) continue
      const start = `<c r="${(this.#letters[at] ??= lettersOf(at))}${row}"`
      const text = cell.slice(1)
      if (cell[0] === TAGS.text) {
        const space = /^\s|\s$|\n/.test(text) ? ' xml:space="preserve"' : ''
        xml += `${start}${textStyle} t="inlineStr"><is><t${space}>${escapeText(text)}</t></is></c>`
      } else xml += `${start}${this.#attributesOf(cell[0], text, at)}><v>${text}</v></c>`
    }
    this.#zip.write(`${xml}</row>`)
  }

  #attributesOf(tag: string, text: string, column: number): string {
    if (tag === TAGS.boolean) return ' t="b"'
    if (tag === TAGS.date) return ` s="${this.#timed.has(column) ? STYLES.dateTime : STYLES.date}"`
    return LONG_INTEGER.test(text) ? ` s="${STYLES.integer}"` : ''
  }

  end(): void {
    this.#zip.write('</sheetData></worksheet>')
    this.#zip.end()
  }
}

/** In characters, of a tagged cell. East Asian ones take two. */
function widthOf(cell: string): number {
  return cell.length - 1 + (cell.slice(0, WIDTHS.most).match(/[\u2e80-\ud7ff\uff01-\uff60]/g)?.length ?? 0)
}

/** `A` for 0, `AA` for 26. */
function lettersOf(column: number): string {
  const last = String.fromCharCode(0x41 + (column % 26))
  return column < 26 ? last : lettersOf(Math.floor(column / 26) - 1) + last
}
