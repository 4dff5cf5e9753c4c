/**
 * Cuts text into lines. LF and CRLF always end one. A lone CR does so only if the first line ends that way:
 * elsewhere it is part of the text, as in the log of a progress bar.
 */
import { CR, LF } from '../../system/ascii.ts'
import { firstLineEnd, LineBlocks } from './line-blocks.ts'

export interface LineSink {
  /** `damaged` says that the line is not valid UTF-8: see damaged-text.ts. */
  line(text: string, number: number, damaged: boolean): void
  longLine(number: number): void
}

export class LineSplitter {
  /** That of the next line. */
  number: number
  readonly #sink: LineSink
  readonly #blocks: LineBlocks
  #firstEnd: 'unseen' | 'startsWithCr' | 'known' = 'unseen'
  #afterCr = false
  #skipsLine = false

  constructor(sink: LineSink, firstLine: number, maxLine: number) {
    this.#sink = sink
    this.number = firstLine
    const longLine = (): void => {
      this.#skipsLine = true
      sink.longLine(this.number)
    }
    this.#blocks = new LineBlocks({ block: (text, damaged) => this.#split(text, damaged), longLine }, maxLine)
  }

  /** Whether the next byte starts a line, and lines end with LF. */
  get isAtBoundary(): boolean {
    return this.#firstEnd === 'known' && !this.#blocks.crEndsLines && this.#blocks.atLineStart
  }

  read(bytes: Buffer): void {
    let rest = bytes
    if (this.#firstEnd === 'unseen') {
      const end = firstLineEnd(bytes)
      if (end >= 0) {
        this.#blocks.read(bytes.subarray(0, end + 1))
        rest = bytes.subarray(end + 1)
        this.#blocks.crEndsLines = bytes[end] === CR
        this.#firstEnd = bytes[end] === CR ? 'startsWithCr' : 'known'
      }
    }
    if (this.#firstEnd === 'startsWithCr' && rest.length > 0) {
      this.#blocks.crEndsLines = rest[0] !== LF
      this.#firstEnd = 'known'
    }
    this.#blocks.read(rest)
  }

  end(cutOff: boolean): void {
    this.#blocks.end(cutOff)
  }

  #split(block: string, damaged: boolean): void {
    const text = this.#afterCr && block.startsWith('\n') ? block.slice(1) : block
    this.#afterCr = block.endsWith('\r')
    const lines = text.split(this.#blocks.crEndsLines ? /\r\n?|\n/ : text.includes('\r') ? /\r?\n/ : '\n')
    if (lines.at(-1) === '') lines.pop()
    for (const line of lines) {
      if (this.#skipsLine) this.#skipsLine = false
      else this.#sink.line(line, this.number, damaged && !line.isWellFormed())
      this.number++
    }
  }
}
