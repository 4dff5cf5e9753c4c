/** A run's way out: the writer, the buffer that it fills, and the queue of writes to the destination. */
import { ByteBuffer } from '../io/byte-buffer.ts'
import { WriteQueue } from '../io/write-queue.ts'
import type { TextSink, Writer, WriterSetup } from '../model/format.ts'
import type { Sink } from '../model/sink.ts'
import type { PlannedWriter } from '../plan/writer.ts'

const BLOCK_SIZE = 128 * 1024

/** Writes a result in the writer's place and gives true, or leaves it to the writer. */
export type QuickWrite = (value: unknown) => boolean

export class Output {
  readonly buffer: ByteBuffer
  readonly #queue: WriteQueue
  #writer: Writer | undefined
  #quickWrite: QuickWrite | undefined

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

  writeQuicklyWith(quickWrite: QuickWrite | undefined): void {
    this.#quickWrite = quickWrite
  }

  writeQuickly(value: unknown): boolean {
    return this.#quickWrite !== undefined && this.#quickWrite(value)
  }

  write(value: unknown): void {
    if (!this.writeQuickly(value)) this.#writer?.write(value)
  }
}
