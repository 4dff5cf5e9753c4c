import type { TextSink, Writer } from '../model/format.ts'
import { chooseWriter } from '../plan/choices.ts'
import { STALL_MS } from '../run/pump.ts'
import { messageOf, UsageError } from '../system/errors.ts'
import { BadRecords } from './bad-record.ts'
import { Channel, type Producer } from './channel.ts'
import { writeSettings } from './settings.ts'
import type { Results, WriteOptions } from './types.ts'

type Records = Iterable<unknown> | AsyncIterable<unknown>

const BLOCK_LENGTH = 64 * 1024

/** Records as UTF-8 in the format `to`, in pieces. */
export function write(records: Records, options: WriteOptions = {}): Results<Buffer> {
  let output: Output | undefined

  async function produce(producer: Producer<Buffer>): Promise<void> {
    if (
      typeof records !== 'object' ||
      !records ||
      !(Symbol.iterator in records || Symbol.asyncIterator in records)
    )
      throw new UsageError(
        'write() takes an array or another iterable of records. For one record, pass [record]',
      )
    const { pipeline, registry } = await writeSettings(options)
    output = new Output(producer, options, (sink) =>
      chooseWriter(pipeline, registry).create({
        options: pipeline.options,
        sink,
        color: false,
        terminal: false,
        inputColumns: () => undefined,
      }),
    )
    // A source that is waiting for its next record must not hold up the end.
    const aborted = new Promise((resolve) => producer.signal.addEventListener('abort', resolve))
    if (!producer.signal.aborted) await Promise.race([output.writeAll(records), aborted])
  }

  return new Channel({ produce, release: () => output?.stopTimers() }, options.signal)
}

/** Gathers a writer's text into blocks, and passes on what it has whenever the records pause. */
class Output implements TextSink {
  readonly #producer: Producer<Buffer>
  readonly #badRecords: BadRecords
  readonly #writer: Writer
  #text = ''
  #count = 0
  #pause: NodeJS.Immediate | undefined
  #stall: NodeJS.Timeout | undefined

  constructor(producer: Producer<Buffer>, options: WriteOptions, createWriter: (sink: TextSink) => Writer) {
    this.#producer = producer
    this.#badRecords = new BadRecords(options, producer)
    this.#writer = createWriter(this)
  }

  async writeAll(records: Records): Promise<void> {
    try {
      for await (const record of records) {
        if (this.#add(record)) await this.drain()
        if (this.#producer.signal.aborted) return
        if (this.#badRecords.unhandled) break
      }
      this.stopTimers()
      this.#writer.flush?.()
      await this.#writer.end?.()
      this.#badRecords.throwUnhandled()
    } finally {
      this.#flush()
    }
  }

  /** True when it is time to `drain`. */
  #add(record: unknown): boolean {
    this.#count++
    if (record === undefined || this.#producer.signal.aborted) return false
    try {
      this.#writer.write(record)
    } catch (thrown) {
      this.bad(messageOf(thrown))
    }
    this.#pause ??= setImmediate(() => this.#paused())
    return this.#text.length >= BLOCK_LENGTH || this.#count % 1024 === 0
  }

  write(text: string): void {
    this.#text += text
  }

  writeBytes(bytes: Buffer): void {
    this.#flush()
    this.#producer.put(Buffer.from(bytes))
  }

  /** `write()` takes no listener for notes. */
  warn(): void {}

  origin(): number {
    return this.#count
  }

  bad(message: string, origin: unknown = this.#count): void {
    this.#badRecords.report({ file: '-', line: origin as number, message })
  }

  async drain(): Promise<boolean> {
    // A wait for the taker is no stall, or a slow taker would change the header.
    this.stopTimers()
    this.#flush()
    await this.#producer.wanted()
    return !this.#producer.signal.aborted
  }

  #flush(): void {
    if (this.#text !== '') this.#producer.put(Buffer.from(this.#text))
    this.#text = ''
  }

  stopTimers(): void {
    clearImmediate(this.#pause)
    clearTimeout(this.#stall)
    this.#pause = undefined
  }

  #paused(): void {
    this.stopTimers()
    this.#stall = setTimeout(() => this.#nudge('stall'), STALL_MS)
    this.#nudge('flush')
  }

  #nudge(method: 'flush' | 'stall'): void {
    try {
      this.#writer[method]?.()
      this.#flush()
    } catch (error) {
      this.#producer.fail(error)
    }
  }
}
