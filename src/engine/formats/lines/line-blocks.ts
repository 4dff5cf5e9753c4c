/** Turns reads, cut anywhere, into blocks of whole lines, so that parsers above it work on strings. */
import { isUtf8 } from 'node:buffer'
import { CR, LF } from '../../system/ascii.ts'
import { decodeDamaged } from './damaged-text.ts'
import { HeldBytes } from './held-bytes.ts'

// Larger strings would skip the young generation, and be slower to collect.
const BLOCK_SIZE = 2 ** 16

export interface BlockSink {
  /**
   * Lines with their ends, which only the input's last may lack. A CRLF may be cut between two blocks.
   * `damaged` says that some line is not valid UTF-8: see damaged-text.ts.
   */
  block(text: string, damaged: boolean): void
  /** A line has passed the limit. Its text is dropped, so it arrives as an empty line. */
  longLine(): void
}

/** The offset of the first LF or CR, or -1. */
export function firstLineEnd(bytes: Buffer): number {
  const lf = bytes.indexOf(LF)
  const cr = (lf < 0 ? bytes : bytes.subarray(0, lf)).indexOf(CR)
  return cr < 0 ? lf : cr
}

export class LineBlocks {
  /** Whether a CR with no LF after it ends a line. */
  crEndsLines = true
  readonly #sink: BlockSink
  readonly #maxLine: number
  readonly #held = new HeldBytes()
  #dropsLine = false

  constructor(sink: BlockSink, maxLine: number) {
    this.#sink = sink
    this.#maxLine = maxLine
  }

  get atLineStart(): boolean {
    return this.#held.length === 0 && !this.#dropsLine
  }

  read(bytes: Buffer): void {
    // No piece is longer than the limit, so only a piece's first line can be.
    const size = Math.max(1, Math.min(BLOCK_SIZE, this.#maxLine))
    for (let from = 0; from < bytes.length; from += size) this.#readPiece(bytes.subarray(from, from + size))
  }

  /** `cutOff` drops a last line that has no end. */
  end(cutOff: boolean): void {
    const last = this.#held.take()
    if (last.length > 0 && !cutOff) this.#decode(last)
  }

  #readPiece(piece: Buffer): void {
    const firstEnd = this.crEndsLines ? firstLineEnd(piece) : piece.indexOf(LF)
    if (!this.#dropsLine && this.#held.length + (firstEnd < 0 ? piece.length : firstEnd) > this.#maxLine) {
      this.#held.clear()
      this.#dropsLine = true
      this.#sink.longLine()
    }
    if (firstEnd < 0) {
      if (!this.#dropsLine) this.#held.add(piece)
      return
    }
    let end = piece.length
    while (piece[end - 1] !== LF && !(this.crEndsLines && piece[end - 1] === CR)) end--
    const lines = this.#held.take(piece.subarray(this.#dropsLine ? firstEnd : 0, end))
    this.#dropsLine = false
    this.#held.add(piece.subarray(end))
    this.#decode(lines)
  }

  #decode(lines: Buffer): void {
    const valid = isUtf8(lines)
    this.#sink.block(valid ? lines.toString() : decodeDamaged(lines), !valid)
  }
}
