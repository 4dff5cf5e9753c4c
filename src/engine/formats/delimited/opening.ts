/**
 * What spreadsheets put at the top of a file: a `sep=` line, another delimiter than the comma, and title rows.
 *
 * Lines are taken one at a time, and a verdict is given at the first line that allows one. So it does not depend
 * on the reads, and an ordinary header settles everything at once. Rows are judged by their outline: their text
 * with each quoted cell replaced by a letter, which can be split at any delimiter.
 */
import { excerpt } from '../wording.ts'
import type { Syntax } from './options.ts'
import { closingQuote, isPadding } from './quotes.ts'

export const OTHER_DELIMITERS = ['\t', ';', '|']
/** So many rows must agree with the header, or differ from it, to settle a guess before the input ends. */
const VOTES = 3
export const MAX_TITLE_ROWS = 30
// These bound what is held while a quote is open, or lines are blank or huge.
const MAX_LINES = 1000
const MAX_CHARACTERS = 2 ** 24

export interface OpeningRules extends Syntax {
  readonly delimiterIsGiven: boolean
  readonly guessesDelimiter: boolean
  readonly trimWhitespaces: boolean
  readonly seeksTitle: boolean
  readonly comment: string | undefined
  /** The number of names in `--header`, if it is given. */
  readonly width: number | undefined
}

export interface Verdict {
  readonly delimiter: string
  readonly hasSepLine: boolean
  /** How many lines come before the header, the `sep=` line included. */
  readonly linesAbove: number
  readonly titleRows: number
  /** What else the rows seem to mean, where the rules forbid acting on it. */
  readonly doubt: string | undefined
}

interface Row {
  readonly outline: string
  /** Among the lines taken, from 0. */
  readonly index: number
}

/** Stands for an answer that needs more rows. */
const UNSURE = Symbol('unsure')

export class Opening {
  readonly #rules: OpeningRules
  readonly #rows: Row[] = []
  #lines = 0
  #characters = 0
  #announced: string | undefined
  /** A row whose last line so far ends inside quotes. */
  #openRow: Row | undefined

  constructor(rules: OpeningRules) {
    this.#rules = rules
  }

  /** Whether there is a row under the first, so that waiting on would hold a record back. */
  get holdsRecord(): boolean {
    return this.#rows.length > (this.#rules.seeksTitle ? 1 : 0)
  }

  /** `line` is without its end. */
  take(line: string): Verdict | undefined {
    const index = this.#lines++
    this.#characters += line.length
    const announced = index === 0 && this.#rules.guessesDelimiter ? announcedDelimiter(line) : undefined
    if (announced) this.#announced = announced
    else if (this.#openRow || this.#startsRow(line)) this.#outline(line, index)
    return this.#judge(this.#lines >= MAX_LINES || this.#characters > MAX_CHARACTERS)
  }

  /** The verdict on the rows so far. */
  settle(): Verdict {
    return this.#judge(true) as Verdict
  }

  #startsRow(line: string): boolean {
    const { comment } = this.#rules
    if (comment !== undefined && line.startsWith(comment)) return false
    return line.trim() !== '' || line.includes('\t')
  }

  #outline(line: string, index: number): void {
    const { quote, delimiter, guessesDelimiter } = this.#rules
    const delimiters = [this.#announced ?? delimiter, ...(guessesDelimiter ? OTHER_DELIMITERS : [])]
    const first = this.#openRow?.index ?? index
    let outline = this.#openRow?.outline ?? ''
    let inQuotes = this.#openRow !== undefined
    let at = 0
    for (;;) {
      const next = inQuotes ? closingQuote(line, at, this.#rules) : line.indexOf(quote, at)
      if (next < 0) break
      outline += inQuotes ? (next > at ? 'x' : '') : line.slice(at, next)
      if (inQuotes) inQuotes = false
      else if (this.#startsCell(line, next, delimiters)) inQuotes = true
      else outline += quote
      at = next + quote.length
    }
    this.#openRow = inQuotes ? { outline: `${outline}x`, index: first } : undefined
    if (!inQuotes) this.#rows.push({ outline: outline + line.slice(at), index: first })
  }

  #startsCell(line: string, offset: number, delimiters: readonly string[]): boolean {
    for (let at = offset; at > 0; at--) {
      if (delimiters.some((each) => line.endsWith(each, at))) return true
      if (!this.#rules.trimWhitespaces || !isPadding(line[at - 1], this.#rules)) return false
    }
    return true
  }

  #judge(final: boolean): Verdict | undefined {
    const { guessesDelimiter, seeksTitle } = this.#rules
    const delimiter = this.#announced ?? (guessesDelimiter ? this.#guess(final) : this.#rules.delimiter)
    if (delimiter === UNSURE) return undefined
    const titleRows = seeksTitle ? countTitleRows(this.#rows, delimiter, final) : 0
    if (titleRows === UNSURE) return undefined
    const hasSepLine = this.#announced !== undefined
    const linesAbove = titleRows > 0 ? this.#rows[titleRows].index : Number(hasSepLine)
    return {
      delimiter,
      hasSepLine,
      linesAbove,
      titleRows,
      doubt: this.#doubt(this.#rows.slice(titleRows), delimiter),
    }
  }

  #doubt(rows: readonly Row[], delimiter: string): string | undefined {
    const { seeksTitle, trimWhitespaces, delimiterIsGiven } = this.#rules
    if (!seeksTitle || rows.length === 0) return undefined
    const names = rows[0].outline.split(delimiter)
    if (!trimWhitespaces && names.length > VOTES && names.slice(1).every((name) => name.startsWith(' ')))
      return 'the column names start with a space, which is kept; --trim-whitespaces removes it'
    if (names.length > 1 || delimiterIsGiven || rows.length < VOTES) return undefined
    const other = [',', ...OTHER_DELIMITERS].find(
      (each) => (agreedWidth(rows, each, true) as number) >= VOTES,
    )
    return (
      other &&
      `read as one column, but the rows seem to be separated by ${excerpt(other)}; name that with --ddelimiter`
    )
  }

  #guess(final: boolean): string | typeof UNSURE {
    const { delimiter: usual, seeksTitle, width } = this.#rules
    const rows = this.#rows
    const delimiters = [usual, ...OTHER_DELIMITERS]
    const first = rows.findIndex(({ outline }) => delimiters.some((each) => outline.includes(each)))
    const maxAbove = seeksTitle ? MAX_TITLE_ROWS : 0
    if (first < 0) return final || rows.length > maxAbove ? usual : UNSURE
    if (first > maxAbove || rows[first].outline.includes(usual)) return usual

    let best = { delimiter: usual, width: 1 }
    for (const delimiter of OTHER_DELIMITERS.filter((each) => rows[first].outline.includes(each))) {
      const titleRows = seeksTitle ? countTitleRows(rows, delimiter, final) : 0
      if (titleRows === UNSURE) return UNSURE
      // One column of text may well hold semicolons, so below a row without any it takes more evidence.
      if (first > 0 && !(titleRows > 0 && looksLikeHeader(rows, titleRows, delimiter))) continue
      const agreed = agreedWidth(rows.slice(titleRows), delimiter, final)
      if (agreed === UNSURE) return UNSURE
      if (agreed > best.width && agreed === (width ?? agreed)) best = { delimiter, width: agreed }
    }
    return best.delimiter
  }
}

/** Excel honours `sep=;`, also in quotes, and pads it with delimiters when it saves it as a row. */
function announcedDelimiter(line: string): string | undefined {
  return /^("?)[Ss][Ee][Pp]=([^"])\1\2*$/u.exec(line)?.[2]
}

/** The width of the first row if most of the next ones have it too, or else 0. */
function agreedWidth(rows: readonly Row[], delimiter: string, final: boolean): number | typeof UNSURE {
  const [width, ...others] = rows.map(({ outline }) => outline.split(delimiter).length)
  let [agreeing, differing] = [0, 0]
  for (const other of others) {
    if (other === width) agreeing++
    else differing++
    if (agreeing === VOTES) return width
    if (differing === VOTES) return 0
  }
  if (!final) return UNSURE
  return agreeing > differing || differing === 0 ? width : 0
}

/** Leading rows with no text beyond their first cell are a title if two fuller rows of one width follow. */
function countTitleRows(rows: readonly Row[], delimiter: string, final: boolean): number | typeof UNSURE {
  const table = rows.map(({ outline }) => outline.split(delimiter))
  const hasText = (cell: string): boolean => cell.trim() !== ''
  const isFull = (cells: string[]): boolean => cells.findLastIndex(hasText) > 0
  const count = table.findIndex(isFull)
  if (count === 0 || (count < 0 ? table.length : count) > MAX_TITLE_ROWS) return 0
  const next = count < 0 ? undefined : table.slice(count + 1).find((cells) => cells.some(hasText))
  if (!next) return final || table.length > 2 * MAX_TITLE_ROWS ? 0 : UNSURE
  const isFuller = isFull(next) || next.length > table[0].length
  return isFuller && next.length === table[count].length ? count : 0
}

/** Whether a blank line sets the row off from those above, or it has only words above a row with a number. */
function looksLikeHeader(rows: readonly Row[], at: number, delimiter: string): boolean {
  const hasNumber = ({ outline }: Row): boolean => outline.split(delimiter).some((cell) => /^-?\d/.test(cell))
  return rows[at].index > rows[at - 1].index + 1 || (!hasNumber(rows[at]) && hasNumber(rows[at + 1]))
}
