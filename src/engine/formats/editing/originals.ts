/**
 * Watches a reader, and cuts its input into the records' own texts and what lies around them. A record's text
 * travels through the stages with its place, so all that is held here is the rare surrounding that is more than
 * a line end. That is what lets a file of any size be edited as a stream.
 */
import { isUtf8 } from 'node:buffer'
import type { Editing, Span } from '../../model/editing.ts'
import type {
  InputStyle,
  OriginalText,
  Reader,
  ReaderDefinition,
  ReaderSetup,
  RecordSink,
} from '../../model/format.ts'
import { CR, LF } from '../../system/ascii.ts'

const LINE_END = /\r\n?|\n|$/g
const BETWEEN_VALUES = /(?:[\s\x1e]+|\/\/[^\r\n]*|\/\*[^]*?\*\/)*/y
const AFTER_VALUE = /(?:[ \t]+|\/\/[^\r\n]*|\/\*[^\r\n]*?\*\/)*(?:\r\n?|\n)?/y

/** What travels with a record: the comments directly above it, and the rest of its last line with the line end. */
export interface Frame {
  readonly above: string
  readonly tail: string
}

export interface Header extends Frame {
  readonly text: string
}

export class Originals {
  /** What stands before the first record, or before the header. */
  opening = ''
  /** How many lines of the opening the reader is not given. */
  skipLines = 0
  header: Header | undefined
  columns: readonly string[] | undefined
  /** What follows the last record, once the input `hasEnded`. */
  closing = ''
  hasEnded = false
  endsWithLineEnd = true
  /** The first that was seen. */
  lineEnd: string | undefined
  /** Why the text cannot be given back as it was. */
  flaw: string | undefined
  /** Shown each record before the stages can change it. */
  watch: ((value: unknown, text: string, index: number) => void) | undefined

  readonly #definition: ReaderDefinition
  readonly #editing: Editing
  readonly #frames = new Map<number, Frame>()
  /** By the index of the record that followed: blank lines and comments that stay in their place. */
  readonly #loose = new Map<number, string>()
  #reader: Reader | undefined
  #unread: Buffer[] = []
  #text = ''
  #at = 0
  #records = 0
  /** What stood before bad records, and so belongs before the next good one. */
  #carried = ''
  #isDamaged = false

  constructor(definition: ReaderDefinition, editing: Editing) {
    this.#definition = definition
    this.#editing = editing
  }

  /** The first `skipLines` lines become part of the opening. */
  open(setup: ReaderSetup, skipLines: number): Reader {
    const options = { ...setup.options, inPlace: false }
    const firstLine = setup.firstLine + skipLines
    const reader = this.#definition.fromBytes!({
      ...setup,
      options,
      firstLine,
      sink: this.#sinkBefore(setup.sink),
    })
    this.#reader = reader
    this.skipLines = skipLines
    const passOn = (): void => {
      const bytes = Buffer.concat(this.#unread.splice(0))
      const text = bytes.toString()
      let from = 0
      for (; skipLines > 0 && from < text.length; skipLines--) from = nextLineStart(text, from)
      this.opening += text.slice(0, from)
      this.#isDamaged ||= !isUtf8(bytes)
      this.lineEnd ??= /\r\n?|\n/.exec(
        this.#editing.unit === 'row' ? text.replace(/"[^"]*"/g, '') : text,
      )?.[0]
      this.#text = this.#text.slice(this.#at) + text.slice(from)
      this.#at = 0
      reader.read(from === 0 ? bytes : Buffer.from(text.slice(from)))
    }
    return {
      // The reader is given whole lines, so that what follows a record on its line is known along with it.
      read: (bytes) => {
        const end = this.#editing.unit === 'file' ? 0 : wholeLinesIn(bytes)
        this.endsWithLineEnd = bytes.at(-1) === LF || bytes.at(-1) === CR
        if (end > 0) {
          this.#unread.push(bytes.subarray(0, end))
          passOn()
        }
        this.#unread.push(Buffer.from(bytes.subarray(end)))
      },
      end: (cutOff) => {
        passOn()
        reader.end(cutOff)
        this.closing = this.#checked(this.#carried + this.#text.slice(this.#at))
        this.hasEnded = true
      },
    }
  }

  style(): InputStyle {
    return this.#reader?.style?.() ?? { writerOptions: {} }
  }

  frameOf(index: number): Frame | undefined {
    return this.#frames.get(index)
  }

  /** What stood loose before the records up to `index`, and has not been taken yet. */
  takeLoose(index: number): string {
    let text = ''
    if (this.#loose.size === 0) return text
    for (const [before, loose] of this.#loose) {
      if (before > index) break
      text += loose
      this.#loose.delete(before)
    }
    return text
  }

  /** Results come in order, so no record before `index` is needed again. */
  forgetBefore(index: number): void {
    if (this.#frames.size === 0) return
    for (const earlier of this.#frames.keys()) {
      if (earlier >= index) break
      this.#frames.delete(earlier)
    }
  }

  #sinkBefore(sink: RecordSink): RecordSink {
    return {
      get stopped() {
        return sink.stopped
      },
      note: (message) => sink.note(message),
      warn: (warning) => sink.warn(warning),
      record: (value, line, original) => {
        const text = this.#takeRecord(original)
        const index = this.#records++
        this.watch?.(value, text, index)
        sink.record(value, line, text)
      },
      bad: (message, line, original) => {
        if (original !== undefined) this.#carried = this.#take(original).gap
        sink.bad(message, line, original)
      },
      header: (columns, original) => {
        this.columns = columns
        if (original !== undefined) {
          const { gap, text, tail } = this.#take(original)
          this.opening += this.#checked(gap)
          this.header = { above: '', text, tail }
        }
        sink.header(columns, original)
      },
    }
  }

  #takeRecord(original: OriginalText | undefined): string {
    const editing = this.#editing
    const { gap, text, tail } = this.#take(original ?? '')
    if (this.#isDamaged) this.#checked(gap + text + tail)
    const isFirst = this.#records === 0 && !this.header
    const above = gap === '' || editing.unit === 'lines' ? '' : linesAbove(gap, isFirst)
    const loose = gap.slice(0, gap.length - above.length)
    if (above !== '' || tail !== this.lineEnd) this.#frames.set(this.#records, { above, tail })
    if (!isFirst && loose !== '') this.#loose.set(this.#records, loose)
    if (!isFirst) return text
    const own = editing.unit === 'row' ? 0 : (editing.openingOf?.(text) ?? 0)
    this.opening += loose + text.slice(0, own)
    return text.slice(own)
  }

  /** Passes over the next record or header, of which the reader gave this text. */
  #take(original: OriginalText): { gap: string; text: string; tail: string } {
    const [all, from] = [this.#text, this.#at]
    const sought = typeof original === 'string' ? original : Buffer.from(original).toString()
    const { unit } = this.#editing
    const span =
      unit === 'file'
        ? wholeFile(all)
        : unit === 'value'
          ? findValue(all, from, sought)
          : findLines(all, from, sought)
    if (!span) {
      this.flaw ??= 'the text of a record could not be found in it'
      return { gap: '', text: sought, tail: '' }
    }
    const { start, end } = span
    this.#at =
      all[end] === '\n'
        ? end + 1
        : unit === 'value'
          ? matchEnd(AFTER_VALUE, all, end)
          : nextLineStart(all, end)
    const gap = this.#carried + all.slice(from, start)
    this.#carried = ''
    return { gap, text: all.slice(start, end), tail: all.slice(end, this.#at) }
  }

  #checked(text: string): string {
    if (this.#isDamaged && text.includes('\ufffd'))
      this.flaw ??= 'it has bytes that are not valid UTF-8; name its encoding with --encoding LABEL'
    return text
  }
}

/** A CR at the very end may be half of a line end. */
function wholeLinesIn(bytes: Buffer): number {
  return bytes.lastIndexOf(LF) + 1 || bytes.subarray(0, -1).lastIndexOf(CR) + 1
}

/** The end of a gap after its last blank line. The comment that opens a file is above no record. */
function linesAbove(gap: string, isFirst: boolean): string {
  const lines = gap.split(/(?<=\n)/)
  const lastBlank = lines.findLastIndex((line) => line.endsWith('\n') && line.trim() === '')
  const above = lines.slice(lastBlank + 1).join('')
  const isInsideComment = above.includes('*/') && !above.slice(0, above.indexOf('*/')).includes('/*')
  return isFirst || isInsideComment ? /[ \t\x1e]*$/.exec(lines.at(-1)!)![0] : above
}

function wholeFile(text: string): Span {
  return { start: 0, end: text.length - /\r?\n?$/.exec(text.slice(-2))![0].length }
}

function findValue(text: string, from: number, sought: string): Span | undefined {
  const start = text.startsWith(sought, from)
    ? from
    : text.indexOf(sought, matchEnd(BETWEEN_VALUES, text, from))
  return start < 0 ? undefined : { start, end: start + sought.length }
}

/** Whole lines, whose ends the reader may have turned into LF. */
function findLines(text: string, from: number, sought: string): Span | undefined {
  const endsLine = (at: number): boolean => at === text.length || text[at] === '\n' || text[at] === '\r'
  for (let start = from; start < text.length; start = nextLineStart(text, start)) {
    if (text.startsWith(sought, start) && endsLine(start + sought.length))
      return { start, end: start + sought.length }
    let [end, matched] = [start, 0]
    for (; matched < sought.length; matched++, end++) {
      if (sought[matched] === '\n' && text[end] === '\r') end += Number(text[end + 1] === '\n')
      else if (sought[matched] !== text[end]) break
    }
    if (matched === sought.length && endsLine(end)) return { start, end }
  }
  return undefined
}

function nextLineStart(text: string, from: number): number {
  return matchEnd(LINE_END, text, from)
}

function matchEnd(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from
  pattern.test(text)
  return pattern.lastIndex
}
