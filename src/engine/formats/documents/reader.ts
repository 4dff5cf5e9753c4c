/** Reads formats whose records are whole documents, which are gathered line by line and then parsed. */
import type { ChunkReader, InputStyle, OriginalText, Reader, ReaderSetup } from '../../model/format.ts'
import { originalOf } from '../lines/damaged-text.ts'
import { type LineSink, LineSplitter } from '../lines/line-splitter.ts'
import { textLimitOf } from '../lines/text-limit.ts'
import { NOT_UTF8, tooLarge } from '../wording.ts'
import { tooLargeForHeap } from './syntax.ts'

const LINES_PER_HEAP_CHECK = 2 ** 14

export interface DocumentFormat {
  /** Where a line stands. `preamble` may come before the start of a document without being one itself. */
  roleOf(line: string): 'start' | 'end' | 'preamble' | 'content'
  /** Gives the sink a record or a report, or nothing if the text holds no document. */
  parse(text: string, firstLine: number, original: OriginalText): void
  style(): InputStyle
}

class Gatherer implements LineSink {
  readonly #format: DocumentFormat
  readonly #setup: ReaderSetup
  readonly #maxRecord: number
  #lines: string[] = []
  #firstLine = 0
  #bytes = 0
  #hasBegun = false
  #damagedLine: number | undefined
  #isRefused = false

  constructor(format: DocumentFormat, setup: ReaderSetup) {
    this.#format = format
    this.#setup = setup
    this.#maxRecord = textLimitOf(setup.options)
  }

  line(text: string, number: number, damaged: boolean): void {
    const role = this.#format.roleOf(text)
    if (role === 'start' && this.#hasBegun) this.finish()
    this.#hasBegun ||= role !== 'preamble'
    this.#firstLine ||= number
    this.#bytes += Buffer.byteLength(text) + 1
    if (damaged) this.#damagedLine ??= number
    if (this.#bytes > this.#maxRecord && !this.#isRefused) this.#refuse()
    if (!this.#isRefused && this.#lines.push(text) % LINES_PER_HEAP_CHECK === 0) {
      const error = tooLargeForHeap(2 * this.#bytes)
      if (error) this.#refuse(error.message)
    }
    if (role === 'end') this.finish()
  }

  longLine(number: number): void {
    this.#hasBegun = true
    this.#firstLine ||= number
    this.#refuse()
  }

  finish(): void {
    const { sink } = this.#setup
    const text = this.#lines.join('\n')
    this.#lines = []
    if (!this.#isRefused && !sink.stopped) {
      if (this.#damagedLine) sink.bad(NOT_UTF8, this.#damagedLine, originalOf(text))
      else this.#format.parse(`${text}\n`, this.#firstLine || this.#setup.firstLine, text)
    }
    this.#firstLine = this.#bytes = 0
    this.#hasBegun = this.#isRefused = false
    this.#damagedLine = undefined
  }

  #refuse(message = tooLarge('document', this.#maxRecord)): void {
    if (!this.#isRefused) this.#setup.sink.bad(message, this.#firstLine)
    this.#isRefused = true
    this.#lines = []
  }
}

export function readDocumentBytes(format: DocumentFormat, setup: ReaderSetup): Reader {
  const gatherer = new Gatherer(format, setup)
  const splitter = new LineSplitter(gatherer, setup.firstLine, textLimitOf(setup.options))
  return {
    read: (bytes) => splitter.read(bytes),
    end(cutOff) {
      if (cutOff) return
      splitter.end(false)
      gatherer.finish()
    },
    style: () => format.style(),
  }
}

/** No document reaches past its chunk. */
export function readDocumentChunks(format: DocumentFormat, setup: ReaderSetup): ChunkReader {
  const gatherer = new Gatherer(format, setup)
  return {
    read(chunks, lines) {
      chunks.forEach((chunk, index) => {
        if (chunk.trim() === '') return
        const chunkLines = chunk.replace(/\r?\n$/, '').split(/\r?\n/)
        chunkLines.forEach((text, offset) => gatherer.line(text, lines[index] + offset, false))
        gatherer.finish()
      })
    },
    end() {},
    style: () => format.style(),
  }
}
