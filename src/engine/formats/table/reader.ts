/** Reads aligned columns. The first rows of a table are held until its layout has been found from them. */
import type { ChunkReader, InputStyle, ReaderSetup } from '../../model/format.ts'
import { NamedRows } from '../columns/named-rows.ts'
import { SidedOptions } from '../delimited/options.ts'
import { excerpt } from '../wording.ts'
import { alignmentOf, isRule, layoutUnderHeader, layoutWithoutHeader, type TableLayout } from './layout.ts'

const SAMPLE_LINES = 200
const SAMPLE_CHARACTERS = 2 ** 18
/** A command that prints a row every so often never stalls, and must not be kept waiting for minutes. */
const SAMPLE_MS = 1000
const ROWS_BELOW_TITLE = 20

const COLOR = /\x1b\[[\d;]*[mK]/g
const ROW_COUNT = /^\(\d+ rows?\)$|^ *\d+ rows?\b[^|│]*$/
const FILE_LISTING = /^ *(?:\d+ +)?[-dlcbps](?:[-r][-w][-xsStT]){3}[.+@]? /
const LISTING_TOTAL = /^total [\d.,]+[A-Z]?$/

interface Line {
  /** Without colours. */
  readonly text: string
  readonly original: string
  readonly number: number
}

interface Table {
  readonly header: string | undefined
  readonly layout: TableLayout
  readonly rows: NamedRows
}

export class TableReader implements ChunkReader {
  readonly #setup: ReaderSetup
  readonly #givenNames: readonly string[]
  readonly #warned = new Set<string>()
  #held: Line[] = []
  #heldSize = 0
  #heldSince = 0
  #table: Table | undefined
  #afterBlank = false

  constructor(setup: ReaderSetup) {
    this.#setup = setup
    this.#givenNames = new SidedOptions(setup.options, 'ssv', 'reader').list('header')
  }

  read(chunks: readonly string[], lines: readonly number[]): void {
    for (let index = 0; index < chunks.length && !this.#setup.sink.stopped; index++)
      this.#take({ text: plainText(chunks[index]), original: chunks[index], number: lines[index] })
    if (chunks.length > 0 && Date.now() - this.#heldSince > SAMPLE_MS) this.stall()
  }

  stall(): void {
    if (this.#held.length > 1) this.#settle()
  }

  end(): void {
    this.#settle()
  }

  style(): InputStyle {
    return { writerOptions: {}, wouldLose: 'the alignment' }
  }

  #take(line: Line): void {
    if (line.text.trim() === '') return void (this.#afterBlank = true)
    if (this.#afterBlank && this.#startsTable(line.text)) {
      this.#settle()
      this.#table = undefined
    }
    this.#afterBlank = false
    if (this.#table) return this.#readRow(this.#table, line)
    if (this.#held.length === 0 && isRule(line.text)) return
    if (this.#held.length === 0) this.#heldSince = Date.now()
    this.#heldSize += line.text.length
    if (this.#held.push(line) >= SAMPLE_LINES || this.#heldSize > SAMPLE_CHARACTERS) this.#settle()
  }

  /** `kubectl get all` prints several, with a blank line between. */
  #startsTable(text: string): boolean {
    if (this.#isHeadless()) return false
    const header = this.#table ? this.#table.header : this.#held[0]?.text
    if (header === undefined || (!this.#table && this.#held.length < 2)) return false
    const firstWord = (line: string): string | undefined => /\S+/.exec(line)?.[0]
    return (
      firstWord(text) === firstWord(header) ||
      (!/[a-z]|(?<!\S)\d/.test(text + header) && /\S\s+\S/.test(text))
    )
  }

  #isHeadless(): boolean {
    return this.#setup.options.noHeader === true || this.#givenNames.length > 0
  }

  #settle(): void {
    const lines = this.#held
    if (lines.length === 0) return
    this.#held = []
    this.#heldSize = 0
    const table = (this.#table = this.#open(lines))
    for (const line of lines) if (!this.#setup.sink.stopped) this.#readRow(table, line)
  }

  /** Takes what is above the rows out of `lines`. */
  #open(lines: Line[]): Table {
    const setup = this.#setup
    if (LISTING_TOTAL.test(lines[0].text) && FILE_LISTING.test(lines[1]?.text ?? '')) lines.shift()
    const isListing = FILE_LISTING.test(lines[0].text)
    const texts = (): string[] => lines.map(({ text }) => text)
    if (this.#isHeadless() || isListing) {
      if (!this.#isHeadless())
        setup.sink.note('a list of files has no header, so its rows are arrays; --header names the columns')
      const layout = layoutWithoutHeader(texts(), this.#givenNames.length || undefined)
      const names = this.#givenNames.length > 0 ? this.#givenNames : Array<string>(layout.width).fill('')
      return { header: undefined, layout, rows: new NamedRows(setup, names, undefined) }
    }
    if (setup.options.skipLines === undefined && startsWithTitle(texts()))
      setup.sink.note(
        `skipped a line above the header as a title (${excerpt(lines.shift()!.text)}); --skip-lines 0 reads from the top`,
      )
    if (/^│(?: *[a-z][^│]*│)+$/.test(lines[1]?.text ?? '') && lines[2]?.text.startsWith('├'))
      setup.sink.note(`skipped the second line of the header (${excerpt(lines.splice(1, 1)[0].text)})`)
    const layout = layoutUnderHeader(texts())
    const [header] = lines.splice(0, isRule(lines[1]?.text ?? '') ? 2 : 1)
    if (
      layout.names.some((name) => /(?<!\S)(?:\d+[.:]\d+|\d{1,3}|\d{5,})(?!\S)/.test(name)) &&
      lines.length > 0
    )
      this.#warnIfData(header, layout, lines[0])
    return { header: header.text, layout, rows: new NamedRows(setup, layout.names, header.original) }
  }

  /** A header with a number in it is a row if the next one has its numbers and words in the same columns. */
  #warnIfData(header: Line, { names, cut }: TableLayout, next: Line): void {
    const kindsOf = (cells: readonly string[]): string => cells.map((cell) => /^\d/.test(cell)).join()
    if (kindsOf(names) !== kindsOf(cut(next.text).cells)) return
    const advice = 'if there is none, say so with --no-header, or name the columns with --header'
    this.#warn(
      'row-as-header',
      `${excerpt(header.text)} was read as the header, but looks like a row; ${advice}`,
    )
  }

  #readRow({ header, layout, rows }: Table, { text, original, number }: Line): void {
    if (text === header || (layout.isBoxed && (isRule(text) || ROW_COUNT.test(text)))) return
    const { cells, fits } = layout.cut(text)
    if (!fits)
      this.#warn(
        'unaligned-row',
        `line ${number} does not line up with the columns, so its cells may be under the wrong names: ${excerpt(text)}; --skip-lines drops lines above the header, and --from ssv cuts at every space`,
      )
    rows.add(cells, number, original)
  }

  #warn(kind: string, message: string): void {
    if (!this.#warned.has(kind)) this.#setup.sink.warn({ kind, message })
    this.#warned.add(kind)
  }
}

/** Text that was copied from a web page is aligned with no-break spaces. */
function plainText(line: string): string {
  const text = line.replace(COLOR, '')
  return /\xa0\s/.test(text) ? text.replaceAll('\xa0', ' ') : text
}

/** As `netstat` prints one: a sentence that lines up with nothing, above a line of words that does. */
function startsWithTitle([first, second, ...rest]: readonly string[]): boolean {
  if (rest.length === 0 || /\S(?: {2}|\t)\s*\S/.test(first) || /(?<!\S)\d/.test(second) || isRule(second))
    return false
  // `vmstat` names groups of columns.
  if (/--[a-z]+--/i.test(first)) return true
  const names = second.trim().split(/\s+/)
  const hasNumberForEachName = (row: string): boolean => row.match(/(?<!\S)\d/g)?.length === names.length
  const rows = rest.filter((row) => !isRule(row)).slice(0, ROWS_BELOW_TITLE)
  return (
    /\S {2,}\S/.test(second) &&
    alignmentOf(first, [second, ...rows]) < 0.5 &&
    (alignmentOf(second, rows) > 0.5 || rows.every(hasNumberForEachName))
  )
}
