/** How a file's text is stored and how its lines end: found before `--in-place` runs, and applied to the result. */
import { createEncoder, type Encode } from '../io/encodings/encoders.ts'
import { openText } from '../io/text-source.ts'
import type { Options } from '../model/pipeline.ts'
import type { Sink } from '../model/sink.ts'
import type { Input, Storage } from '../model/source.ts'
import { serveSignals } from '../system/cleanup.ts'

const SAMPLE_SIZE = 2 ** 18
const READS_PER_TURN = 64
const MARK = '\ufeff'

export interface Survey {
  readonly storage: Storage
  readonly droppedLines: number
  readonly lineEnd: string
  readonly endsWithNewline: boolean
  /** The start of the text. */
  readonly sample: Buffer
}

/** Reads all of the input, since its very last bytes may be the ones that settle the encoding. */
export async function survey(input: Input, options: Options, signal?: AbortSignal): Promise<Survey> {
  const text = openText(input.open(), options, { note() {}, printError() {} })
  const buffer = Buffer.allocUnsafe(SAMPLE_SIZE)
  const start: Buffer[] = []
  let sampled = 0
  let lastTwo = ''
  try {
    for (let reads = 1, length; !signal?.aborted && (length = await text.read(buffer)) > 0; reads++) {
      if (sampled < SAMPLE_SIZE) start.push(Buffer.from(buffer.subarray(0, length)))
      sampled += length
      lastTwo = (lastTwo + buffer.toString('latin1', Math.max(0, length - 2), length)).slice(-2)
      if (reads % READS_PER_TURN === 0) await serveSignals()
    }
  } finally {
    text.close()
  }
  const sample = Buffer.concat(start)
  // The first line end may lie inside a quoted cell; one that ends the file cannot.
  const lastLineEnd = /(?:\r\n|\r|\n)$/.exec(lastTwo)?.[0]
  const unquoted = (): string => sample.toString('latin1').replace(/"[^"]*"/g, '')
  const lineEnd = lastLineEnd ?? /\r\n|\r|\n/.exec(unquoted())?.[0] ?? '\n'
  const { storage, droppedLines } = text
  return { storage, droppedLines, lineEnd, endsWithNewline: lastLineEnd !== undefined, sample }
}

export interface TextStyle extends Storage {
  /** What each LF becomes. */
  readonly lineEnd: string
  readonly endsWithNewline: boolean
}

export function isAsWritten(style: TextStyle): boolean {
  return style.encoding === 'utf-8' && !style.byteOrderMark && style.lineEnd === '\n' && style.endsWithNewline
}

/** Gives a writer's UTF-8 the style of the file that it replaces. */
export class StyledSink implements Sink {
  readonly #next: Sink
  readonly #style: TextStyle
  readonly #encode: Encode
  readonly #decoder = new TextDecoder('utf-8', { ignoreBOM: true })
  #isAtStart = true
  /** A line end that is written only if more follows, or the file had one at its end. */
  #held = ''

  constructor(next: Sink, style: TextStyle) {
    this.#next = next
    this.#style = style
    this.#encode = createEncoder(style.encoding)
  }

  write(bytes: Buffer): void | Promise<void> {
    let text = this.#held + this.#decoder.decode(bytes, { stream: true })
    if (text === '') return
    if (this.#isAtStart && this.#style.byteOrderMark && !text.startsWith(MARK)) text = MARK + text
    this.#isAtStart = false
    this.#held = /\r?\n?$/.exec(text.slice(-2))![0]
    return this.#send(text.slice(0, text.length - this.#held.length))
  }

  async end(): Promise<void> {
    if (this.#style.endsWithNewline) await this.#send(this.#held)
    await this.#next.end?.()
  }

  #send(text: string): void | Promise<void> {
    const { lineEnd } = this.#style
    return this.#next.write(this.#encode(lineEnd === '\n' ? text : text.replace(/\r?\n/g, lineEnd)))
  }
}
