/**
 * Validates a run of JSON values, byte by byte, and says where the parts lie. It builds nothing.
 *
 * It can stop at any byte and carry on when more have come, so nothing depends on where reads cut the input.
 * Open arrays and objects are a list, not calls, so any depth is safe.
 *
 * Its user says with `watched` how deep it wants to look. At 0 it hears only of the beginning and end of each
 * outermost value, and the scanner runs through everything between them without returning.
 */
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  CR,
  LF,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  RECORD_SEPARATOR,
  SLASH,
  SPACE,
  STAR,
  TAB,
} from '../../system/ascii.ts'
import { isContinuationByte } from '../../system/bytes.ts'
import {
  adviceOnCharacter,
  adviceOnWord,
  END_OF_INPUT,
  type Fault,
  LONGEST_SHOWN,
  type Mark,
  shown,
} from './faults.ts'
import {
  characterLength,
  countCharacters,
  escapeLength,
  INCOMPLETE,
  INVALID,
  isDigit,
  isWordByte,
  kindOfWord,
  lastLineOf,
  unescape,
} from './lexical.ts'
import { ByteWindow } from './window.ts'

/**
 * `begin`: a value of `kind` begins at `start`. `end`: a value has ended. `key`: a key lies between `start` and
 * `position`. `lineEnd` comes only between outermost values. `more`: the bytes have run out.
 */
export type Event = 'begin' | 'end' | 'key' | 'comma' | 'lineEnd' | 'resumed' | 'fault' | 'more'

export type ValueKind = 'object' | 'array' | 'string' | 'word'

export interface ScannerSettings {
  /** RFC 8259 only. */
  readonly strict: boolean
  readonly maxDepth: number
  /** In bytes, for a key or a word, which are held whole even where no value is. */
  readonly maxToken: number
}

type Expected = 'value' | 'firstElement' | 'element' | 'firstKey' | 'key' | 'colon' | 'comma'
type Within = 'string' | 'key' | 'word' | 'lineComment' | 'blockComment' | 'damage'

const BYTE_ORDER_MARK = '\ufeff'
const NOT_STANDARD = 'strict JSON does not allow it'

export class Scanner {
  readonly window = new ByteWindow()
  /** Parts inside more arrays and objects than this pass in silence. */
  watched = 0
  line: number
  kind: ValueKind = 'word'
  /** The offset of the latest value or key. */
  start = 0
  /** Where the latest outermost value or comment began. */
  rootOffset = 0
  rootLine = 0
  fault: Fault | undefined
  /** Set on anything that `JSON.parse` might alter, and on anything that it refuses. The user clears them. */
  inexact = false
  extended = false
  sawComment = false
  sawNonFinite = false

  readonly #settings: ScannerSettings
  /** The closing byte of each open array and object. */
  readonly #closers: number[] = []
  #expected: Expected = 'value'
  #within: Within | undefined
  #position = 0
  #rootColumn = 0
  /** An offset less this is its column. It moves on with each line, and with each character's further bytes. */
  #columnBase = -1
  #startColumnBase = -1
  #afterCr = -1

  constructor(settings: ScannerSettings, firstLine: number) {
    this.#settings = settings
    this.line = firstLine
  }

  /** The offset of the next byte. */
  get position(): number {
    return this.#position
  }

  get depth(): number {
    return this.#closers.length
  }

  get isBetweenValues(): boolean {
    return this.#closers.length === 0 && this.#within === undefined
  }

  get isAtLineStart(): boolean {
    return this.#position - this.#columnBase === 1 && this.#position !== this.#afterCr
  }

  /** The first byte that the scanner itself still needs. */
  get neededFrom(): number {
    return this.#within === 'word' || this.#within === 'key' ? this.start : this.#position
  }

  here(): Mark {
    return { offset: this.#position, line: this.line, column: this.#position - this.#columnBase }
  }

  root(): Mark {
    return { offset: this.rootOffset, line: this.rootLine, column: this.#rootColumn }
  }

  /** After a `key` event. */
  key(): string {
    return unescape(this.window.text(this.start + 1, this.#position - 1))
  }

  /** Carries on after bytes that someone else has read, which leave the same arrays and objects open. */
  passOver(bytes: Buffer, lines: number): void {
    const column =
      lines === 0 ? this.here().column + countCharacters(bytes) : 1 + countCharacters(lastLineOf(bytes))
    this.window.jump(bytes.length)
    this.#moveTo({ offset: this.window.end, line: this.line + lines, column })
  }

  #moveTo({ offset, line, column }: Mark): void {
    this.#position = offset
    this.line = line
    this.#columnBase = offset - column
  }

  /** Carries on at `mark`, with nothing open. */
  restart(mark: Mark): void {
    this.#moveTo(mark)
    this.#closers.length = 0
    this.#expected = 'value'
    this.#within = undefined
    this.watched = 0
  }

  /** Passes from `mark` to the first line after `line` that could begin a record, and then says `resumed`. */
  skipDamage(mark: Mark, line: number): void {
    this.restart(mark)
    this.rootLine = line
    this.#within = 'damage'
  }

  /** Scans up to the next event, but not past the offset `limit`. */
  next(limit: number = this.window.end): Event {
    const end = Math.min(limit, this.window.end) - this.window.base
    for (;;) {
      const event = this.#within === undefined ? this.#structure(end) : this.#carryOn(this.#within, end)
      if (event !== undefined) return event
    }
  }

  /** Takes the place of `more` when no more will come. Gives `more` itself if nothing was unfinished. */
  finish(): Event {
    const within = this.#within
    if (within === 'damage') return 'more'
    const isOutermost = this.#closers.length === 0
    // A word inside something unfinished may have been cut short, so only an outermost one ends here.
    if (within === 'word' && isOutermost) return this.#endWord() ?? 'more'
    const isWhole = within === undefined || within === 'lineComment'
    if (isWhole && isOutermost && this.#position === this.window.end) return 'more'
    if (within === 'word') this.#expected = 'comma'
    const wanted =
      within === 'blockComment' ? '"*/"' : isWhole || within === 'word' ? this.#wanted() : 'a closing quote'
    return this.#fail(`expected ${wanted}`, END_OF_INPUT)
  }

  /** The hot loop: everything outside strings, words and comments. */
  #structure(end: number): Event | undefined {
    const { bytes, base } = this.window
    const closers = this.#closers
    let at = this.#position - base
    while (at < end) {
      const byte = bytes[at]
      if (byte === SPACE || byte === TAB) {
        at++
        continue
      }
      const depth = closers.length
      const expected = this.#expected
      const isWatched = depth <= this.watched
      if (byte === COLON && expected === 'colon') {
        this.#expected = 'value'
        at++
        continue
      }
      this.#position = base + at + 1
      if (byte === COMMA && expected === 'comma') {
        this.#expected = closers[depth - 1] === CLOSE_BRACE ? 'key' : 'element'
        if (isWatched) return 'comma'
        at++
        continue
      }
      if (byte === LF || byte === CR) {
        this.#passLineEnd(byte, base + at++)
        if (depth === 0) return 'lineEnd'
        continue
      }
      const event = this.#token(byte, at, end)
      if (event !== undefined || this.#within !== undefined) return event
      at = this.#position - base
    }
    this.#position = base + at
    return 'more'
  }

  /** Deals with the token that `byte` begins. `#position` is already past that byte. */
  #token(byte: number, at: number, end: number): Event | undefined {
    const closers = this.#closers
    const depth = closers.length
    const expected = this.#expected
    const offset = this.#position - 1
    if (depth === 0) {
      this.rootOffset = offset
      this.rootLine = this.line
      this.#rootColumn = offset - this.#columnBase
    } else if (byte === closers[depth - 1] && expected !== 'value' && expected !== 'colon') {
      return this.#close(at, end)
    }
    this.start = offset
    if (byte === QUOTE && (expected === 'key' || expected === 'firstKey')) {
      this.#startColumnBase = this.#columnBase
      this.#within = 'key'
      return this.#key(end)
    }
    if (expected !== 'value' && expected !== 'element' && expected !== 'firstElement')
      return this.#other(at, end)
    const isWatched = depth <= this.watched
    if (byte === QUOTE) {
      this.kind = this.#within = 'string'
      return isWatched ? 'begin' : this.#string(end)
    }
    if (byte === OPEN_BRACE || byte === OPEN_BRACKET)
      return this.#open(byte) ?? (isWatched ? 'begin' : undefined)
    if (!isWordByte(byte)) return this.#other(at, end)
    this.#startColumnBase = this.#columnBase
    this.kind = this.#within = 'word'
    return isWatched ? 'begin' : this.#word(end)
  }

  #carryOn(within: Within, end: number): Event | undefined {
    if (within === 'string') return this.#string(end)
    if (within === 'key') return this.#key(end)
    if (within === 'word') return this.#word(end)
    return within === 'damage' ? this.#damage(end) : this.#comment(within, end)
  }

  #open(byte: number): Event | undefined {
    const { maxDepth } = this.#settings
    if (this.#closers.length >= maxDepth) {
      this.#position--
      this.fault = { ...this.here(), problem: `nested more than ${maxDepth} deep`, limit: 'depth' }
      return 'fault'
    }
    const isObject = byte === OPEN_BRACE
    this.kind = isObject ? 'object' : 'array'
    this.#expected = isObject ? 'firstKey' : 'firstElement'
    this.#closers.push(isObject ? CLOSE_BRACE : CLOSE_BRACKET)
    return undefined
  }

  #close(at: number, end: number): Event | undefined {
    if (this.#expected === 'key' || this.#expected === 'element') {
      if (this.#settings.strict) return this.#unexpected(at, end, 'strict JSON allows no trailing comma')
      this.extended = true
    }
    this.#closers.pop()
    return this.#endValue()
  }

  #endValue(): Event | undefined {
    const depth = this.#closers.length
    this.#within = undefined
    this.#expected = depth === 0 ? 'value' : 'comma'
    return depth <= this.watched ? 'end' : undefined
  }

  #string(end: number): Event | undefined {
    return this.#toClosingQuote(end) ?? this.#endValue()
  }

  #key(end: number): Event | undefined {
    const { bytes, base } = this.window
    const tooFar = this.start - base + this.#settings.maxToken
    const event = this.#toClosingQuote(end < tooFar ? end : tooFar)
    if (event !== undefined) return event === 'more' && end > tooFar ? this.#tooLong('key') : event
    // JavaScript reorders integer keys, and a digit may be written as \u003N.
    const first = this.start - base + 1
    if (isDigit(bytes[first]) || (bytes[first] === BACKSLASH && bytes[first + 4] === 0x33))
      this.inexact = true
    this.#within = undefined
    this.#expected = 'colon'
    return this.#closers.length <= this.watched ? 'key' : undefined
  }

  /** Gives nothing once it is past the quote. It never stops inside a character or an escape. */
  #toClosingQuote(end: number): Event | undefined {
    const { bytes, base } = this.window
    let at = this.#position - base
    while (at < end) {
      const byte = bytes[at]
      if (byte === QUOTE) {
        this.#position = base + at + 1
        return undefined
      }
      if (byte >= SPACE && byte < 0x80 && byte !== BACKSLASH) {
        at++
        continue
      }
      const length =
        byte < SPACE
          ? INVALID
          : byte === BACKSLASH
            ? escapeLength(bytes, at, end)
            : characterLength(bytes, at, end)
      if (length === INCOMPLETE) break
      if (length === INVALID) return this.#badInString(at)
      if (byte !== BACKSLASH) this.#columnBase += length - 1
      at += length
    }
    this.#position = base + at
    return 'more'
  }

  #word(end: number): Event | undefined {
    const { bytes, base } = this.window
    let at = this.#position - base
    while (at < end && isWordByte(bytes[at])) at++
    this.#position = base + at
    if (this.#position - this.start > this.#settings.maxToken) return this.#tooLong('value')
    return at < end ? this.#endWord() : 'more'
  }

  #endWord(): Event | undefined {
    const { bytes, base } = this.window
    const kind = kindOfWord(bytes, this.start - base, this.#position - base)
    if (kind === 'inexact') this.inexact = true
    else if (kind === 'nonFinite' && !this.#settings.strict) this.extended = this.sawNonFinite = true
    else if (kind !== 'plain') {
      const word = this.window.text(this.start, Math.min(this.#position, this.start + LONGEST_SHOWN + 1))
      this.#position = this.start
      return this.#fail(
        'expected a value',
        shown(word),
        kind === 'nonFinite' ? NOT_STANDARD : adviceOnWord(word),
      )
    }
    return this.#endValue()
  }

  /** What is no token here: a comment, a mark between values, or a fault. */
  #other(at: number, end: number): Event | undefined {
    const { bytes, base } = this.window
    const { strict } = this.#settings
    const isOutermost = this.#closers.length === 0
    const length = bytes[at] === SLASH ? (at + 1 < end ? 2 : INCOMPLETE) : characterLength(bytes, at, end)
    if (length === INCOMPLETE) {
      this.#position--
      return 'more'
    }
    const text = length === INVALID ? '' : bytes.toString('utf8', at, at + length)
    const isComment = text === '//' || text === '/*'
    const isMark = isOutermost && (bytes[at] === RECORD_SEPARATOR || text === BYTE_ORDER_MARK)
    if (!isComment && !isMark) return this.#unexpected(at, end)
    if (strict && !(text === BYTE_ORDER_MARK && base + at === 0))
      return this.#unexpected(at, end, NOT_STANDARD)
    this.#position = base + at + length
    if (isComment) {
      this.#within = text === '//' ? 'lineComment' : 'blockComment'
      this.extended = this.sawComment = true
    } else {
      this.#columnBase += length - 1
    }
    return undefined
  }

  #comment(within: 'lineComment' | 'blockComment', end: number): Event | undefined {
    const { bytes, base } = this.window
    let at = this.#position - base
    for (; at < end; at++) {
      const byte = bytes[at]
      const isLineEnd = byte === LF || byte === CR
      if (within === 'blockComment' && byte === STAR && at + 1 === end) break
      if (within === 'lineComment' ? isLineEnd : byte === STAR && bytes[at + 1] === SLASH) {
        this.#position = base + at + (isLineEnd ? 0 : 2)
        this.#within = undefined
        return undefined
      }
      if (isLineEnd) this.#passLineEnd(byte, base + at)
      else if (isContinuationByte(byte)) this.#columnBase++
    }
    this.#position = base + at
    return 'more'
  }

  #damage(end: number): Event {
    const { bytes, base } = this.window
    let at = this.#position - base
    for (; at < end; at++) {
      const byte = bytes[at]
      if (byte === LF || byte === CR) this.#passLineEnd(byte, base + at)
      else if (byte === RECORD_SEPARATOR && this.#resumesAtSeparator(base + at)) break
      else if (base + at - this.#columnBase === 1 && this.line > this.rootLine && !continuesValue(byte)) break
    }
    this.#position = base + at
    if (at >= end) return 'more'
    this.#within = undefined
    return 'resumed'
  }

  /** RFC 7464 puts one before each record, so that a reader finds its way after one that was cut short. */
  #resumesAtSeparator(offset: number): boolean {
    return !this.#settings.strict && this.rootLine !== Infinity && offset > this.rootOffset
  }

  #passLineEnd(byte: number, offset: number): void {
    if (byte === CR || offset !== this.#afterCr) this.line++
    if (byte === CR) this.#afterCr = offset + 1
    this.#columnBase = offset
  }

  #wanted(): string {
    const closer = this.#closers.at(-1) === CLOSE_BRACE ? '"}"' : '"]"'
    if (this.#expected === 'comma') return `"," or ${closer}`
    if (this.#expected === 'colon') return '":"'
    const wanted = this.#expected === 'key' || this.#expected === 'firstKey' ? 'a key' : 'a value'
    return this.#expected === 'firstKey' || this.#expected === 'firstElement'
      ? `${wanted} or ${closer}`
      : wanted
  }

  #unexpected(at: number, end: number, advice?: string): Event {
    const { bytes, base } = this.window
    const length = characterLength(bytes, at, end)
    if (length === INVALID) return this.#notUtf8(at)
    const character = bytes.toString('utf8', at, at + length)
    const wantsKey = this.#expected === 'key' || this.#expected === 'firstKey'
    const place = wantsKey ? 'key' : this.#closers.length === 0 ? 'outermost' : 'other'
    this.#position = base + at
    return this.#fail(
      `expected ${this.#wanted()}`,
      shown(character),
      advice ?? adviceOnCharacter(character, place),
    )
  }

  #badInString(at: number): Event {
    const byte = this.window.bytes[at]
    if (byte >= 0x80) return this.#notUtf8(at)
    this.#position = this.window.base + at
    if (byte === BACKSLASH)
      return this.#fail('invalid escape', undefined, 'a backslash itself is written \\\\')
    const character = String.fromCharCode(byte)
    if (byte === LF || byte === CR) return this.#fail('expected a closing quote', shown(character))
    return this.#fail(
      'control character in a string',
      shown(character),
      `write it as ${JSON.stringify(character).slice(1, -1)}`,
    )
  }

  #notUtf8(at: number): Event {
    this.#position = this.window.base + at
    return this.#fail(
      'invalid UTF-8',
      `the byte 0x${this.window.bytes[at].toString(16)}`,
      'name the encoding with --encoding',
    )
  }

  #tooLong(what: string): Event {
    this.#position = this.start
    this.#columnBase = this.#startColumnBase
    this.fault = { ...this.here(), problem: `too long a ${what}`, limit: 'size' }
    return 'fault'
  }

  #fail(problem: string, found?: string, advice?: string): Event {
    this.fault = { ...this.here(), problem, found, advice }
    return 'fault'
  }
}

/** Whether a line that starts so belongs to an indented value above it. */
function continuesValue(byte: number): boolean {
  return byte === SPACE || byte === TAB || byte === CLOSE_BRACKET || byte === CLOSE_BRACE
}
