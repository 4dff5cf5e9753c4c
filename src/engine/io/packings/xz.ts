/** xz, by XZ Embedded compiled to WebAssembly. */
import type { ByteSource, UnpackSetup } from '../../model/source.ts'
import { IoError } from '../../system/errors.ts'
import { type Converted, dropped, NO_BYTES } from '../filter.ts'
import { DecodedSource, type Decoder, instantiateEmbedded, type WasmExports } from './decoded-source.ts'

const OK = 0
const STREAM_END = 1
const WITH_XZ = 'Try: xz -dc FILE | pxi'

/** By the library's `xz_ret`. */
const FAULTS: Readonly<Record<number, string>> = {
  4: `needs a dictionary of over 64 MB. ${WITH_XZ}`,
  5: 'is followed by bytes that are not xz, and those were not read',
  6: `uses SHA-256 or a filter that pxi lacks. ${WITH_XZ}`,
}
const DAMAGED = 'is damaged or fails its checksum, so records that were read from it may be wrong'

/** The words of a context. */
const FIELDS = { bufferSize: 0, input: 1, inputUsed: 2, output: 4, outputLength: 5 }

interface Xz extends WasmExports {
  create_context(): number
  supply_input(context: number, length: number): void
  get_next_output(context: number): number
}

export function unpackXz(packed: ByteSource, setup: UnpackSetup): ByteSource {
  return new DecodedSource(packed, new XzDecoder(), setup)
}

/** The library goes on from stream to stream by itself, and takes empty input for the end. */
class XzDecoder implements Decoder {
  readonly #xz = instantiateEmbedded<Xz>('xz-decompress', {})
  readonly #context = this.#xz.create_context()
  #mayHoldOutput = false
  #result = OK

  decode(packed: Buffer): Converted {
    // A call that fails still gives the output before the fault.
    if (this.#result !== OK) throw new IoError(`the xz stream ${FAULTS[this.#result] ?? DAMAGED}`)
    if (packed.length === 0 && !this.#mayHoldOutput) return dropped(0)
    const converted = this.#run(packed)
    this.#mayHoldOutput = converted.output.length === this.#words[FIELDS.bufferSize]
    return this.#result !== OK && converted.output.length === 0 ? this.decode(packed) : converted
  }

  end(): void {
    this.#run(NO_BYTES)
    if (this.#result !== STREAM_END)
      throw new IoError('the xz stream is cut off, so its last records are missing')
  }

  get #words(): Uint32Array {
    return new Uint32Array(this.#xz.memory.buffer, this.#context, 6)
  }

  #run(packed: Buffer): Converted {
    const xz = this.#xz
    const length = Math.min(packed.length, this.#words[FIELDS.bufferSize])
    packed.copy(new Uint8Array(xz.memory.buffer), this.#words[FIELDS.input], 0, length)
    this.#words[FIELDS.outputLength] = 0
    xz.supply_input(this.#context, length)
    this.#result = xz.get_next_output(this.#context)
    const words = this.#words
    const output = Buffer.from(xz.memory.buffer, words[FIELDS.output], words[FIELDS.outputLength])
    return { used: words[FIELDS.inputUsed], output }
  }
}
