/** The XML reader: bytes → text → one `XmlDocument` after another. The first fault ends the input. */
import type { ChunkReader, InputStyle, Reader, ReaderSetup } from '../../model/format.ts'
import { fullHeapError } from '../../system/heap.ts'
import { Utf8Pieces } from '../lines/utf8-pieces.ts'
import { NOT_UTF8 } from '../wording.ts'
import { XmlDocument } from './document.ts'
import { XmlFault } from './fault.ts'
import { type Route, routeOf } from './route.ts'

// Larger strings would skip the young generation, and be slower to collect.
const BLOCK_SIZE = 2 ** 16
/** In characters. Once so much is held, the heap is watched. */
const LARGE = 2 ** 20

const STYLE: InputStyle = { writerOptions: {}, wouldLose: 'the layout, and any comments' }

export class XmlReader implements Reader {
  readonly #setup: ReaderSetup
  readonly #route: Route | undefined
  readonly #pieces = new Utf8Pieces()
  #document: XmlDocument | undefined
  /** The line after the documents that have ended, and then after the current one's text so far. */
  #line: number
  #afterCr = false
  #sawRoot = false
  #hasFailed = false

  constructor(setup: ReaderSetup) {
    this.#setup = setup
    this.#route = setup.path && routeOf(setup.path.segments)
    this.#line = setup.firstLine
  }

  read(bytes: Buffer): void {
    for (let from = 0; from < bytes.length; from += BLOCK_SIZE)
      this.#guarded(() => {
        this.#readText(this.#pieces.decode(bytes.subarray(from, from + BLOCK_SIZE)))
        if (this.#pieces.isDamaged) this.#fail(NOT_UTF8, this.#document?.line ?? this.#line)
      })
  }

  end(cutOff = false): void {
    if (cutOff) return
    this.#guarded(() => {
      const document = this.#document
      if (this.#pieces.endsInsideCharacter) return this.#fail(NOT_UTF8, document?.line ?? this.#line)
      document?.end()
      if (document && !this.#sawRoot) this.#fail('invalid XML: there is no root element', document.firstLine)
    })
  }

  style(): InputStyle {
    return STYLE
  }

  #guarded(work: () => void): void {
    if (this.#hasFailed || this.#setup.sink.stopped) return
    try {
      work()
    } catch (fault) {
      if (!(fault instanceof XmlFault)) throw fault
      this.#fail(fault.message, this.#document!.firstLine + (fault.line ?? 1) - 1)
    }
  }

  #fail(message: string, line: number): void {
    this.#hasFailed = true
    if (!this.#setup.sink.stopped) this.#setup.sink.bad(message, line)
  }

  #readText(text: string): void {
    for (let rest = text; rest !== '' && !this.#setup.sink.stopped;) {
      if (!this.#document) {
        // Strictly, nothing may come before a declaration, but templates often leave a blank line there.
        rest = this.#pass(rest, /^[ \t\r\n\ufeff]*/.exec(rest)![0].length)
        if (rest === '') return
        this.#document = new XmlDocument(this.#setup, this.#route, this.#line)
      }
      const taken = this.#document.write(rest)
      rest = this.#pass(rest, taken ?? rest.length)
      if (taken === undefined) return this.#watchHeap(this.#document)
      this.#document = undefined
      this.#sawRoot = true
    }
  }

  /** Counts the lines in the first `length` characters, and gives the others. */
  #pass(text: string, length: number): string {
    if (length === 0) return text
    const passed = text.slice(this.#afterCr && text[0] === '\n' ? 1 : 0, length)
    for (const lineEnd = /\r\n?|\n/g; lineEnd.test(passed);) this.#line++
    this.#afterCr = text[length - 1] === '\r'
    return text.slice(length)
  }

  #watchHeap({ held, firstLine }: XmlDocument): void {
    const advice = 'Read its elements with a path as the first stage'
    // Writing the record out will take about its size again, twice.
    const error =
      held > LARGE ? fullHeapError({ subject: 'the document takes', advice, coming: 2 * held }) : undefined
    if (error) this.#fail(error.message, firstLine)
  }
}

/** Each chunk is read as an input of its own. */
export function readXmlChunks(setup: ReaderSetup): ChunkReader {
  return {
    read(chunks, lines) {
      chunks.forEach((chunk, index) => {
        const reader = new XmlReader({ ...setup, firstLine: lines[index] })
        reader.read(Buffer.from(chunk))
        reader.end()
      })
    },
    end() {},
    style: () => STYLE,
  }
}
