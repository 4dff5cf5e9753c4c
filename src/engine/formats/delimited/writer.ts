import type {
  SettledWriter,
  Writer,
  WriterConditions,
  WriterSetup,
  WriterTraits,
} from '../../model/format.ts'
import type { Options } from '../../model/pipeline.ts'
import { UsageError } from '../../system/errors.ts'
import { isDecimal } from '../../values/decimal.ts'
import { visible } from '../../values/visible.ts'
import type { ColumnPlan } from '../columns/columns.ts'
import type { Cell } from '../columns/flatten.ts'
import { recordsHeld, type TablePrinter, type TableRules, Tabulator } from '../columns/tabulator.ts'
import { paletteFor } from '../paint.ts'
import { decodeTypedEscapes } from '../typed-escapes.ts'
import { MAX_TITLE_ROWS, OTHER_DELIMITERS } from './opening.ts'
import { type Dialect, isOrdinarySyntax, SidedOptions, type Syntax } from './options.ts'
import { quoteCell } from './quotes.ts'

const BYTE_ORDER_MARK = '\ufeff'
const FORMULA_START = /^[=+\-@\t\r]/

interface WriteRules extends Syntax, TableRules {
  readonly recordSeparator: string
  readonly skipHeader: boolean
  readonly trimWhitespaces: boolean
  readonly emptyAsNull: boolean
  readonly skipNull: boolean
  readonly nullAs: string | undefined
  readonly excel: boolean
  readonly sepLine: boolean
  /** Whether a reader of the result would look for another delimiter. */
  readonly isGuessed: boolean
}

function writeRulesOf(options: Options, dialect: Dialect): WriteRules {
  const sided = new SidedOptions(options, dialect, 'writer')
  const syntax = sided.syntax()
  const excel = options.excel === true
  const wantsCrlf = decodeTypedEscapes(sided.text('recordSeparator')) === '\r\n'
  const recordSeparator = wantsCrlf ? '\r\n' : sided.character('recordSeparator') || (excel ? '\r\n' : '\n')
  if (recordSeparator === syntax.quote)
    throw new UsageError('--record-separator and --quote cannot be the same character')
  const fixedLength = sided.isOn('fixedLength')
  return {
    ...syntax,
    header: sided.list('header'),
    fixedLength,
    exactKeys: fixedLength && sided.isAskedFor('fixedLength'),
    allowListValues: sided.isOn('allowListValues'),
    recordSeparator,
    skipHeader: sided.isOn('skipHeader'),
    trimWhitespaces: sided.isOn('trimWhitespaces'),
    emptyAsNull: sided.isOn('emptyAsNull'),
    skipNull: sided.isOn('skipNull'),
    nullAs: sided.givenText('nullAs'),
    excel,
    sepLine: options.sepLine === true,
    isGuessed: dialect === 'csv' && options.sepLine !== true,
    sharesHeader: sided.isShared('header'),
  }
}

export function delimitedTraits({ options, terminal }: WriterConditions, dialect: Dialect): WriterTraits {
  const rules = writeRulesOf(options, dialect)
  const holds = recordsHeld(options, rules)
  const settles = holds < Infinity
  const findsColumns = rules.header.length === 0 && !rules.exactKeys
  return {
    holds,
    headerLines: Number(rules.sepLine) + Number(!rules.skipHeader),
    settles,
    style: settles && findsColumns && writesOrdinaryRows(rules, terminal) ? 'delimited' : undefined,
  }
}

function altersCells(rules: WriteRules, terminal: boolean): boolean {
  const { trimWhitespaces, emptyAsNull, skipNull, nullAs, excel } = rules
  return trimWhitespaces || emptyAsNull || skipNull || nullAs !== undefined || excel || terminal
}

/** Whether rows come out as a `DelimitedStyle` describes them. */
function writesOrdinaryRows(rules: WriteRules, terminal: boolean): boolean {
  const { allowListValues, delimiter, recordSeparator } = rules
  const isPlain = !allowListValues && delimiter !== ' ' && recordSeparator === '\n'
  return isPlain && !altersCells(rules, terminal) && isOrdinarySyntax(rules)
}

export function createDelimitedWriter(setup: WriterSetup, dialect: Dialect): Writer {
  const rules = writeRulesOf(setup.options, dialect)
  const printer = new RowPrinter(rules, setup)
  const tabulator = new Tabulator(setup, rules, printer)
  let settled: SettledWriter | undefined

  function settledFor(plan: ColumnPlan): SettledWriter {
    if (!writesOrdinaryRows(rules, setup.terminal)) return { state: plan }
    if (plan.kind === 'position' && plan.width > 0)
      return {
        state: plan,
        style: { kind: 'delimited', delimiter: rules.delimiter, columns: [], width: plan.width },
      }
    if (plan.kind !== 'found' || plan.keys.length === 0) return { state: plan }
    return { state: plan, style: { kind: 'delimited', delimiter: rules.delimiter, columns: plan.keys } }
  }

  return {
    write: (record) => tabulator.write(record),
    stall: () => tabulator.stall(),
    end: () => tabulator.end(),
    settled: () =>
      (settled ??= tabulator.plan && !printer.guardsRows ? settledFor(tabulator.plan) : undefined),
  }
}

function holdsDelimiter(cell: string): boolean {
  return [',', ...OTHER_DELIMITERS].some((delimiter) => cell.includes(delimiter))
}

class RowPrinter implements TablePrinter {
  readonly #rules: WriteRules
  readonly #setup: WriterSetup
  readonly #altersCells: boolean
  /** Finds a character that calls for quotes. */
  readonly #special: RegExp
  /** Between spaces an empty cell would pass for padding. */
  readonly #quotesEmpty: boolean
  #width: number
  /** How many more rows could make a reader take the one column for several. */
  #rowsToGuard = 0

  constructor(rules: WriteRules, setup: WriterSetup) {
    this.#rules = rules
    this.#setup = setup
    const { delimiter, quote, recordSeparator } = rules
    this.#altersCells = altersCells(rules, setup.terminal)
    const codes = Array.from(`${delimiter}${quote}${recordSeparator}\r\n`, (each) => each.codePointAt(0) ?? 0)
    this.#special = new RegExp(`[${codes.map((code) => `\\u{${code.toString(16)}}`).join('')}]`, 'u')
    this.#quotesEmpty = delimiter === ' '
    this.#width = (setup.resume as ColumnPlan | undefined)?.width ?? 0
  }

  get guardsRows(): boolean {
    return this.#rowsToGuard > 0
  }

  start({ labels, width }: ColumnPlan): void {
    const { excel, sepLine, skipHeader, isGuessed, delimiter, recordSeparator } = this.#rules
    const { sink, color } = this.#setup
    this.#width = width
    if (width === 0) return
    if (excel) sink.write(BYTE_ORDER_MARK)
    if (sepLine) sink.write(`sep=${delimiter}${recordSeparator}`)
    if (labels.length === 0 || skipHeader) return
    // Only a comma in the header stops the guessing.
    if (isGuessed && labels.length === 1) this.#rowsToGuard = MAX_TITLE_ROWS
    const text = this.#text(labels, isGuessed && (labels.length === 1 || delimiter !== ','))
    // A lone name of white space would pass for a blank line.
    const header = labels.length === 1 && text.trim() === '' ? quoteCell(text, this.#rules) : text
    sink.write(paletteFor(color).name(header) + recordSeparator)
  }

  row(cells: Cell[]): void {
    const isGuarded = this.#rowsToGuard > 0 && this.#rowsToGuard-- > 0
    this.#setup.sink.write(this.#text(cells, isGuarded) + this.#rules.recordSeparator)
  }

  /** `isGuarded` also quotes a cell with a character that could pass for the delimiter. */
  #text(row: readonly Cell[], isGuarded: boolean): string {
    const cells = this.#altersCells ? this.#altered(row) : row
    // A lone empty cell would be a blank line, which readers skip.
    const quotesEmpty = this.#quotesEmpty || cells.length === 1
    let text = ''
    for (let index = 0; index < cells.length; index++) {
      const cell = cells[index] ?? ''
      if (index > 0) text += this.#rules.delimiter
      const isQuoted =
        cell === '' ? quotesEmpty : this.#special.test(cell) || (isGuarded && holdsDelimiter(cell))
      text += isQuoted ? quoteCell(cell, this.#rules) : cell
    }
    return text
  }

  #altered(row: readonly Cell[]): readonly Cell[] {
    const { trimWhitespaces, emptyAsNull, skipNull, nullAs, excel } = this.#rules
    let cells = row
    if (trimWhitespaces) cells = cells.map((cell) => cell?.trim() ?? null)
    if (emptyAsNull) cells = cells.map((cell) => cell || null)
    if (skipNull) cells = cells.filter((cell) => cell !== null)
    if (nullAs !== undefined) {
      const known = cells
      cells = Array.from(
        { length: Math.max(known.length, this.#width) },
        (_, index) => known[index] ?? nullAs,
      )
    }
    if (excel)
      cells = cells.map((cell) => (cell && FORMULA_START.test(cell) && !isDecimal(cell) ? `'${cell}` : cell))
    return this.#setup.terminal ? cells.map((cell) => cell && visible(cell)) : cells
  }
}
