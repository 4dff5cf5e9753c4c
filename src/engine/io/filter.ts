import type { ByteSource } from '../model/source.ts'

export const NO_BYTES: Buffer = Buffer.alloc(0)

/** One step from stored bytes to text. What it gives must not depend on where its input was cut. */
export interface Filter {
  /**
   * Converts as much of the start of `bytes` as it likes, and is offered the rest again. Using nothing asks for
   * more bytes, which is not allowed `atEnd`, where `bytes` may be empty. The output may be a part of them.
   */
  convert(bytes: Buffer, atEnd: boolean): Converted
  /** True once every further byte would pass unchanged. */
  readonly finished: boolean
}

export interface Converted {
  readonly used: number
  readonly output: Buffer
}

export const NEEDS_MORE: Converted = { used: 0, output: NO_BYTES }

export const passed = (bytes: Buffer): Converted => ({ used: bytes.length, output: bytes })

export const dropped = (length: number): Converted => ({ used: length, output: NO_BYTES })

/** A source seen through a filter. It reads into the caller's buffer, and bytes that pass are not copied. */
export class FilteredSource implements ByteSource {
  readonly #source: ByteSource
  readonly #filter: Filter
  #unconverted = NO_BYTES
  #undelivered = NO_BYTES
  #needsMore = true
  #ended = false
  #failure: unknown

  constructor(source: ByteSource, filter: Filter) {
    this.#source = source
    this.#filter = filter
  }

  read(into: Buffer): number | Promise<number> {
    const isEmpty = this.#unconverted.length === 0 && this.#undelivered.length === 0
    if (this.#filter.finished && isEmpty && !this.#ended) return this.#source.read(into)
    for (;;) {
      const length = this.#step(into)
      if (typeof length === 'number') return length
      if (length) return this.#keepStepping(length, into)
    }
  }

  close(): void {
    this.#source.close()
  }

  async #keepStepping(first: Promise<number | undefined>, into: Buffer): Promise<number> {
    let length = await first
    while (length === undefined) length = await this.#step(into)
    return length
  }

  /** Gives `undefined` if there is nothing to deliver yet. */
  #step(into: Buffer): number | undefined | Promise<number | undefined> {
    if (this.#undelivered.length > 0) return this.#deliver(this.#undelivered, into)
    if (this.#unconverted.length > 0 && (this.#ended || !this.#needsMore))
      return this.#convert(this.#unconverted, into)
    if (this.#failure) throw this.#failure
    if (this.#ended) return 0

    let length: number | Promise<number>
    try {
      length = this.#source.read(into)
    } catch (error) {
      return this.#end(into, error)
    }
    if (typeof length === 'number') return this.#accept(length, into)
    return length.then(
      (arrived) => this.#accept(arrived, into),
      (error) => this.#end(into, error),
    )
  }

  /** A failure waits until the bytes before it have been delivered. */
  #end(into: Buffer, failure?: unknown): number | undefined {
    this.#ended = true
    this.#failure = failure
    return this.#convert(this.#unconverted, into)
  }

  #accept(length: number, into: Buffer): number | undefined {
    if (length === 0) return this.#end(into)
    const arrived = into.subarray(0, length)
    const bytes = this.#unconverted.length > 0 ? Buffer.concat([this.#unconverted, arrived]) : arrived
    return this.#convert(bytes, into)
  }

  #convert(bytes: Buffer, into: Buffer): number | undefined {
    const { used, output } = this.#filter.finished ? passed(bytes) : this.#filter.convert(bytes, this.#ended)
    const rest = bytes.subarray(used)
    this.#needsMore = used === 0 && !this.#filter.finished
    // The caller will overwrite its buffer.
    this.#unconverted = rest.buffer === into.buffer ? Buffer.from(rest) : rest
    return output.length > 0 ? this.#deliver(output, into) : undefined
  }

  #deliver(output: Buffer, into: Buffer): number {
    const isInPlace = output.buffer === into.buffer && output.byteOffset === into.byteOffset
    const length = isInPlace ? output.length : output.copy(into)
    this.#undelivered = output.subarray(length)
    return length
  }
}
