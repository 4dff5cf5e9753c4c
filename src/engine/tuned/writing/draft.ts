/**
 * Output with holes in place of its strings and numbers, which the kernel fills for many records at once.
 *
 * JavaScript takes several nanoseconds to read each character of a string, and a call into Node for each string costs
 * as much as twenty characters. But joining strings is cheap. So they are joined into one text, which is copied in one
 * call, and the kernel then encodes and escapes it sixteen characters at a time. It also writes numbers sooner.
 *
 *     draft    {"name":‹JSON 4›,"ms":‹NUMBER 2.5›}⏎{"name":‹JSON 4›,…
 *     text     ObanWick…
 *
 * A function that writes takes a position and gives the next, or 0 if there is no room.
 */
import type { RawText } from '../../system/bytes.ts'
import {
  DRAFT_SIZE,
  DRAFT_TEXT_AREA,
  DRAFTS_AREA,
  HOLE,
  HOLE_SIZE,
  NUMBER_HOLE,
  NUMBER_HOLE_SIZE,
  RAW_HOLE,
  SPAN_HOLE,
} from '../abi.ts'
import type { Kernel } from '../kernel.ts'

/** The most that a draft becomes. */
export const LARGEST_FILLED = DRAFT_SIZE - 2 ** 13
/** The longest that a character gets, as `\u0001`. */
const MOST_GROWTH = 6
/** What the longest number has more than its hole. */
const NUMBER_GROWTH = 16
const SMALLEST_WITHOUT_EXPONENT = 1e-6

export class Draft {
  /** No value begins at or beyond this. It falls by as much as the holes may grow. */
  limit: number

  readonly #kernel: Kernel
  readonly #view: DataView
  readonly #start: number
  readonly #delimiter: number
  #text = ''
  // As they were after the last record that was kept.
  #keptEnd: number
  #keptLimit: number
  #keptText = ''

  /** A thread has room for two drafts at a time. `delimiter` is 0 for JSON. */
  constructor(kernel: Kernel, place: 0 | 1, delimiter: number) {
    this.#kernel = kernel
    this.#delimiter = delimiter
    this.#view = new DataView(kernel.bytes.buffer)
    this.#keptEnd = this.#start = kernel.arena + DRAFTS_AREA + place * DRAFT_SIZE
    this.#keptLimit = this.limit = this.#start + LARGEST_FILLED
  }

  /** The most that the records kept so far become. */
  get size(): number {
    return LARGEST_FILLED - (this.#keptLimit - this.#keptEnd)
  }

  /** Where the next record starts. One that was begun and not kept is dropped. */
  begin(): number {
    if (this.limit !== this.#keptLimit) [this.limit, this.#text] = [this.#keptLimit, this.#keptText]
    return this.#keptEnd
  }

  keep(end: number): void {
    this.#keptEnd = end
    this.#keptLimit = this.limit
    this.#keptText = this.#text
  }

  /** `kind` is that of its hole. */
  string(at: number, text: string, kind: number): number {
    // V8 looks `length` up slowly at a place that has met many kinds of string, unless it knows that this is one.
    const { length } = `${text}`
    if (at >= (this.limit -= MOST_GROWTH * length)) return 0
    this.#text += text
    return this.#hole(at, kind, length)
  }

  /** It lies in the kernel's memory, and needs no hole. */
  rawText(at: number, { start, end }: RawText, kind: number): number {
    if (at + MOST_GROWTH * (end - start) >= this.limit) return 0
    return this.#kernel.calls.writeText(at, start, end, kind, this.#delimiter)
  }

  /** Gives 0 for one that is not finite. */
  number(at: number, number: number): number {
    const size = Math.abs(number)
    if (!(size <= Number.MAX_SAFE_INTEGER && (size >= SMALLEST_WITHOUT_EXPONENT || size === 0)))
      return size < Infinity ? this.string(at, String(number), RAW_HOLE) : 0
    if (at >= (this.limit -= NUMBER_GROWTH)) return 0
    this.#view.setUint16(at, HOLE | (NUMBER_HOLE << 8), true)
    this.#view.setFloat64(at + 2, number, true)
    return at + NUMBER_HOLE_SIZE
  }

  /** Has the cell at this address span what was written since the last call. */
  span(at: number, cell: number): number {
    return at < this.limit ? this.#hole(at, SPAN_HOLE, cell) : 0
  }

  /** Writes the records that were kept to `to`, gives their end, and starts anew. */
  fill(to: number): number {
    const { bytes, calls, arena } = this.#kernel
    if (this.#keptText !== '') bytes.ucs2Write(this.#keptText, arena + DRAFT_TEXT_AREA)
    const end = calls.fillDraft(to, this.#start, this.#keptEnd, this.#delimiter)
    this.#text = ''
    this.limit = this.#start + LARGEST_FILLED
    this.keep(this.#start)
    return end
  }

  #hole(at: number, kind: number, integer: number): number {
    this.#view.setUint16(at, HOLE | (kind << 8), true)
    this.#view.setInt32(at + 2, integer, true)
    return at + HOLE_SIZE
  }
}
