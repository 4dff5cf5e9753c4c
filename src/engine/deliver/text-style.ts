/** How a file's text is stored and how its lines end: found before an edit runs, and applied to the result. */
import { createEncoder, type Encode } from '../io/encodings/encoders.ts'
import { openContent, openText } from '../io/text-source.ts'
import type { Options } from '../model/pipeline.ts'
import type { Sink } from '../model/sink.ts'
import type { ByteSource, Input, Storage, TextSource } from '../model/source.ts'
import { serveSignals } from '../system/cleanup.ts'

const SAMPLE_SIZE = 2 ** 18
const LARGE_SIZE = 2 ** 23
const READS_PER_TURN = 64
const QUIET = { note() {}, printError() {} }
const MARK = '\ufeff'

export interface Survey {
  readonly storage: Storage
  readonly droppedLines: number
  readonly lineEnd: string
  readonly endsWithNewline: boolean
  readonly isLarge: boolean
  /** The start of the text. */
  readonly sample: Buffer
}

/** For an input that can be read only once. */
export function unsurveyed(): Survey {
  const storage = { encoding: 'utf-8', byteOrderMark: false }
  return {
    storage,
    droppedLines: 0,
    lineEnd: '\n',
    endsWithNewline: true,
    isLarge: false,
    sample: Buffer.alloc(0),
  }
}

/** The run itself says what there is to say about the input. */
export function quietText(input: Input, options: Options): TextSource {
  return openText(input.open(), options, QUIET)
}

/** Each block is overwritten by the next. The source is closed at the end. */
export async function* blocksOf(source: ByteSource, signal?: AbortSignal): AsyncGenerator<Buffer> {
  const buffer = Buffer.allocUnsafe(SAMPLE_SIZE)
  try {
    for (let reads = 1, length; !signal?.aborted && (length = await source.read(buffer)) > 0; reads++) {
      yield buffer.subarray(0, length)
      if (reads % READS_PER_TURN === 0) await serveSignals()
    }
  } finally {
    source.close()
  }
}

/** Reads all of the input, since its very last bytes may be the ones that settle the encoding. */
export async function survey(input: Input, options: Options, signal?: AbortSignal): Promise<Survey> {
  const text = quietText(input, options)
  const start: Buffer[] = []
  let size = 0
  let lastTwo = ''
  for await (const bytes of blocksOf(text, signal)) {
    if (size < SAMPLE_SIZE) start.push(Buffer.from(bytes))
    size += bytes.length
    lastTwo = (lastTwo + bytes.toString('latin1', Math.max(0, bytes.length - 2))).slice(-2)
  }
  const sample = Buffer.concat(start)
  // The first line end may lie inside a quoted cell; one that ends the file cannot.
  const lastLineEnd = /(?:\r\n|\r|\n)$/.exec(lastTwo)?.[0]
  const unquoted = (): string => sample.toString('latin1').replace(/"[^"]*"/g, '')
  const lineEnd = lastLineEnd ?? /\r\n|\r|\n/.exec(unquoted())?.[0] ?? '\n'
  const { storage, droppedLines } = text
  return {
    storage,
    droppedLines,
    lineEnd,
    endsWithNewline: lastLineEnd !== undefined,
    isLarge: size > LARGE_SIZE,
    sample,
  }
}

/** Gives a writer's text the line ends of the file that it replaces. */
export class LineEndSink implements Sink {
  readonly #next: Sink
  readonly #lineEnd: string
  readonly #needsLineEnd: (lastText: string) => boolean
  #last = ''
  /** A line end that is written only if more follows, or the file needs one at its end. */
  #held = ''

  constructor(next: Sink, lineEnd: string, needsLineEnd: (lastText: string) => boolean) {
    this.#next = next
    this.#lineEnd = lineEnd
    this.#needsLineEnd = needsLineEnd
  }

  write(bytes: Buffer): void | Promise<void> {
    const text = this.#held + bytes.toString('latin1')
    this.#held = /\r?\n?$/.exec(text.slice(-2))![0]
    this.#last = this.#last.slice(-SAMPLE_SIZE) + text.slice(0, text.length - this.#held.length)
    return this.#send(text.slice(0, text.length - this.#held.length))
  }

  async end(): Promise<void> {
    if (this.#needsLineEnd(this.#last)) await this.#send(this.#held)
    await this.#next.end?.()
  }

  #send(text: string): void | Promise<void> {
    const lineEnd = this.#lineEnd
    return this.#next.write(Buffer.from(lineEnd === '\n' ? text : text.replace(/\r?\n/g, lineEnd), 'latin1'))
  }
}

/** A sink for UTF-8, which `next` gets in the encoding of `storage`. */
export function encodedAs(storage: Storage, next: Sink): Sink {
  if (storage.encoding === 'utf-8' && !storage.byteOrderMark) return next
  const encode: Encode = createEncoder(storage.encoding)
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true })
  let needsMark = storage.byteOrderMark
  return {
    write(bytes) {
      let text = decoder.decode(bytes, { stream: true })
      if (text === '') return
      if (needsMark && !text.startsWith(MARK)) text = MARK + text
      needsMark = false
      return next.write(encode(text))
    },
    end: () => next.end?.(),
  }
}

/** Passes bytes on, and reads `source` alongside for as long as they are the same. */
export class ComparingSink implements Sink {
  /** Settled by `end`. */
  isSame = true
  readonly #blocks: AsyncGenerator<Buffer>
  readonly #next: Sink | undefined
  #ahead: Buffer = Buffer.alloc(0)

  constructor(open: () => ByteSource, next?: Sink) {
    this.#blocks = (async function* () {
      yield* blocksOf(open())
    })()
    this.#next = next
  }

  write(bytes: Buffer): void | Promise<void> {
    if (!this.isSame) return this.#next?.write(bytes)
    const copy = Buffer.from(bytes)
    return this.#compare(copy).then(() => this.#next?.write(copy))
  }

  async end(): Promise<void> {
    this.isSame &&= !(await this.#readAhead())
    await this.#next?.end?.()
  }

  async close(): Promise<void> {
    await this.#blocks.return(undefined)
  }

  async #compare(bytes: Buffer): Promise<void> {
    for (let rest = bytes; rest.length > 0 && this.isSame;) {
      const hasMore = await this.#readAhead()
      const length = Math.min(rest.length, this.#ahead.length)
      this.isSame = hasMore && rest.subarray(0, length).equals(this.#ahead.subarray(0, length))
      rest = rest.subarray(length)
      this.#ahead = this.#ahead.subarray(length)
    }
  }

  async #readAhead(): Promise<boolean> {
    if (this.#ahead.length === 0) this.#ahead = (await this.#blocks.next()).value ?? this.#ahead
    return this.#ahead.length > 0
  }
}

/** Some older encodings have two codes for one character, and only one of them would be written back. */
export async function survivesEncoding(input: Input, options: Options, storage: Storage): Promise<boolean> {
  if (storage.encoding.startsWith('utf-')) return true
  const comparing = new ComparingSink(() => openContent(input.open(), options, QUIET).bytes)
  const sink = encodedAs(storage, comparing)
  try {
    for await (const bytes of blocksOf(quietText(input, { ...options, skipLines: 0 })))
      await sink.write(bytes)
    await sink.end?.()
    return comparing.isSame
  } finally {
    await comparing.close()
  }
}
