/**
 * Cuts blocks of whole lines into rows of cells. LF, CRLF and CR each end a row.
 *
 * Only a quoted cell can reach past a block. Its text is then put aside while later blocks are searched for the
 * closing quote, and is scanned again with the block that has it. So no text is scanned more than twice, and
 * when the quote turns out to be a stray one, all the lines that it swallowed are at hand to be read as rows.
 */
import { CR, LF } from '../../system/ascii.ts'
import { MAX_TEXT_SIZE } from '../lines/text-limit.ts'
import { excerpt, maxRecordText, tooLarge } from '../wording.ts'
import type { Syntax } from './options.ts'
import { closingQuote, isPadding, unescapeCell } from './quotes.ts'

export interface ScanRules extends Syntax {
  /** A cell whose quote does not close properly is literal text, and no fault. */
  readonly forgivesQuotes: boolean
  /** A run of delimiters is padding. */
  readonly dropsPadding: boolean
  /** Spaces and tabs may stand around a quoted cell. */
  readonly trimWhitespaces: boolean
  /** What starts a line that is no row. */
  readonly comment: string | undefined
  readonly maxRecord: number
}

export interface RowSink {
  /** `text` is without its line end. */
  row(cells: string[], line: number, text: string): void
  badRow(message: string, line: number, text: string): void
  comment(): void
}

/** A row that stops at a quoted cell which is still open. */
interface OpenRow {
  readonly cells: string[]
  /** The row's text before that cell, and its size. */
  readonly before: string
  readonly bytesBefore: number
  /** The cell's text from its quote on, and its size. */
  readonly pieces: string[]
  bytes: number
}

/** Why no later block can close a quote that is open. */
type Ending = 'endOfInput' | 'limit'

const QUOTE_ADVICE = 'a quote inside a quoted cell must be escaped (see --escape and --quote)'

export class RowScanner {
  /** The line on which the next row, or the open one, starts. */
  line: number
  readonly #rules: ScanRules
  readonly #sink: RowSink
  #open: OpenRow | undefined
  #lastEnd: number | undefined
  /** Once a row has ended with LF, a lone CR in a quoted cell is not counted as a line. */
  #sawLf = false

  // The block being scanned, and where in it the next LF and CR were found when last sought.
  #text = ''
  #nextLf = -1
  #nextCr = -1
  #nextDelimiter = -1

  constructor(rules: ScanRules, sink: RowSink, line: number) {
    this.#rules = rules
    this.#sink = sink
    this.line = line
  }

  get inQuotes(): boolean {
    return this.#open !== undefined
  }

  /** Whether all so far has been handed on, and ended with LF. */
  get afterLf(): boolean {
    return this.#lastEnd === LF && !this.#open
  }

  read(block: string): void {
    if (this.#open && this.#open.bytes + block.length > MAX_TEXT_SIZE) this.abandonQuote('limit')
    const open = this.#open
    if (!open) return this.#scan(block)
    open.pieces.push(block)
    open.bytes += Buffer.byteLength(block)
    if (closingQuote(block, 0, this.#rules) >= 0 || open.bytesBefore + open.bytes > this.#rules.maxRecord)
      this.#scan(open.pieces.join(''))
  }

  /** Gives up on a quote that is still open, and reads the lines after it as rows. */
  abandonQuote(ending: Ending): void {
    if (this.#open) this.#scan(this.#open.pieces.join(''), ending)
  }

  #scan(text: string, ending?: Ending): void {
    this.#text = text
    this.#nextLf = this.#nextCr = this.#nextDelimiter = -1
    let at = 0
    if (this.#lastEnd === CR && text.charCodeAt(0) === LF) {
      this.#lastEnd = LF
      this.#sawLf = true
      at++
    }
    while (at < text.length) {
      const end = !this.#open && this.#holdsNoRow(at) ? this.#lineEnd(at) : this.#scanRow(at, ending)
      if (this.#open) return
      at = this.#passLineEnd(end)
    }
  }

  #holdsNoRow(lineStart: number): boolean {
    const { comment } = this.#rules
    if (comment === undefined || !this.#text.startsWith(comment, lineStart))
      return this.#lineEnd(lineStart) === lineStart
    this.#sink.comment()
    return true
  }

  /** Hands on the row at `start`, or the rest of the open one, and gives its end. Or leaves it open. */
  #scanRow(start: number, ending: Ending | undefined): number {
    const text = this.#text
    const { delimiter, quote, dropsPadding, forgivesQuotes, trimWhitespaces, maxRecord } = this.#rules
    const quoteCode = quote.charCodeAt(0)
    const cells = this.#open?.cells ?? []
    const before = this.#open?.before ?? ''
    // The row's size up to `measured`. Only a row of several lines can be too large here.
    let bytes = this.#open?.bytesBefore ?? 0
    let measured = start
    let spansLines = before !== ''
    let lineEnd = this.#lineEnd(start)
    let fault: string | undefined
    this.#open = undefined

    for (let at = start, cellEnd = -1; cellEnd !== lineEnd; at = cellEnd + delimiter.length) {
      const open = trimWhitespaces ? this.#afterPadding(at) : at
      if (open < lineEnd && text.charCodeAt(open) === quoteCode && text.startsWith(quote, open)) {
        const close = closingQuote(text, open + quote.length, this.#rules)
        const after = close < 0 ? text.length : close + quote.length
        const leavesLine = close < 0 || close > lineEnd
        if (leavesLine) {
          bytes += Buffer.byteLength(text.slice(measured, at))
          measured = at
        }
        const cellBytes = leavesLine ? Buffer.byteLength(text.slice(at, after)) : 0
        const passesLimit = bytes + cellBytes > maxRecord || (close < 0 && ending === 'limit')
        if (close < 0 && !passesLimit && !ending) {
          const upToCell = before + text.slice(start, at)
          this.#open = {
            cells,
            before: upToCell,
            bytesBefore: bytes,
            pieces: [text.slice(at)],
            bytes: cellBytes,
          }
          return text.length
        }
        const end = trimWhitespaces ? this.#afterPadding(after) : after
        if (close >= 0 && !passesLimit && this.#endsCell(end)) {
          cells.push(unescapeCell(text.slice(open + quote.length, close), this.#rules))
          cellEnd = end
          spansLines ||= leavesLine
          if (leavesLine) lineEnd = this.#lineEnd(after)
          continue
        }
        // After padding, a quote that encloses nothing is in the middle of its cell, and so is text.
        if (!(forgivesQuotes || open > at) || passesLimit) {
          fault = this.#quoteFault(cells.length + 1, passesLimit, close < 0 ? undefined : after, leavesLine)
          break
        }
      }
      if (this.#nextDelimiter < at) this.#nextDelimiter = indexOrEnd(text, delimiter, at)
      cellEnd = Math.min(this.#nextDelimiter, lineEnd)
      if (cellEnd > at || !dropsPadding) cells.push(text.slice(at, cellEnd))
    }

    const rowText = before + text.slice(start, lineEnd)
    if (spansLines && Buffer.byteLength(rowText) > maxRecord) fault ??= tooLarge('row', maxRecord)
    if (fault) this.#sink.badRow(fault, this.line, rowText)
    else this.#sink.row(cells, this.line, rowText)
    if (spansLines) this.line += rowText.split(this.#sawLf ? '\n' : /\r\n?|\n/).length - 1
    return lineEnd
  }

  #afterPadding(from: number): number {
    let at = from
    while (isPadding(this.#text[at], this.#rules)) at++
    return at
  }

  #endsCell(at: number): boolean {
    const text = this.#text
    if (at === text.length) return true
    return (
      text.startsWith(this.#rules.delimiter, at) || text.charCodeAt(at) === LF || text.charCodeAt(at) === CR
    )
  }

  /** `after` is the offset that follows the closing quote, if there is one. */
  #quoteFault(cell: number, passesLimit: boolean, after: number | undefined, leavesLine: boolean): string {
    const subject = `the quote that opens cell ${cell}`
    if (passesLimit)
      return `${subject} does not close within ${maxRecordText(this.#rules.maxRecord)}; close it, or raise that limit`
    if (after === undefined || leavesLine)
      return `${subject} does not close just before a delimiter or line end; close it, or name another with --quote`
    const found = String.fromCodePoint(this.#text.codePointAt(after) ?? 0)
    const expected = `expected ${excerpt(this.#rules.delimiter)} or a line end after the closing quote of cell ${cell}`
    const isPadded = this.#endsCell(this.#afterPadding(after))
    return `${expected}, found ${excerpt(found)}; ${isPadded ? '--trim-whitespaces allows that' : QUOTE_ADVICE}`
  }

  /** The first LF or CR from `from` on, or the end of the block. `from` never goes back within a block. */
  #lineEnd(from: number): number {
    if (this.#nextLf < from) this.#nextLf = indexOrEnd(this.#text, '\n', from)
    if (this.#nextCr < from) this.#nextCr = indexOrEnd(this.#text, '\r', from)
    return Math.min(this.#nextLf, this.#nextCr)
  }

  #passLineEnd(at: number): number {
    const text = this.#text
    if (at === text.length) return at
    const last = text.charCodeAt(at) === CR && text.charCodeAt(at + 1) === LF ? at + 1 : at
    this.#lastEnd = text.charCodeAt(last)
    this.#sawLf ||= this.#lastEnd === LF
    this.line++
    return last + 1
  }
}

function indexOrEnd(text: string, sought: string, from: number): number {
  const index = text.indexOf(sought, from)
  return index < 0 ? text.length : index
}
