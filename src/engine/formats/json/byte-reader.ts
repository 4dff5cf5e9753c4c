/**
 * The plain JSON reader, which defines what every faster way must give.
 *
 * The scanner finds where a wanted value lies, its bytes are held until it closes, and then they are parsed in one
 * go. With a path, the cursor says which values are wanted and which arrays and objects to look into.
 *
 * Two things make it read bytes twice. A scalar counts only if the rest of its line is valid, so that rest is
 * scanned first. And a broken value may have swallowed good lines, so reading resumes below its first line.
 */
import { constants, isAscii, isUtf8 } from 'node:buffer'
import { PathCursor } from '../../paths/cursor.ts'
import type { Step } from '../../paths/path.ts'
import { DEFAULT_MAX_RECORD, limitsOf } from '../../pipeline/limits.ts'
import type { Handover, InputStyle, OriginalText, Reader, ReaderSetup } from '../format.ts'
import type { Rest } from '../handover.ts'
import { Assembler } from './assembler.ts'
import { adviceOnFormat, describeFault, type Fault, type Mark, sizeText } from './faults.ts'
import { CR, isContinuationByte, LF } from './lexical.ts'
import { assemble } from './parse.ts'
import { type Event, Scanner } from './scanner.ts'
import { stringifyJson } from './stringify.ts'

/** A broken value is read again only if it was no longer than this. */
const LONGEST_REREAD = 2 ** 20
/** Broken values inside broken values are read again and again. This keeps the work linear. */
const NESTED_REREAD_BUDGET = 32 * 2 ** 20
/** How much of a bad first line is looked at to guess its format. */
const GUESS_LENGTH = 200
const FIRST_PIECE = 1024
const JSON_LINES: Rest = { kind: 'jsonLines' }
const NOT_HELD = -1

/** A report that waits for the end of its text. */
interface Report {
  readonly message: string
  readonly line: number
  readonly from: number
}

export class JsonByteReader implements Reader, Handover {
  readonly handover: Handover = this
  readonly #setup: ReaderSetup
  readonly #scanner: Scanner
  readonly #cursor: PathCursor | undefined
  readonly #maxRecord: number
  readonly #resumes: boolean
  readonly #lossy: boolean
  /** Whether every value must be checked for what writing it back would lose. */
  readonly #guardsStyle: boolean

  #ending: 'complete' | 'cutOff' | undefined
  #latest: Event = 'lineEnd'
  #heldFrom = NOT_HELD
  #heldLine = 0
  #heldText = ''
  /** Whether something in the current outermost value has been passed on, or reported. */
  #hasYielded = false
  #isFirstValue = true
  /** The scalar whose line is being checked, and the latest line that passed. */
  #onTrial: Mark | undefined
  #validLine = 0
  #fault: Fault | undefined
  #report: Report | undefined
  #isInDamage = false
  #furthestFault = 0
  #nestedRereads = 0
  #indent: string | undefined
  #wouldLose: string | undefined

  /** Unless it `resumes`, a fault costs the rest of the input. */
  constructor(setup: ReaderSetup, resumes = true) {
    const { options, path } = setup
    const { maxRecord, maxDepth } = limitsOf(options)
    this.#setup = setup
    this.#resumes = resumes
    this.#maxRecord = Math.min(maxRecord, constants.MAX_STRING_LENGTH)
    this.#lossy = Boolean(options.lossy)
    this.#guardsStyle = Boolean(options.inPlace)
    const maxToken = Math.max(this.#maxRecord, LONGEST_REREAD)
    this.#scanner = new Scanner({ strict: Boolean(options.strict), maxDepth, maxToken }, setup.firstLine)
    this.#cursor = path && new PathCursor(path, (...match) => this.#passMatch(...match))
  }

  read(bytes: Buffer): void {
    if (this.#setup.sink.stopped) return
    this.#scanner.window.append(bytes, this.#neededFrom())
    this.#run(Infinity)
  }

  end(cutOff = false): void {
    this.#ending = cutOff ? 'cutOff' : 'complete'
    this.#run(Infinity)
    this.#deliverReport(this.#scanner.window.end)
  }

  style(): InputStyle {
    const { sawComment, sawNonFinite } = this.#scanner
    const wouldLose = sawComment ? 'comments' : sawNonFinite ? 'NaN or Infinity' : this.#wouldLose
    return { writerOptions: this.#indent ? { spaces: this.#indent } : {}, wouldLose }
  }

  rest(): Rest | undefined {
    return this.#scanner.position === this.#scanner.window.end ? this.#restHere() : undefined
  }

  readToRest(bytes: Buffer, from: number, atLeast: number): number {
    const { window } = this.#scanner
    const offsetOfBytes = window.end - from
    // In growing pieces, since the rest is usually near and what lies beyond it is copied in vain.
    for (
      let piece = atLeast - from + FIRST_PIECE;
      from < bytes.length && !this.#setup.sink.stopped;
      piece *= 2
    ) {
      window.append(bytes.subarray(from, from + piece), this.#neededFrom())
      from += piece
      if (!this.#run(offsetOfBytes + atLeast)) continue
      window.end = this.#scanner.position
      return window.end - offsetOfBytes
    }
    return bytes.length
  }

  line(): number {
    return this.#scanner.line
  }

  skip(bytes: Buffer, lines: number, records: number): void {
    const scanner = this.#scanner
    const { line, column } = scanner.here()
    const lastLine = lines === 0 ? bytes : lastLineOf(bytes)
    scanner.window.jump(bytes.length)
    scanner.moveTo({
      offset: scanner.window.end,
      line: line + lines,
      column: (lines === 0 ? column : 1) + countCharacters(lastLine),
    })
    this.#cursor?.skipElements(records)
    if (records > 0) this.#isFirstValue = false
  }

  #restHere(): Rest | undefined {
    const scanner = this.#scanner
    if (this.#onTrial || this.#fault || this.#guardsStyle) return undefined
    if (!this.#cursor) return scanner.isBetweenValues && scanner.isAtLineStart ? JSON_LINES : undefined
    // A skipped stretch cannot be read again, so there is no rest while a fault would do that.

    return this.#latest === 'comma' && !this.#mayReread(scanner.position) ? this.#cursor.rest() : undefined
  }

  /** Reads what the window holds. Gives true if it stopped at a rest, at the offset `stopFrom` or later. */
  #run(stopFrom: number): boolean {
    const scanner = this.#scanner
    while (!this.#setup.sink.stopped) {
      if (this.#fault && !this.#recover(this.#fault)) return false
      if (scanner.position >= stopFrom && this.#restHere()) return true
      const event = this.#nextEvent()
      if (this.#onTrial && this.#judgeLine(this.#onTrial, event)) continue
      if (event === 'more') return false
      if (event === 'begin') this.#begin()
      else if (event === 'end') this.#end()
      else if (event === 'key') this.#cursor!.key(scanner.key())
      else if (event === 'resumed') this.#resume()
      else if (event === 'fault') this.#fault ??= scanner.fault
    }
    return false
  }

  #nextEvent(): Event {
    const scanner = this.#scanner
    const before = scanner.position
    const limit = this.#limit()
    let event = scanner.next(limit)
    if (event !== 'more' || scanner.position !== before) this.#latest = event
    if (event === 'more' && limit <= scanner.window.end) return this.#passLimit()
    if (event === 'more' && this.#ending) {
      const isDropped = this.#ending === 'cutOff' && (this.#onTrial || scanner.rootLine === scanner.line)
      if (!isDropped) event = scanner.finish()
    }
    if (event === 'end' && this.#heldFrom !== NOT_HELD && scanner.position >= limit) {
      const next = this.#passLimit()
      if (next === 'fault') return next
    }
    return event
  }

  /** The offset that shows, once it is reached, that too much is being held. */
  #limit(): number {
    if (this.#onTrial) return this.#onTrial.offset + Math.max(this.#maxRecord, LONGEST_REREAD) + 1
    if (this.#heldFrom !== NOT_HELD) return this.#heldFrom + this.#maxRecord + 1
    return this.#report ? this.#report.from + Math.max(this.#maxRecord, DEFAULT_MAX_RECORD) + 1 : Infinity
  }

  /** Lets go of what is held. Gives `comma`, which asks nothing of the caller, if reading simply goes on. */
  #passLimit(): Event {
    const scanner = this.#scanner
    if (this.#report) {
      const { message, line } = this.#report
      this.#report = undefined
      this.#wouldLose = 'a bad record that is too long to keep'
      this.#setup.sink.bad(`${message} (its text is too long to keep)`, line)
      return 'comma'
    }
    if (this.#onTrial || scanner.watched === 0) {
      this.#fault = { ...scanner.here(), problem: '', limit: 'size' }
      return 'fault'
    }
    this.#hasYielded = true
    this.#fileReport({ message: this.#tooLarge('match'), line: this.#heldLine, from: this.#heldFrom })
    this.#heldFrom = NOT_HELD
    return 'comma'
  }

  #begin(): void {
    const scanner = this.#scanner
    if (scanner.watched === 0) this.#hasYielded = false
    const action = this.#cursor ? this.#cursor.begin(scanner.kind, scanner.line) : 'hold'
    if (action === 'enter') scanner.watched++
    if (action !== 'hold') return
    this.#heldFrom = scanner.start
    this.#heldLine = scanner.line
    scanner.inexact = scanner.extended = false
  }

  #end(): void {
    const scanner = this.#scanner
    const heldFrom = this.#heldFrom
    this.#heldFrom = NOT_HELD
    if (scanner.depth < scanner.watched) {
      scanner.watched--
      this.#cursor!.leave()
    } else if (scanner.depth === 0 && this.#needsTrial()) {
      this.#onTrial = scanner.root()
      scanner.watched = Infinity
      return
    } else if (heldFrom !== NOT_HELD) {
      this.#pass(scanner.window.text(heldFrom, scanner.position))
    } else {
      this.#deliverReport(scanner.position)
    }
    if (scanner.depth > 0) return
    this.#isFirstValue = this.#hasYielded = false
  }

  #needsTrial(): boolean {
    const { rootOffset, start, kind, position, line, window } = this.#scanner
    const isScalar = start === rootOffset && (kind === 'string' || kind === 'word')
    if (!isScalar || line === this.#validLine) return false
    const next = window.byteAt(position)
    // A string that a path passes over may be too long to go back to, and yields nothing anyway.
    return next !== LF && next !== CR && (!this.#cursor || position - rootOffset <= LONGEST_REREAD)
  }

  /** Gives true if the event is dealt with. */
  #judgeLine(scalar: Mark, event: Event): boolean {
    const scanner = this.#scanner
    const reachedEnd = event === 'more' && this.#ending === 'complete'
    if (scanner.line === scalar.line && !reachedEnd) return event !== 'fault' && event !== 'more'
    this.#validLine = scalar.line
    this.#onTrial = this.#fault = undefined
    scanner.restart(scalar)
    return true
  }

  #pass(text: string): void {
    const { sink, keepsText } = this.#setup
    const value = this.#parse(text)
    if (!this.#cursor) return sink.record(value, this.#heldLine, keepsText ? text : undefined)
    this.#heldText = text
    this.#cursor.take(value)
    this.#heldText = ''
  }

  #passMatch(value: unknown, steps: readonly Step[], line: number, isHeldValue: boolean): boolean {
    const { sink, keepsText, keepsPaths } = this.#setup
    const text = keepsText ? (isHeldValue ? this.#heldText : stringifyJson(value)) : undefined
    this.#hasYielded = true
    sink.record(value, line, text, keepsPaths ? [...steps] : undefined)
    return !sink.stopped
  }

  #parse(text: string): unknown {
    const { inexact, extended, line } = this.#scanner
    if (this.#indent === undefined && line > this.#heldLine && !this.#cursor)
      this.#indent = /[\r\n]([ \t]+)[^\s]/.exec(text)?.[1]
    if (!extended && !this.#guardsStyle && (!inexact || this.#lossy)) return JSON.parse(text)
    const assembler = new Assembler(this.#lossy)
    const value = assemble(text, assembler)
    if (assembler.sawRepeatedKey) this.#wouldLose = 'repeated keys'
    if (typeof value === 'number' && String(value) !== text && !this.#lossy)
      this.#wouldLose = 'the spelling of a number'
    return value
  }

  /** Reports the fault and starts to seek the next record. Gives false if it needs more bytes first. */
  #recover(fault: Fault): boolean {
    const scanner = this.#scanner
    const root = this.#onTrial ?? scanner.root()
    const rereads = this.#onTrial !== undefined || this.#mayReread(fault.offset)
    const guesses = this.#isFirstValue && rereads && !fault.limit
    const firstLine = guesses ? this.#lineFrom(root.offset) : ''
    if (firstLine === undefined) return false
    const message = this.#messageFor(
      { ...fault, advice: adviceOnFormat(firstLine) ?? fault.advice },
      root.line,
    )
    const from = rereads ? root.offset : this.#heldFrom === NOT_HELD ? fault.offset : this.#heldFrom

    this.#deliverReport(fault.offset)
    this.#fileReport({ message, line: root.line, from })
    this.#nestedRereads =
      root.offset < this.#furthestFault ? this.#nestedRereads + fault.offset - root.offset : 0
    this.#furthestFault = Math.max(this.#furthestFault, fault.offset)
    const goesBack = rereads && this.#nestedRereads <= NESTED_REREAD_BUDGET
    scanner.skipDamage(goesBack ? root : fault, this.#resumes ? root.line : Infinity)
    this.#cursor?.reset()
    this.#fault = this.#onTrial = undefined
    this.#heldFrom = NOT_HELD
    this.#isFirstValue = this.#hasYielded = false
    this.#isInDamage = true
    return true
  }

  #resume(): void {
    this.#isInDamage = false
    this.#deliverReport(this.#scanner.position)
  }

  #mayReread(offset: number): boolean {
    return !this.#hasYielded && offset - this.#scanner.rootOffset <= LONGEST_REREAD
  }

  /** The start of the line's remainder, or nothing while that is incomplete. */
  #lineFrom(offset: number): string | undefined {
    const { window } = this.#scanner
    const lines = window.text(offset, Math.min(offset + GUESS_LENGTH, window.end)).split(/[\r\n]/)
    return lines.length > 1 || window.end >= offset + GUESS_LENGTH || this.#ending ? lines[0] : undefined
  }

  #messageFor(fault: Fault, line: number): string {
    if (fault.limit === 'size') return this.#tooLarge('record')
    return describeFault(fault.limit ? { ...fault, advice: 'raise --max-depth to read it' } : fault, line)
  }

  #tooLarge(what: string): string {
    const size =
      this.#maxRecord === constants.MAX_STRING_LENGTH
        ? 'the longest text that Node can hold, whatever --max-record says'
        : `--max-record (${sizeText(this.#maxRecord)})`
    const advice = this.#cursor ? 'a path to smaller parts' : "a path stage such as '.[]' or '.rows[]'"
    return `the ${what} is larger than ${size}; raise the limit, or stream it with ${advice}`
  }

  #fileReport(report: Report): void {
    if (this.#setup.keepsText) this.#report = report
    else this.#setup.sink.bad(report.message, report.line)
  }

  #deliverReport(to: number): void {
    if (!this.#report || this.#setup.sink.stopped) return
    const { message, line, from } = this.#report
    this.#report = undefined
    this.#setup.sink.bad(message, line, originalText(this.#scanner.window.slice(from, Math.max(from, to))))
  }

  /** The first byte that may be looked at again. */
  #neededFrom(): number {
    const scanner = this.#scanner
    const needed = Math.min(
      scanner.neededFrom,
      this.#report?.from ?? Infinity,
      this.#onTrial?.offset ?? Infinity,
    )
    const isInValue = this.#fault !== undefined || !(this.#isInDamage || scanner.isBetweenValues)
    if (isInValue && this.#mayReread(scanner.neededFrom)) return Math.min(needed, scanner.rootOffset)
    return this.#heldFrom === NOT_HELD ? needed : Math.min(needed, this.#heldFrom)
  }
}

/** Without its last line end. */
function originalText(bytes: Buffer): OriginalText {
  let end = bytes.length
  if (bytes[end - 1] === LF) end--
  if (bytes[end - 1] === CR) end--
  const text = bytes.subarray(0, end)
  return isUtf8(text) && end <= constants.MAX_STRING_LENGTH ? text.toString() : Uint8Array.from(text)
}

function lastLineOf(bytes: Buffer): Buffer {
  const afterLf = bytes.subarray(bytes.lastIndexOf(LF) + 1)
  return afterLf.subarray(afterLf.lastIndexOf(CR) + 1)
}

function countCharacters(bytes: Buffer): number {
  let count = bytes.length
  if (isAscii(bytes)) return count
  for (let at = 0; at < bytes.length; at++) if (isContinuationByte(bytes[at])) count--
  return count
}
