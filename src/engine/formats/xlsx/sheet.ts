/** From the elements of a sheet to rows of typed cells. */
import { IoError } from '../../system/errors.ts'
import { excerpt } from '../wording.ts'
import { unescapeText } from './cell-text.ts'
import { dateOfSerial, type DateParts } from './dates.ts'
import { type Attributes, type PartHandler, ROW_END } from './parts.ts'
import { RichText } from './workbook.ts'

export const MOST_COLUMNS = 16_384

// Rows as programs write them. Any other goes to the XML parser, as does text with an entity or a control character.
const PLAIN = String.raw`[^<>&\0-\x1f\ufffe\uffff]*`
const ROW = /\s*<row r="(\d+)"(?: (?!r=)[\w:]+="[\w:. ]*")*>/y
const CELL = new RegExp(
  String.raw`<c r="([A-Z]+)\d+"(?: s="(\d+)")?(?: t="(\w+)")?(?:/>|>(<f(?: \w+="[\w:]*")*(?:/>|>${PLAIN}</f>))?` +
    `(?:<v>(${PLAIN})</v>|<is><t(?: xml:space="preserve")?>(${PLAIN})</t></is>)?</c>)`,
  'y',
)

export type CellValue = string | number | boolean | null

export interface SheetContext {
  readonly strings: readonly string[]
  readonly dateStyles: readonly (DateParts | undefined)[]
  readonly countsFrom1904: boolean
  readonly parsesAll: boolean
  /** Only rows with a value are given, each ending with its last. */
  row(cells: CellValue[], number: number): void
}

export class SheetHandler implements PartHandler {
  /** Programs that write formulas need not work them out. */
  formulasWithoutValue = 0
  readonly #context: SheetContext
  readonly #inline = new RichText()
  #cells: CellValue[] = []
  #row = 0
  #column = -1
  #cell: Attributes | undefined
  #value = ''
  #isInValue = false
  #hasFormula = false

  constructor(context: SheetContext) {
    this.#context = context
  }

  open(element: string, attributes: Attributes): void {
    if (element === 'c') {
      this.#cell = attributes
      this.#column = attributes.r === undefined ? this.#column + 1 : columnOf(attributes.r)
      this.#value = ''
      this.#hasFormula = false
    } else if (element === 'v') this.#isInValue = true
    else if (element === 'row') {
      this.#row = Number(attributes.r) || this.#row + 1
      this.#column = -1
    } else if (element === 'f') this.#hasFormula = true
    else if (this.#cell) this.#inline.open(element)
  }

  text(text: string): void {
    if (this.#isInValue) this.#value += text
    else this.#inline.text(text)
  }

  close(element: string): void {
    if (element === 'v') this.#isInValue = false
    else if (element === 'c') this.#closeCell()
    else if (element === 'row') this.#closeRow()
    else this.#inline.close(element)
  }

  readRows(text: string, from: number): number {
    for (let at = from; ; this.#closeRow()) {
      ROW.lastIndex = at
      const row = this.#context.parsesAll ? null : ROW.exec(text)
      if (!row) return at
      const cells: RegExpExecArray[] = []
      let end = (CELL.lastIndex = ROW.lastIndex)
      for (let cell; (cell = CELL.exec(text)); end = CELL.lastIndex) cells.push(cell)
      if (!text.startsWith(ROW_END, end)) return at
      at = end + ROW_END.length
      this.#row = Number(row[1]) || this.#row + 1
      for (const cell of cells) {
        this.#column = columnOf(cell[1])
        this.#hasFormula = cell[4] !== undefined
        this.#addCell(this.#valueOf(cell[3], cell[2], cell[5] ?? '', unescapeText(cell[6] ?? '')))
      }
    }
  }

  #closeRow(): void {
    const cells = this.#cells
    if (cells.length === 0) return
    this.#cells = []
    this.#context.row(cells, this.#row)
  }

  #closeCell(): void {
    const cell = this.#cell
    this.#cell = undefined
    if (cell) this.#addCell(this.#valueOf(cell.t, cell.s, this.#value, this.#inline.take()))
  }

  #addCell(value: CellValue): void {
    if (value === null || value === '') return
    if (this.#column < 0 || this.#column >= MOST_COLUMNS) throw this.#damaged('lies outside the sheet')
    while (this.#cells.length < this.#column) this.#cells.push(null)
    this.#cells[this.#column] = value
  }

  #valueOf(type: string | undefined, style: string | undefined, text: string, inline: string): CellValue {
    const { strings, dateStyles, countsFrom1904 } = this.#context
    if (type === 'inlineStr') return inline || text
    if (text === '' && this.#hasFormula && type !== 'str') this.formulasWithoutValue++
    if (text === '') return null
    if (type === 's') {
      const shared = strings[Number(text)]
      if (shared === undefined) throw this.#damaged('refers to a text that is not there')
      return shared
    }
    if (type === 'b') return text === '1' || text === 'true'
    if (type === 'd') return text.replace(/(?:\.0+)?Z?$/, '')
    if (type !== undefined && type !== 'n') return unescapeText(text)
    const number = Number(text)
    if (Number.isNaN(number)) throw this.#damaged(`has ${excerpt(text)} for a number`)
    const parts = dateStyles[Number(style ?? 0)]
    return parts ? dateOfSerial(number, parts, countsFrom1904) : number
  }

  #damaged(fault: string): IoError {
    return new IoError(`the workbook is damaged: a cell in row ${this.#row} ${fault}`)
  }
}

/** From 0, for a reference such as `AB12`. */
function columnOf(reference: string): number {
  let column = 0
  for (let at = 0, code; (code = reference.charCodeAt(at) | 0x20) >= 0x61; at++)
    column = 26 * column + code - 0x60
  return column - 1
}
