/** Cuts the text of a good row into cells as they stand, and puts it together again around new values. */
import type { Cell } from '../columns/flatten.ts'
import { closingQuote, isPadding, quoteCell, unescapeCell } from '../delimited/quotes.ts'
import type { readRulesOf } from '../delimited/reader.ts'

type Rules = ReturnType<typeof readRulesOf>

interface OldCell {
  readonly value: string
  readonly text: string
  readonly isQuoted: boolean
  /** White space and empty cells that the options leave out of the record. */
  before: string
  after: string
}

export class RowText {
  readonly #rules: Rules
  readonly #skipsEmpty: boolean
  /** Whether a cell without quotes is just its value. */
  readonly #isLiteral: boolean
  /** Whether the latest row had quotes around every cell, as a new one then has. */
  #quotesAll = false

  constructor(rules: Rules) {
    this.#rules = rules
    this.#skipsEmpty = rules.dropsPadding || rules.skipEmptyValues || (rules.emptyAsNull && rules.skipNull)
    this.#isLiteral = !this.#skipsEmpty && !rules.trimWhitespaces && !rules.types && rules.fixedLength
  }

  valuesIn(text: string): string[] {
    return this.#cellsIn(text).map(({ value }) => value)
  }

  /** `sources` gives each cell's place in `text`, where that is not its own. */
  patched(
    text: string | undefined,
    cells: readonly Cell[],
    sources: readonly (number | undefined)[] | undefined,
    isHeader = false,
  ): string {
    const { delimiter, quote, fixedLength } = this.#rules
    const isBare = text !== undefined && this.#isLiteral && !text.includes(quote)
    const olds = text === undefined || isBare ? [] : this.#cellsIn(text)
    if (text !== undefined) this.#quotesAll = olds.length > 0 && olds.every(({ isQuoted }) => isQuoted)
    if (fixedLength && this.#skipsEmpty && !this.#rules.dropsPadding && text !== undefined) {
      // Skipped cells count towards the row's width, so they cannot stay around cells that fill it.
      if (!sources && cells.every((cell, index) => (cell ?? '') === (olds[index]?.value ?? ''))) return text
      for (const old of olds) if ((old.before + old.after).includes(delimiter)) old.before = old.after = ''
    }
    // A short row stays short.
    const length =
      fixedLength || text === undefined
        ? cells.length
        : Math.max(cells.findLastIndex((cell) => cell !== null) + 1, Math.min(olds.length, cells.length))
    let row = ''
    for (let index = 0; index < length; index++) {
      const value = cells[index] ?? ''
      const old = olds[sources ? (sources[index] ?? -1) : index] as OldCell | undefined
      // Alone in a header, a name would be taken for several if it had another delimiter in it.
      const isAlone = length === 1 && (value.trim() === '' || (isHeader && /[;|\t]/.test(value)))
      const isKept = old !== undefined && this.#isSameValue(old.value, value) && (old.isQuoted || !isAlone)
      const needsQuotes =
        !isKept && ((old?.isQuoted ?? this.#quotesAll) || isAlone || this.#needsQuotes(value, index))
      const own = isKept ? old.text : needsQuotes ? this.#quoted(value) : value
      row += (index > 0 ? delimiter : '') + (old ? old.before + own + old.after : own)
    }
    return row
  }

  #quoted(value: string): string {
    const { quote, escape } = this.#rules
    return value.includes(quote) || value.includes(escape)
      ? quoteCell(value, this.#rules)
      : quote + value + quote
  }

  #isSameValue(old: string, value: string): boolean {
    if (old === value) return true
    return this.#rules.types && /^-?(?:0|[1-9]\d*)[.eE][\d.eE+-]+$/.test(old) && String(Number(old)) === value
  }

  #needsQuotes(value: string, index: number): boolean {
    const { delimiter, quote, comment, dropsPadding } = this.#rules
    if (value === '') return dropsPadding
    const isComment = index === 0 && comment !== undefined && value.startsWith(comment)
    return (
      isComment ||
      value.includes(delimiter) ||
      value.includes(quote) ||
      value.includes('\n') ||
      value.includes('\r')
    )
  }

  #cellsIn(text: string): OldCell[] {
    const { delimiter } = this.#rules
    const cells: OldCell[] = []
    let skipped = ''
    for (let at = 0; at <= text.length;) {
      const cell = this.#quotedAt(text, at) ?? this.#bareAt(text, at)
      const start = at
      at += cell.before.length + cell.text.length + cell.after.length + delimiter.length
      if (this.#skipsEmpty && cell.value === '' && !(cell.isQuoted && this.#rules.dropsPadding)) {
        const whole = text.slice(start, at - delimiter.length)
        if (cells.length > 0) cells.at(-1)!.after += delimiter + whole
        else skipped += whole + delimiter
        continue
      }
      if (cells.length === 0) cell.before = skipped + cell.before
      cells.push(cell)
    }
    return cells
  }

  #bareAt(text: string, start: number): OldCell {
    const end = text.indexOf(this.#rules.delimiter, start)
    const whole = text.slice(start, end < 0 ? text.length : end)
    const value = this.#rules.trimWhitespaces ? whole.trim() : whole
    const before = value === whole ? '' : whole.slice(0, whole.indexOf(value))
    return { value, text: value, isQuoted: false, before, after: whole.slice(before.length + value.length) }
  }

  #quotedAt(text: string, start: number): OldCell | undefined {
    const { delimiter, quote, trimWhitespaces } = this.#rules
    const open = this.#afterPadding(text, start)
    const close = text.startsWith(quote, open) ? closingQuote(text, open + quote.length, this.#rules) : -1
    if (close < 0) return undefined
    const end = close + quote.length
    const next = this.#afterPadding(text, end)
    if (next < text.length && !text.startsWith(delimiter, next)) return undefined
    const value = unescapeCell(text.slice(open + quote.length, close), this.#rules)
    return {
      value: trimWhitespaces ? value.trim() : value,
      text: text.slice(open, end),
      isQuoted: true,
      before: text.slice(start, open),
      after: text.slice(end, next),
    }
  }

  #afterPadding(text: string, from: number): number {
    let at = from
    while (this.#rules.trimWhitespaces && isPadding(text[at], this.#rules)) at++
    return at
  }
}
