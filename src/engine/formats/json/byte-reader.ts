/**
 * The plain JSON reader, which defines what every faster way must give.
 *
 * The scanner finds where a wanted value lies. Its bytes are held until it closes, and then parsed in one go.
 * With a path, the cursor says which values are wanted, and which arrays and objects to look into.
 *
 * An outermost scalar counts only if the rest of its line is valid, so it is put on trial: the line is scanned to
 * its end, and if it passes, read again from the scalar.
 */
import { constants } from 'node:buffer'
import type { Handover, InputStyle, Reader, ReaderSetup } from '../../model/format.ts'
import type { Boundary } from '../../model/handover.ts'
import { limitsOf } from '../../model/limits.ts'
import type { Step } from '../../model/path.ts'
import { PathCursor } from '../../paths/cursor.ts'
import { CR, LF } from '../../system/ascii.ts'
import { messageOf } from '../../system/errors.ts'
import type { Fault, Mark } from './faults.ts'
import { parseScanned } from './parse.ts'
import { LONGEST_REREAD, Recovery, tooLargeToHold } from './recovery.ts'
import { Scanner } from './scanner.ts'
import { stringifyJson } from './stringify.ts'
import { StyleSurvey } from './style-survey.ts'

const FIRST_PIECE = 1024
/** Changing between lines and elements is slow, so only the first value and long ones offer their elements. */
const LONG_VALUE = 64 * 1024
const JSON_LINES: Boundary = { kind: 'jsonLines' }
const NOT_HELD = -1

export class JsonByteReader implements Reader, Handover {
  readonly handover: Handover = this
  readonly #setup: ReaderSetup
  readonly #maxRecord: number
  readonly #lossy: boolean
  readonly #scanner: Scanner
  readonly #cursor: PathCursor | undefined
  readonly #recovery: Recovery
  readonly #survey: StyleSurvey

  #ending: 'complete' | 'cutOff' | undefined
  #heldFrom = NOT_HELD
  #heldLine = 0
  #heldText = ''
  /** Whether something in the current outermost value has been passed on or reported. */
  #hasYielded = false
  #isFirstValue = true
  #afterComma = -1
  #onTrial: Mark | undefined
  /** The latest line that passed a trial. */
  #validLine = -1

  /** Unless it `resumes`, a fault costs the rest of the input. */
  constructor(setup: ReaderSetup, resumes = true) {
    const { options, path, firstLine } = setup
    const { maxDepth, maxRecord: asked } = limitsOf(options)
    const maxRecord = Math.min(asked, constants.MAX_STRING_LENGTH)
    const maxToken = Math.max(maxRecord, LONGEST_REREAD)
    this.#setup = setup
    this.#maxRecord = maxRecord
    this.#lossy = Boolean(options.lossy)
    this.#scanner = new Scanner({ strict: Boolean(options.strict), maxDepth, maxToken }, firstLine)
    this.#cursor = path && new PathCursor(path.segments, this.#passMatch.bind(this))
    this.#recovery = new Recovery(this.#scanner, setup, { maxRecord, maxDepth }, resumes)
    this.#survey = new StyleSurvey(options)
  }

  read(bytes: Buffer): void {
    if (this.#setup.sink.stopped) return
    this.#scanner.window.append(bytes, this.#neededFrom())
    this.#run(Infinity)
  }

  end(cutOff = false): void {
    // The indent is learnt from a sample of the file, which may end inside the first value.
    if (this.#heldFrom !== NOT_HELD && !this.#cursor) {
      const { window } = this.#scanner
      this.#survey.noteIndent(
        window.text(this.#heldFrom, Math.min(window.end, this.#heldFrom + LONGEST_REREAD)),
      )
    }
    this.#ending = cutOff ? 'cutOff' : 'complete'
    this.#run(Infinity)
  }

  style(): InputStyle {
    return this.#survey.result(this.#scanner)
  }

  boundary(): Boundary | undefined {
    return this.#scanner.position === this.#scanner.window.end ? this.#boundaryHere() : undefined
  }

  readToBoundary(bytes: Buffer, from: number, atLeast: number): number {
    const { window } = this.#scanner
    const offsetOfBytes = window.end - from
    // In growing pieces, since the boundary is usually near, and what lies beyond it is copied in vain.
    let piece = Math.max(atLeast - from, 0) + FIRST_PIECE
    for (; from < bytes.length && !this.#setup.sink.stopped; from += piece, piece *= 2) {
      window.append(bytes.subarray(from, from + piece), this.#neededFrom())
      if (!this.#run(offsetOfBytes + Math.max(atLeast, from))) continue
      window.end = this.#scanner.position
      return window.end - offsetOfBytes
    }
    return bytes.length
  }

  line(): number {
    return this.#scanner.line
  }

  /** Among elements, `records` counts those, whether or not they held a match. */
  skip(bytes: Buffer, lines: number, records: number): void {
    this.#scanner.passOver(bytes, lines)
    if (this.#scanner.isBetweenValues) {
      this.#isFirstValue &&= records === 0
      return
    }
    this.#cursor?.skipElements(records)
    this.#afterComma = this.#scanner.position
  }

  #boundaryHere(): Boundary | undefined {
    const scanner = this.#scanner
    if (this.#onTrial || this.#recovery.isUnderWay || this.#survey.needsEveryValue) return undefined
    const takesLines = !this.#cursor || this.#setup.matchesInLines
    if (takesLines && scanner.isBetweenValues && scanner.isAtLineStart) return JSON_LINES
    const mayBeLine = !this.#isFirstValue && scanner.position - scanner.rootOffset < LONG_VALUE
    if (!this.#cursor || (takesLines && mayBeLine)) return undefined
    // A skipped stretch cannot be read again, so there is no boundary while a fault would do that.
    const isAtBoundary = scanner.position === this.#afterComma && !this.#mayReread(scanner.position)
    return isAtBoundary ? this.#cursor.boundary() : undefined
  }

  /** Reads what the window holds. Gives true if it stopped at a boundary, at the offset `stopFrom` or later. */
  #run(stopFrom: number): boolean {
    for (let hasBytes = true; hasBytes && !this.#setup.sink.stopped;) {
      if (this.#recovery.isUnderWay) hasBytes = this.#recovery.carryOn(this.#ending !== undefined)
      else if (this.#onTrial) hasBytes = this.#tryLine(this.#onTrial)
      else if (this.#scanner.position >= stopFrom && this.#boundaryHere()) return true
      else hasBytes = this.#readEvent()
    }
    return false
  }

  /** Gives false if the bytes have run out. */
  #readEvent(): boolean {
    const scanner = this.#scanner
    // The scanner stops one byte past what may be held, so the limit shows at the same place however reads fall.
    const tooFar = this.#heldFrom === NOT_HELD ? undefined : this.#heldFrom + this.#maxRecord + 1
    let event = scanner.next(tooFar)
    if (tooFar !== undefined && (event === 'more' ? scanner.window.end : scanner.position) >= tooFar) {
      this.#dropHeld()
      if (event === 'more' || this.#recovery.isUnderWay) return true
    } else if (event === 'more' && this.#ending) {
      // What a failed read cut short is covered by the report of that failure, unless whole lines go with it.
      if (this.#ending === 'complete' || scanner.rootLine < scanner.line) event = scanner.finish()
    }
    if (event === 'begin') this.#begin()
    else if (event === 'end') this.#end()
    else if (event === 'key') this.#cursor!.key(scanner.key())
    else if (event === 'comma') this.#afterComma = scanner.position
    else if (event === 'fault') this.#fail(scanner.fault!)
    return event !== 'more'
  }

  #begin(): void {
    const scanner = this.#scanner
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
    } else if (this.#needsTrial()) {
      this.#onTrial = scanner.root()
      scanner.watched = Infinity
      return
    } else if (heldFrom !== NOT_HELD) {
      this.#pass(scanner.window.text(heldFrom, scanner.position))
    }
    if (scanner.depth === 0) this.#isFirstValue = this.#hasYielded = false
  }

  #pass(text: string): void {
    const { sink, keepsText } = this.#setup
    let value: unknown
    try {
      value = this.#survey.needsEveryValue
        ? this.#survey.parse(text)
        : parseScanned(text, this.#scanner, this.#lossy)
    } catch (error) {
      // Valid text can still hold more than an array or a map can.
      const message = `the record is too large to hold exactly (${messageOf(error)}); use --lossy, or a path stage`
      return sink.bad(message, this.#heldLine, keepsText ? text : undefined)
    }
    if (!this.#cursor) {
      if (this.#scanner.line > this.#heldLine) this.#survey.noteIndent(text)
      return sink.record(value, this.#heldLine, keepsText ? text : undefined)
    }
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

  /** What is held has grown too large. Inside a document, that costs only the one value. */
  #dropHeld(): void {
    if (this.#scanner.watched === 0) return this.#failOnSize()
    this.#setup.sink.bad(tooLargeToHold('match', this.#maxRecord, true), this.#heldLine)
    this.#hasYielded = true
    this.#heldFrom = NOT_HELD
  }

  #needsTrial(): boolean {
    const { rootOffset, start, kind, position, line, window } = this.#scanner
    if (start !== rootOffset || kind === 'array' || kind === 'object' || line === this.#validLine)
      return false
    const next = window.byteAt(position)
    // A string that a path passes over may be too long to go back to, and yields nothing anyway.
    return next !== LF && next !== CR && (!this.#cursor || this.#mayReread(position))
  }

  /** Gives false if the bytes ran out before the verdict. */
  #tryLine(scalar: Mark): boolean {
    const scanner = this.#scanner
    const tooFar = scalar.offset + Math.max(this.#maxRecord, LONGEST_REREAD) + 2
    let event = scanner.next(tooFar)
    const isTooLong = event === 'more' && scanner.window.end >= tooFar
    const hasEnded = event === 'more' && !isTooLong && this.#ending === 'complete'
    if (hasEnded) event = scanner.finish()
    if (scanner.line > scalar.line || (hasEnded && event !== 'fault')) {
      this.#validLine = scalar.line
      this.#onTrial = undefined
      scanner.restart(scalar)
    } else if (event === 'fault') this.#fail(scanner.fault!)
    else if (isTooLong) this.#failOnSize()
    else return event !== 'more'
    return true
  }

  #failOnSize(): void {
    this.#fail({ ...this.#scanner.here(), problem: 'too large', limit: 'size' })
  }

  #fail(fault: Fault): void {
    const root = this.#onTrial ?? this.#scanner.root()
    const rereads = this.#onTrial !== undefined || this.#mayReread(fault.offset)
    const textFrom = rereads ? root.offset : this.#heldFrom === NOT_HELD ? fault.offset : this.#heldFrom
    this.#recovery.start({ fault, root, rereads, textFrom, isFirst: this.#isFirstValue })
    this.#cursor?.reset()
    this.#onTrial = undefined
    this.#heldFrom = NOT_HELD
    this.#isFirstValue = this.#hasYielded = false
  }

  /** Whether the outermost value would be read again after a fault at `offset`. */
  #mayReread(offset: number): boolean {
    return !this.#hasYielded && offset - this.#scanner.rootOffset <= LONGEST_REREAD
  }

  /** The first byte that may be looked at again. */
  #neededFrom(): number {
    const scanner = this.#scanner
    if (this.#recovery.isUnderWay) return this.#recovery.neededFrom
    if (this.#onTrial) return this.#onTrial.offset
    if (!scanner.isBetweenValues && this.#mayReread(scanner.neededFrom)) return scanner.rootOffset
    return this.#heldFrom === NOT_HELD ? scanner.neededFrom : this.#heldFrom
  }
}
