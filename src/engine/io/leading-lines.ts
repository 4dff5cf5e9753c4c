/** Filters that drop lines from the start of an input, and count them. */
import { CR, LF } from '../system/ascii.ts'
import { type Converted, dropped, type Filter, NEEDS_MORE, passed } from './filter.ts'
import { startsWith } from './signatures.ts'

/** `--skip-lines`. */
export class SkipLinesFilter implements Filter {
  droppedLines = 0
  readonly #count: number
  #afterCr = false

  constructor(count: number) {
    this.#count = count
  }

  get finished(): boolean {
    return this.droppedLines >= this.#count && !this.#afterCr
  }

  convert(bytes: Buffer): Converted {
    let at = 0
    for (; at < bytes.length; at++) {
      const byte = bytes[at]
      const endsCrLf = byte === LF && this.#afterCr
      this.#afterCr = false
      if (endsCrLf) continue
      if (this.finished) break
      if (byte === LF || byte === CR) this.droppedLines++
      this.#afterCr = byte === CR
    }
    return { used: bytes.length, output: bytes.subarray(at) }
  }
}

const LONGEST_HEADER_BLOCK = 256 * 1024
const STATUS_LINE = /^HTTP\/\d(?:\.\d)? \d{3}(?: |\r?$)/
const FIELD_LINE = /^(?:[\w!#$%&'*+.^`|~-]+:|[ \t])/

/**
 * Drops what `curl -i` prints before a body: a status line, fields and an empty line, once for each answer. A
 * block goes only when it is whole, so a log whose lines merely start with `HTTP/` loses nothing.
 */
export class HttpHeaderFilter implements Filter {
  droppedLines = 0
  finished = false
  readonly #show: (block: string) => void
  /** How much of the current block has been found to fit, in bytes and in lines. */
  #checked = 0
  #lines = 0

  constructor(show: (block: string) => void) {
    this.#show = show
  }

  convert(bytes: Buffer, atEnd: boolean): Converted {
    const isBlock = startsWith(bytes, 'HTTP/', atEnd) && this.#findEnd(bytes, atEnd)
    if (isBlock === undefined) return NEEDS_MORE
    if (!isBlock) {
      this.finished = true
      return passed(bytes)
    }
    const length = this.#checked
    this.#show(bytes.toString('utf8', 0, length).replaceAll('\r\n', '\n'))
    this.droppedLines += this.#lines
    this.#checked = this.#lines = 0
    return dropped(length)
  }

  #findEnd(bytes: Buffer, atEnd: boolean): boolean | undefined {
    const allowed = bytes.subarray(0, LONGEST_HEADER_BLOCK)
    for (;;) {
      const end = allowed.indexOf(LF, this.#checked)
      if (end < 0) return atEnd || allowed.length === LONGEST_HEADER_BLOCK ? false : undefined
      const line = allowed.toString('latin1', this.#checked, end)
      this.#checked = end + 1
      this.#lines++
      if (line === '' || line === '\r') return true
      if (!(this.#lines === 1 ? STATUS_LINE : FIELD_LINE).test(line)) return false
    }
  }
}
