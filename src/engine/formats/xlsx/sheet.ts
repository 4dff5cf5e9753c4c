/** From the elements of a sheet to rows of typed cells. */
import { IoError } from '../../system/errors.ts'
import { excerpt } from '../wording.ts'
import { unescapeText } from './cell-text.ts'
import { dateOfSerial, type DateParts } from './dates.ts'
import type { Attributes, PartHandler } from './parts.ts'
import { RichText } from './workbook.ts'

export const MOST_COLUMNS = 16_384

export type CellValue = string | number | boolean | null

export interface SheetContext {
  readonly strings: readonly string[]
  readonly dateStyles: readonly (DateParts | undefined)[]
  readonly countsFrom1904: boolean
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
    else if (element !== 'row') this.#inline.close(element)
    else if (this.#cells.length > 0) {
      const cells = this.#cells
      this.#cells = []
      this.#context.row(cells, this.#row)
    }
  }

  #closeCell(): void {
    const value = this.#cell ? this.#valueOf(this.#cell) : null
    this.#cell = undefined
    if (value === null || value === '') return
    if (this.#column < 0 || this.#column >= MOST_COLUMNS) throw this.#damaged('lies outside the sheet')
    while (this.#cells.length < this.#column) this.#cells.push(null)
    this.#cells[this.#column] = value
  }

  #valueOf({ t: type, s: style }: Attributes): CellValue {
    const text = this.#value
    const { strings, dateStyles, countsFrom1904 } = this.#context
    if (type === 'inlineStr') return this.#inline.take() || text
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
