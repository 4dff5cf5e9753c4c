/** A place in a YAML document whose lines end in LF, the last one too, and the white space and comments there. */
import { LF, SPACE, TAB } from '../../system/ascii.ts'
import { SyntaxFault } from '../documents/syntax.ts'

export const HASH = 0x23

/** Also true for the `NaN` beyond the end. */
export function isBlank(code: number): boolean {
  return code === SPACE || code === LF || code === TAB || code !== code
}

export function isFlowMark(code: number): boolean {
  return code === 0x2c || code === 0x5b || code === 0x5d || code === 0x7b || code === 0x7d
}

export class Cursor {
  readonly text: string
  at = 0
  lineStart = 0
  /** The spaces that start the line, if the cursor is at its first character that is not white. Otherwise -1. */
  indent = -1
  sawComment = false

  constructor(text: string) {
    this.text = text
    this.#enterLine(0)
  }

  get character(): string | undefined {
    return this.text[this.at]
  }

  get isAtEnd(): boolean {
    return this.at >= this.text.length
  }

  /** Whether `mark` is next, with white space after it. */
  isAtMark(mark: string): boolean {
    return this.text[this.at] === mark && isBlank(this.text.charCodeAt(this.at + 1))
  }

  /** Moves past something that is not white space, and may have several lines. */
  moveTo(offset: number): void {
    this.at = offset
    this.indent = -1
  }

  /** Moves to the next character that is neither white nor in a comment. */
  skipSpace(): void {
    const { text } = this
    for (;;) {
      const code = text.charCodeAt(this.at)
      if (code === SPACE || code === TAB) this.at++
      else if (code === LF) this.#enterLine(this.at + 1)
      else if (code === HASH && isBlank(text.charCodeAt(this.at - 1))) {
        this.sawComment = true
        this.at = text.indexOf('\n', this.at)
      } else return
    }
  }

  fail(message: string, offset = this.at): never {
    throw new SyntaxFault(message, offset)
  }

  #enterLine(start: number): void {
    let at = start
    while (this.text.charCodeAt(at) === SPACE) at++
    this.lineStart = start
    this.indent = at - start
    this.at = at
  }
}
