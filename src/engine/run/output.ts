/** A run's way out: the writer, the buffer that it fills, and the queue of writes to the destination. */
import { ByteBuffer } from '../io/byte-buffer.ts'
import { WriteQueue } from '../io/write-queue.ts'
import type { TextSink, Writer, WriterSetup } from '../model/format.ts'
import type { WordRecords } from '../model/gathering.ts'
import type { Sink } from '../model/sink.ts'
import type { PlannedWriter } from '../plan/writer.ts'

const BLOCK_SIZE = 128 * 1024

/** Writes results in the writer's place. What it does not write is left to the writer. */
export interface QuickWriter {
  write(value: unknown): boolean
  /** Gives how many, from the first, it wrote. */
  writeWords(results: WordRecords): number
}

export class Output {
  readonly buffer: ByteBuffer
  readonly #queue: WriteQueue
  #writer: Writer | undefined
  #quickWriter: QuickWriter | undefined

  constructor(destination: Sink | undefined, fail: (error: unknown) => void) {
    this.#queue = new WriteQueue(destination, fail)
    this.buffer = new ByteBuffer((bytes) => this.#queue.send(bytes))
    this.buffer.use(Buffer.allocUnsafeSlow(BLOCK_SIZE), 0, BLOCK_SIZE)
  }

  get writer(): Writer | undefined {
    return this.#writer
  }

  /** Settles when the writes so far are done. */
  get pending(): Promise<void> | undefined {
    return this.#queue.pending
  }

  open(
    { definition, conditions }: PlannedWriter,
    setup: Pick<WriterSetup, 'inputColumns' | 'resume'>,
    sink: Omit<TextSink, 'write' | 'writeBytes'>,
  ): void {
    const { buffer } = this
    this.#writer = definition.create({
      ...conditions,
      ...setup,
      sink: {
        ...sink,
        write: (text) => buffer.writeText(text),
        writeBytes: (bytes) => buffer.writeBytes(bytes),
      },
    })
  }

  /** What `work` writes may reach the destination from another thread. It is all on its way once this has settled. */
  async writingBehind(work: () => Promise<void>): Promise<void> {
    this.#queue.writeBehind()
    try {
      await work()
    } finally {
      this.#queue.catchUp()
    }
  }

  writeQuicklyWith(quickWriter: QuickWriter | undefined): void {
    this.#quickWriter = quickWriter
  }

  writeQuickly(value: unknown): boolean {
    return this.#quickWriter !== undefined && this.#quickWriter.write(value)
  }

  writeWords(results: WordRecords): number {
    return this.#quickWriter?.writeWords(results) ?? 0
  }

  write(value: unknown): void {
    if (!this.writeQuickly(value)) this.#writer?.write(value)
  }
}
