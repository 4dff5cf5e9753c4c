import { isUtf8 } from 'node:buffer'
import type {
  ChunkReader,
  OriginalText,
  Reader,
  ReaderDefinition,
  ReaderSetup,
  RecordSink,
} from '../../model/format.ts'
import { CR, LF } from '../../system/ascii.ts'
import { NOT_UTF8 } from '../wording.ts'

/** The part in which chunkers differ. It puts what it cuts into a `ChunkBatch`. */
export interface Cutter {
  read(bytes: Buffer): void
  end(cutOff: boolean): void
}

/** The chunks of one read, on their way to the reader. */
export class ChunkBatch {
  readonly #reader: ChunkReader
  readonly #sink: RecordSink
  #chunks: string[] = []
  #lines: number[] = []

  constructor(reader: ChunkReader, sink: RecordSink) {
    this.#reader = reader
    this.#sink = sink
  }

  add(chunk: string, line: number): void {
    this.#chunks.push(chunk)
    this.#lines.push(line)
  }

  addBytes(chunk: Buffer, line: number): void {
    if (isUtf8(chunk)) this.add(chunk.toString(), line)
    else this.bad(NOT_UTF8, line, Buffer.from(chunk))
  }

  /** The chunks before a bad one go first, so that records and reports keep the order of the input. */
  bad(message: string, line: number, text?: OriginalText): void {
    if (this.#chunks.length > 0) this.handOver()
    this.#sink.bad(message, line, text)
  }

  handOver(): void {
    const [chunks, lines] = [this.#chunks, this.#lines]
    this.#chunks = []
    this.#lines = []
    this.#reader.read(chunks, lines)
  }
}

/** Joins a cutter to a reader, which is called for each read and at the end, with or without chunks. */
export function readChunks(
  definition: ReaderDefinition,
  setup: ReaderSetup,
  createCutter: (batch: ChunkBatch, setup: ReaderSetup) => Cutter,
): Reader {
  const reader = definition.fromChunks(setup)
  const batch = new ChunkBatch(reader, setup.sink)
  const cutter = createCutter(batch, setup)
  return {
    read(bytes) {
      cutter.read(bytes)
      batch.handOver()
    },
    stall: () => reader.stall?.(),
    end(cutOff = false) {
      cutter.end(cutOff)
      batch.handOver()
      reader.end()
    },
    style: reader.style?.bind(reader),
  }
}

/** Counts LF, CRLF and CR over bytes that are given in order, cut anywhere. */
export class LineCounter {
  line: number
  #previous = 0

  constructor(firstLine: number) {
    this.line = firstLine
  }

  pass(bytes: Buffer): void {
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at]
      if (byte === CR || (byte === LF && this.#previous !== CR)) this.line++
      this.#previous = byte
    }
  }
}
