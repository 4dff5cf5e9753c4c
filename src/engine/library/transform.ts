import { Transform, type TransformCallback } from 'node:stream'
import { convert, start } from './pipelines.ts'
import type { ConvertOptions, Results, Stage } from './types.ts'

/**
 * A stream that takes bytes. It gives the results of `stages` as values, or with the option `to` as bytes.
 * Since `null` would end a Node stream, a result that is `null` is a bad record unless `to` is given.
 */
export function transform(stages: readonly Stage[] = [], options: ConvertOptions = {}): Transform {
  return new PipelineTransform(stages, options)
}

interface Written {
  readonly chunk: Buffer
  readonly done: () => void
}

/** The engine pulls its input, so each chunk that is written waits here until the engine asks for it. */
class PipelineTransform extends Transform {
  readonly #results: Results<unknown>
  readonly #pushedAll: Promise<void>
  #written: Written | undefined
  #failure: Error | undefined
  #inputEnded = false
  #engineEnded = false
  #wakeEngine: (() => void) | undefined
  #wakeResults: (() => void) | undefined

  constructor(stages: readonly Stage[], options: ConvertOptions) {
    super({ readableObjectMode: options.to === undefined })
    this.#results =
      options.to === undefined
        ? valuesOf(this.#input(), stages, options)
        : convert(this.#input(), stages, options)
    this.#pushedAll = this.#pushResults().catch((error: Error) => this.#fail(error))
  }

  // In place of `_transform`, whose wait for the reader `#pushResults` does more exactly.
  override _write(chunk: Buffer, _encoding: BufferEncoding, done: () => void): void {
    if (this.#engineEnded) return done()
    this.#written = { chunk, done }
    this.#wakeEngine?.()
  }

  override _flush(done: TransformCallback): void {
    this.#inputEnded = true
    this.#wakeEngine?.()
    void this.#pushedAll.then(() => this.#failure ?? done())
  }

  override read(size?: number): unknown {
    const result: unknown = super.read(size)
    if (this.#failure && result === null && size !== 0) this.destroy(this.#failure)
    return result
  }

  override _read(): void {
    this.#wakeResults?.()
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    void this.#results.return?.().then(() => done(error))
    this.#wakeResults?.()
  }

  async *#input(): AsyncGenerator<Buffer> {
    while (this.#written || !this.#inputEnded) {
      if (!this.#written) await new Promise<void>((resolve) => (this.#wakeEngine = resolve))
      if (!this.#written) continue
      yield this.#written.chunk
      this.#acknowledge()
    }
  }

  /** Destroying a stream drops what it holds, so the error waits until the results before it have been read. */
  #fail(error: Error): void {
    this.#failure = error
    if (this.readableLength === 0) this.destroy(error)
    else this.emit('readable')
  }

  #acknowledge(): void {
    const written = this.#written
    this.#written = undefined
    written?.done()
  }

  async #pushResults(): Promise<void> {
    for await (const result of this.#results) {
      if (!this.push(result) && !this.destroyed)
        await new Promise<void>((resolve) => (this.#wakeResults = resolve))
    }
    // After `head`, the results end at once, and the input that still comes is dropped.
    this.#engineEnded = true
    if (!this.destroyed) this.push(null)
    this.#acknowledge()
  }
}

function valuesOf(
  input: AsyncIterable<Buffer>,
  stages: readonly Stage[],
  options: ConvertOptions,
): Results<unknown> {
  return start(input, stages, options, (producer) => ({
    result(value) {
      if (value === null)
        throw new Error(
          'a stream of values cannot carry null. Wrap each result, as in {value: .}, or use run()',
        )
      producer.put(value)
    },
  }))
}
