/** The delimited reader: bytes → `LineBlocks` → `Opening`, until it has a verdict → `RowScanner` → `RowRecords`. */
import type {
  ChunkReader,
  InputStyle,
  Reader,
  ReaderSetup,
  RecordSink,
  Scannable,
} from '../../model/format.ts'
import type { RowsBoundary } from '../../model/handover.ts'
import type { Options } from '../../model/pipeline.ts'
import { UsageError } from '../../system/errors.ts'
import { type BlockSink, LineBlocks } from '../lines/line-blocks.ts'
import { handoverAtLines } from '../lines/line-handover.ts'
import { textLimitOf } from '../lines/text-limit.ts'
import { counted, excerpt, tooLarge } from '../wording.ts'
import { Opening, type OpeningRules, type Verdict } from './opening.ts'
import { type Dialect, isOrdinarySyntax, SidedOptions } from './options.ts'
import { type RecordRules, RowRecords } from './row-records.ts'
import { RowScanner, type ScanRules } from './row-scanner.ts'

type ReadRules = OpeningRules & ScanRules & RecordRules

/** Throws a `UsageError` for options that cannot work. */
export function readRulesOf(options: Options, dialect: Dialect): ReadRules {
  const sided = new SidedOptions(options, dialect, 'reader')
  const syntax = sided.syntax()
  if (/[\r\n]/.test(Object.values(syntax).join('')))
    throw new UsageError(
      'a line end cannot be the --delimiter, --quote or --escape of input; see --separator',
    )
  const header = sided.list('header')
  const noHeader = options.noHeader === true
  const skipHeader = noHeader ? sided.isAskedFor('skipHeader') && dialect !== 'ssv' : sided.isOn('skipHeader')
  const fixedLength = sided.isOn('fixedLength')
  const namesColumns = !noHeader && !skipHeader && header.length === 0
  const comment = options.comment === undefined ? undefined : String(options.comment)
  if (comment === '' || /[\r\n]/.test(comment ?? ''))
    throw new UsageError("--comment needs the text that starts a comment, as in --comment '#'")
  const fromSpreadsheet = dialect === 'csv' || dialect === 'tsv'
  const skipsEmpty = sided.isOn('skipEmptyValues')
  return {
    ...syntax,
    delimiterIsGiven: sided.isGiven('delimiter'),
    guessesDelimiter: dialect === 'csv' && !sided.isGiven('delimiter'),
    seeksTitle: fromSpreadsheet && fixedLength && namesColumns && options.skipLines === undefined,
    width: header.length || undefined,
    forgivesQuotes: dialect === 'tsv' || dialect === 'ssv',
    // In ssv the empty cells are alignment: they do not count as columns, and a quoted one is kept.
    dropsPadding: skipsEmpty && dialect === 'ssv',
    skipEmptyValues: skipsEmpty && dialect !== 'ssv',
    maxRecord: textLimitOf(options),
    header,
    headerPrefix: sided.text('headerPrefix'),
    skipHeader,
    namesColumns,
    comment,
    isAligned: dialect === 'ssv',
    fixedLength,
    trimWhitespaces: sided.isOn('trimWhitespaces'),
    emptyAsNull: sided.isOn('emptyAsNull'),
    skipNull: sided.isOn('skipNull'),
    missingAsNull: sided.isOn('missingAsNull'),
    types: options.types === true,
    numbers: options.numbers === true,
  }
}

interface Table {
  readonly verdict: Verdict
  readonly scanner: RowScanner
  readonly records: RowRecords
}

/** Reads blocks of whole lines. It holds the first ones until the opening has told how to read them. */
class DelimitedText implements BlockSink {
  readonly #rules: ReadRules
  readonly #sink: RecordSink
  readonly #opening: Opening
  readonly #held: { text: string; line: number }[] = []
  #nextLine: number
  #damaged = false
  #table: Table | undefined
  #boundary: RowsBoundary | undefined

  constructor(rules: ReadRules, { sink, firstLine }: ReaderSetup) {
    this.#rules = rules
    this.#sink = sink
    this.#opening = new Opening(rules)
    this.#nextLine = firstLine
  }

  get line(): number {
    return this.#table?.scanner.line ?? this.#nextLine
  }

  /** Has no effect inside a quoted cell, since a row keeps the line on which it started. */
  set line(line: number) {
    if (!this.#table) this.#nextLine = line
    else if (!this.#table.scanner.inQuotes) this.#table.scanner.line = line
  }

  block(text: string, damaged: boolean): void {
    this.#damaged ||= damaged
    const rest = this.#table ? text : this.#readOpening(text)
    if (!this.#table) return
    this.#table.records.damaged = this.#damaged
    this.#table.scanner.read(rest)
  }

  longLine(): void {
    const { scanner, records } = this.#settle()
    scanner.abandonQuote('limit')
    records.badRow(tooLarge('row', this.#rules.maxRecord), scanner.line, undefined)
  }

  stall(): void {
    if (this.#opening.holdsRecord) this.#settle()
  }

  end(cutOff: boolean): void {
    const { scanner } = this.#settle()
    if (!cutOff) scanner.abandonQuote('endOfInput')
  }

  style(): InputStyle {
    if (!this.#table) return { writerOptions: {} }
    const { verdict, records } = this.#table
    const writerOptions: Options = { sdelimiter: verdict.delimiter }
    if (verdict.hasSepLine) writerOptions.sepLine = true
    return { writerOptions, wouldLose: verdict.titleRows > 0 ? 'the title rows' : records.lost }
  }

  /** Only for rules that `reachesBoundaries`. */
  boundary(): RowsBoundary | undefined {
    if (!this.#table?.scanner.afterLf) return undefined
    if (this.#boundary) return this.#boundary
    const { delimiter } = this.#table.verdict
    const { columns, indices } = this.#table.records
    const { types: typed, numbers } = this.#rules
    const names = columns ?? indices
    if (names && isOrdinarySyntax({ ...this.#rules, delimiter }))
      this.#boundary = { kind: 'rows', delimiter, columns: names, typed, numbers, asArrays: !columns }
    return this.#boundary
  }

  /** Gives what is left of `text` after the line that brought the verdict. */
  #readOpening(text: string): string {
    const last = this.#held.at(-1)
    let from = 0
    if (last?.text.endsWith('\r') && text.startsWith('\n')) last.text += text[from++]
    const lineEnd = /\r\n?|\n|$/g
    while (from < text.length && !this.#table) {
      lineEnd.lastIndex = from
      const { index, 0: ending } = lineEnd.exec(text) as RegExpExecArray
      this.#held.push({ text: text.slice(from, index + ending.length), line: this.#nextLine++ })
      const verdict = this.#opening.take(text.slice(from, index))
      if (verdict) this.#start(verdict)
      from = index + ending.length
    }
    return text.slice(from)
  }

  #settle(): Table {
    return this.#table ?? this.#start(this.#opening.settle())
  }

  #start(verdict: Verdict): Table {
    const { delimiter, linesAbove, titleRows, hasSepLine } = verdict
    const held = this.#held.splice(0)
    if (titleRows > 0) this.#sink.note(titleNote(held.slice(Number(hasSepLine), linesAbove)))
    if (verdict.doubt) this.#sink.note(verdict.doubt)
    const records = new RowRecords(this.#rules, this.#sink, delimiter)
    const scanner = new RowScanner({ ...this.#rules, delimiter }, records, this.#nextLine)
    records.damaged = this.#damaged
    this.#table = { verdict, scanner, records }
    held.forEach(({ text, line }, index) => {
      this.line = line
      // Of a skipped line the scanner still sees the end, which may be the first half of a CRLF.
      scanner.read(index < linesAbove ? text.replace(/^[^\r\n]*/, '') : text)
    })
    return this.#table
  }
}

function titleNote(lines: readonly { text: string }[]): string {
  const title = lines.map(({ text }) => text.trim()).find(Boolean) ?? ''
  return `skipped ${counted(lines.length, 'line')} above the header as a title (${excerpt(title)}); --skip-lines 0 reads from the top`
}

export function readDelimitedBytes(setup: ReaderSetup, dialect: Dialect): Reader {
  const rules = readRulesOf(setup.options, dialect)
  const text = new DelimitedText(rules, setup)
  const blocks = new LineBlocks(text, rules.maxRecord)
  const handover = handoverAtLines({
    read: (bytes) => blocks.read(bytes),
    boundary: () => (blocks.atLineStart ? text.boundary() : undefined),
    line: () => text.line,
    skip: (_bytes, lines) => void (text.line += lines),
  })

  return {
    read: (bytes) => blocks.read(bytes),
    stall: () => text.stall(),
    end(cutOff = false) {
      blocks.end(cutOff)
      text.end(cutOff)
    },
    style: () => text.style(),
    handover: reachesBoundaries(rules) ? handover : undefined,
  }
}

export function scannableUnder(rules: ReadRules): Scannable {
  return reachesBoundaries(rules)
    ? { as: 'rows' }
    : {
        notBecause:
          'the scanner reads delimited text with double quotes, no comments and no option that alters cells',
      }
}

function reachesBoundaries(rules: ReadRules): boolean {
  const altersCells =
    rules.dropsPadding || rules.skipEmptyValues || rules.trimWhitespaces || rules.emptyAsNull
  return !altersCells && rules.comment === undefined && isOrdinarySyntax(rules)
}

/** Each chunk is read as a line, so a quoted cell may run on into the next. */
export function readDelimitedChunks(setup: ReaderSetup, dialect: Dialect): ChunkReader {
  const text = new DelimitedText(readRulesOf(setup.options, dialect), setup)
  return {
    read(chunks, lines) {
      chunks.forEach((chunk, index) => {
        text.line = lines[index] ?? text.line
        text.block(`${chunk}\n`, false)
      })
    },
    stall: () => text.stall(),
    end: () => text.end(false),
    style: () => text.style(),
  }
}
