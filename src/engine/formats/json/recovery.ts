/**
 * What the reader does after a fault: it reports the broken value, and seeks the next line that could begin a
 * record. A value that was cut short may have swallowed good lines before the fault showed, so the search starts
 * from its first line, as long as that is still at hand and nothing in it has been passed on.
 */
import { constants, isUtf8 } from 'node:buffer'
import type { OriginalText, ReaderSetup } from '../../model/format.ts'
import type { Limits } from '../../model/limits.ts'
import { CR, LF } from '../../system/ascii.ts'
import { maxRecordText } from '../wording.ts'
import { adviceOnFormat, describeFault, type Fault, type Mark } from './faults.ts'
import type { Scanner } from './scanner.ts'

/** A value is read a second time only if it is no longer than this. */
export const LONGEST_REREAD = 2 ** 20
/** Broken values inside broken values are read again and again. This keeps the work linear. */
const NESTED_REREAD_BUDGET = 32 * 2 ** 20
/** How much of a bad first line is looked at to guess its format. */
const GUESS_LENGTH = 200

export interface Damage {
  readonly fault: Fault
  /** The beginning of the outermost value. */
  readonly root: Mark
  /** Whether the bytes from `root` on are still held, and may be read again. */
  readonly rereads: boolean
  /** Where the text for `--rejects` begins. */
  readonly textFrom: number
  /** Nothing came before it, so the input may not be JSON at all. */
  readonly isFirst: boolean
}

export class Recovery {
  readonly #scanner: Scanner
  readonly #setup: ReaderSetup
  readonly #limits: Limits
  readonly #resumes: boolean
  #damage: Damage | undefined
  #isSeeking = false
  /** The report, while it waits for the end of its text. */
  #message: string | undefined
  #furthestFault = 0
  #nestedRereads = 0

  constructor(scanner: Scanner, setup: ReaderSetup, limits: Limits, resumes: boolean) {
    this.#scanner = scanner
    this.#setup = setup
    this.#limits = limits
    this.#resumes = resumes
  }

  get isUnderWay(): boolean {
    return this.#damage !== undefined
  }

  /** The first byte that it may look at again. */
  get neededFrom(): number {
    return this.#isSeeking && this.#message === undefined ? this.#scanner.position : this.#damage!.textFrom
  }

  start(damage: Damage): void {
    this.#damage = damage
    this.#isSeeking = false
  }

  /** Gives true once the scanner stands at the next record, and false if that needs more bytes. */
  carryOn(hasEnded: boolean): boolean {
    const damage = this.#damage!
    if (!this.#isSeeking) {
      const message = this.#describe(damage, hasEnded)
      if (message === undefined) return false
      if (this.#setup.keepsText && damage.fault.limit !== 'size') this.#message = message
      else this.#setup.sink.bad(message, damage.root.line)
      this.#startSeeking(damage)
    }
    const hasResumed = this.#scanner.next() === 'resumed'
    if (this.#message !== undefined) this.#reportWithText(this.#message, damage, hasResumed || hasEnded)
    if (hasResumed) this.#damage = undefined
    return hasResumed
  }

  #startSeeking({ fault, root, rereads }: Damage): void {
    const isNested = root.offset < this.#furthestFault
    this.#nestedRereads = isNested ? this.#nestedRereads + fault.offset - root.offset : 0
    this.#furthestFault = Math.max(this.#furthestFault, fault.offset)
    const from = rereads && this.#nestedRereads <= NESTED_REREAD_BUDGET ? root : fault
    this.#scanner.skipDamage(from, this.#resumes ? root.line : Infinity)
    this.#isSeeking = true
  }

  #reportWithText(message: string, { root, textFrom }: Damage, isComplete: boolean): void {
    const { window, position } = this.#scanner
    const isTooLong = position - textFrom > Math.max(this.#limits.maxRecord, LONGEST_REREAD)
    if (!isComplete && !isTooLong) return
    this.#message = undefined
    this.#setup.sink.bad(
      message,
      root.line,
      isTooLong ? undefined : originalText(window.slice(textFrom, position)),
    )
  }

  /** Gives nothing while it waits for the rest of the first line. */
  #describe({ fault, root, rereads, isFirst }: Damage, hasEnded: boolean): string | undefined {
    if (fault.limit === 'size')
      return tooLargeToHold('record', this.#limits.maxRecord, this.#setup.path !== undefined)
    if (fault.limit === 'depth') {
      const problem = `nested deeper than --max-depth (${this.#limits.maxDepth})`
      return describeFault({ ...fault, problem, advice: 'raise that limit to read it' }, root.line)
    }
    if (!isFirst || !rereads || fault.line > root.line) return describeFault(fault, root.line)
    const { window } = this.#scanner
    const end = root.offset + GUESS_LENGTH
    const lines = window.text(root.offset, Math.min(end, window.end)).split(/[\r\n]/)
    if (lines.length === 1 && window.end < end && !hasEnded) return undefined
    return describeFault({ ...fault, advice: adviceOnFormat(lines[0]) ?? fault.advice }, root.line)
  }
}

export function tooLargeToHold(what: string, maxRecord: number, hasPath: boolean): string {
  const remedy = hasPath ? 'a path to smaller parts' : "a path stage such as '.[]' or '.rows[]'"
  return maxRecord < constants.MAX_STRING_LENGTH
    ? `the ${what} is larger than ${maxRecordText(maxRecord)}; stream it with ${remedy}, or raise that limit`
    : `the ${what} is larger than Node can hold, whatever --max-record allows; stream it with ${remedy}`
}

/** Without its last line end. */
function originalText(bytes: Buffer): OriginalText {
  let end = bytes.length
  if (bytes[end - 1] === LF) end--
  if (bytes[end - 1] === CR) end--
  const text = bytes.subarray(0, end)
  return isUtf8(text) ? text.toString() : Buffer.from(text)
}
