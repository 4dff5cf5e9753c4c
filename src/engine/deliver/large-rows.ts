/**
 * Lets a large table be edited on the tuned path. Programs write every row alike, so if all of a file has one
 * style, the writer's rows in that style are what a patch would give.
 */
import type { Options } from '../model/pipeline.ts'
import type { Sink } from '../model/sink.ts'
import type { Input } from '../model/source.ts'
import { CR, LF, QUOTE } from '../system/ascii.ts'
import { blocksOf, quietText } from './text-style.ts'

export interface RowStyle {
  readonly delimiter: string
  /** Otherwise only the cells that need quotes have them. */
  readonly quotesAll: boolean
  readonly endsInCrlf: boolean
}

/** Nothing, if rows differ in their style, or there is an empty line. */
export async function rowStyleOf(
  input: Input,
  options: Options,
  delimiter: string,
  signal?: AbortSignal,
): Promise<RowStyle | undefined> {
  const survey = new RowSurvey(delimiter)
  for await (const bytes of blocksOf(quietText(input, options), signal))
    if (!survey.read(bytes)) return undefined
  return survey.end()
}

/** What a file may have, as bits. */
const [BARE_CELL, NEEDLESS_QUOTES, ENDS_IN_LF, ENDS_IN_CRLF] = [1, 2, 4, 8]

class RowSurvey {
  readonly #delimiter: string
  #seen = 0
  #previous: number = LF
  #isInside = false
  #needsQuotes = false
  #isLineEmpty = true

  constructor(delimiter: string) {
    this.#delimiter = delimiter
  }

  /** Gives false once there can be no style. */
  read(bytes: Buffer): boolean {
    const hasMarks = this.#isInside || bytes.includes(QUOTE) || bytes.includes(CR) || bytes.includes('\n\n')
    const last = bytes.lastIndexOf(LF)
    const first = bytes.indexOf(LF)
    // Between its first and last line end, a block without marks has only bare cells.
    if (hasMarks || first === last) return this.#scan(bytes)
    this.#seen |= BARE_CELL | ENDS_IN_LF
    return this.#scan(bytes.subarray(0, first + 1)) && this.#scan(bytes.subarray(last + 1))
  }

  end(): RowStyle | undefined {
    if (this.#isInside || this.#previous === CR) return undefined
    const ending = this.#has(ENDS_IN_CRLF) ? '\r\n' : '\n'
    if (!this.#isLineEmpty && !this.#scan(Buffer.from(ending))) return undefined
    const delimiter = this.#delimiter
    return { delimiter, quotesAll: !this.#has(BARE_CELL), endsInCrlf: this.#has(ENDS_IN_CRLF) }
  }

  #scan(bytes: Buffer): boolean {
    const separator = this.#delimiter.charCodeAt(0)
    let [seen, previous, isInside] = [this.#seen, this.#previous, this.#isInside]
    let [needsQuotes, isLineEmpty] = [this.#needsQuotes, this.#isLineEmpty]
    for (let at = 0; at < bytes.length; previous = bytes[at++]) {
      const byte = bytes[at]
      const isBoundary = byte === separator || byte === LF || byte === CR
      if (isInside) {
        if (byte === QUOTE) isInside = false
        else if (isBoundary) needsQuotes = true
      } else if (previous === CR) {
        if (byte !== LF) return false
      } else if (isBoundary) {
        if (isLineEmpty && byte !== separator) return false
        isLineEmpty = byte !== separator
        seen |= previous !== QUOTE ? BARE_CELL : needsQuotes ? 0 : NEEDLESS_QUOTES
        if (isLineEmpty) seen |= byte === CR ? ENDS_IN_CRLF : ENDS_IN_LF
      } else {
        isLineEmpty = false
        isInside = byte === QUOTE
        needsQuotes = previous === QUOTE
        // Text after a closing quote, or a quote inside a bare cell.
        if (isInside ? !needsQuotes && previous !== separator && previous !== LF : needsQuotes) return false
      }
    }
    ;[this.#seen, this.#previous, this.#isInside] = [seen, previous, isInside]
    ;[this.#needsQuotes, this.#isLineEmpty] = [needsQuotes, isLineEmpty]
    return !this.#has(BARE_CELL | NEEDLESS_QUOTES) && !this.#has(ENDS_IN_LF | ENDS_IN_CRLF)
  }

  #has(all: number): boolean {
    return (this.#seen & all) === all
  }
}

/** A sink for the writer's rows, which end in LF and have quotes where they must. `next` gets them in `style`. */
export function inRowStyle({ delimiter, quotesAll, endsInCrlf }: RowStyle, next: Sink): Sink {
  if (!quotesAll && !endsInCrlf) return next
  const separator = delimiter.charCodeAt(0)
  const state = { isInside: false, isCellStart: true, owesQuote: false, isLineStart: true }
  return {
    write(bytes) {
      // At worst each byte ends an empty cell and its line.
      const styled = Buffer.allocUnsafe(4 * bytes.length)
      let { isInside, isCellStart, owesQuote } = state
      let length = 0
      for (let at = 0; at < bytes.length; at++) {
        const byte = bytes[at]
        if (isCellStart) owesQuote = quotesAll && byte !== QUOTE
        if (isCellStart && owesQuote) styled[length++] = QUOTE
        if (byte === QUOTE) isInside = !isInside
        isCellStart = !isInside && (byte === separator || byte === LF)
        if (isCellStart && owesQuote) styled[length++] = QUOTE
        if (isCellStart && endsInCrlf && byte === LF) styled[length++] = CR
        styled[length++] = byte
      }
      if (length > 0)
        Object.assign(state, { isInside, isCellStart, owesQuote, isLineStart: bytes.at(-1) === LF })
      return next.write(styled.subarray(0, length))
    },
    async end() {
      // The last line may have no end.
      if (quotesAll && !state.isLineStart && (state.isCellStart || state.owesQuote))
        await next.write(Buffer.from(state.isCellStart ? '""' : '"'))
      await next.end?.()
    },
  }
}
