/** What the packings share whose decoders are WebAssembly, and so run without waiting. */
import fs from 'node:fs'
import { afterRead, type ByteSource, type UnpackSetup } from '../../model/source.ts'
import { builtFile, requireFrom } from '../../system/installation.ts'
import { type Converted, NO_BYTES } from '../filter.ts'
import { BombGuard } from './bomb-guard.ts'

const PACKED_READ_SIZE = 2 ** 18

export interface Decoder {
  /**
   * Decodes some of `packed`, which may be empty. Using nothing and giving nothing asks for more. The output lasts
   * until the next call. Throws an `IoError` for damage.
   */
  decode(packed: Buffer): Converted
  /** Throws an `IoError` unless the stream may end here. */
  end(): void
}

export class DecodedSource implements ByteSource {
  packedBytesRead = 0
  readonly #source: ByteSource
  readonly #decoder: Decoder
  readonly #guard: BombGuard
  readonly #buffer = Buffer.allocUnsafe(PACKED_READ_SIZE)
  #packed = NO_BYTES
  #undelivered = NO_BYTES
  #failure: unknown

  constructor(source: ByteSource, decoder: Decoder, setup: UnpackSetup) {
    this.#source = source
    this.#decoder = decoder
    this.#guard = new BombGuard(setup.maxRecord)
  }

  read(into: Buffer): number | Promise<number> {
    for (;;) {
      const length = this.#fill(into)
      if (length > 0) return length
      if (this.#failure) throw this.#failure
      const count = this.#source.read(this.#buffer)
      if (typeof count !== 'number')
        return afterRead(count, (arrived) => (this.#accept(arrived) ? this.read(into) : 0))
      if (!this.#accept(count)) return 0
    }
  }

  close(): void {
    this.#source.close()
  }

  #accept(length: number): boolean {
    this.#packed = this.#buffer.subarray(0, length)
    if (length === 0) this.#decoder.end()
    return length > 0
  }

  /** A failure waits until the bytes before it have been delivered. */
  #fill(into: Buffer): number {
    let length = 0
    while (length < into.length && !this.#failure) {
      if (this.#undelivered.length > 0) {
        const count = Math.min(this.#undelivered.length, into.length - length)
        // Into memory that threads share, `copy` goes word by word, and `fill` at full speed.
        into.fill(this.#undelivered, length, (length += count))
        this.#undelivered = this.#undelivered.subarray(count)
        continue
      }
      try {
        const { used, output } = this.#decoder.decode(this.#packed)
        if (used === 0 && output.length === 0) break
        this.packedBytesRead += used
        this.#guard.count(used, output)
        this.#packed = this.#packed.subarray(used)
        this.#undelivered = output
      } catch (error) {
        this.#failure = error
      }
    }
    return length
  }
}

export interface WasmExports {
  readonly memory: { readonly buffer: ArrayBuffer }
}

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object
  Instance: new (module: object, imports: object) => { exports: unknown }
}

const compiled = new Map<string, object>()

/**
 * A fresh instance of the WebAssembly that a package holds as base64. Its own wrapper is passed by, since that
 * starts asynchronously, which `read()` cannot wait for, and loses errors and output.
 */
export function instantiateEmbedded<Exports extends WasmExports>(name: string, imports: object): Exports {
  if (!compiled.has(name)) {
    const text = fs.readFileSync(requireFrom(builtFile('pxi.cjs')).resolve(name), 'latin1')
    compiled.set(name, new WebAssembly.Module(Buffer.from(/AGFzbQ[\w+/=]+/.exec(text)![0], 'base64')))
  }
  return new WebAssembly.Instance(compiled.get(name)!, imports).exports as Exports
}
