/** Zstandard (RFC 8878), by the reference library compiled to WebAssembly. */
import type { Sink } from '../../model/sink.ts'
import type { ByteSource, UnpackSetup } from '../../model/source.ts'
import { IoError } from '../../system/errors.ts'
import { loadPackage } from '../../system/installation.ts'
import type { Converted } from '../filter.ts'
import { BlockKernel } from './block-kernel.ts'
import { DecodedSource, type Decoder, instantiateEmbedded, type WasmExports } from './decoded-source.ts'

/** A block and the header of the next. */
const BUFFER_SIZE = 2 ** 17 + 3
/** The magic number and the first byte of a frame's header. */
const FRAME_START = 5
/** In that byte: a checksum follows the last block. */
const HAS_CHECKSUM = 4
const FRAME_SIZE = 4 * 2 ** 20

/** By the library's `ZSTD_ErrorCode`. */
const FAULTS: Readonly<Record<number, string>> = {
  10: 'is followed by bytes that are not zstd, and those were not read',
  16: 'needs a window of over 128 MB. Try: zstd -dc --long=31 FILE | pxi',
  22: 'is damaged: its checksum does not match, so records that were read from it may be wrong',
  32: 'needs a dictionary. Try: zstd -dc -D DICTIONARY FILE | pxi',
}

interface Zstd extends WasmExports {
  malloc(size: number): number
  ZSTD_createDCtx(): number
  /** Gives how much input it would like next, 0 after a frame, or an error code negated. */
  ZSTD_decompressStream(context: number, output: number, input: number): number
  ZSTD_decompress(output: number, room: number, input: number, length: number): number
  free(address: number): void
}

const instantiate = (): Zstd =>
  instantiateEmbedded<Zstd>('zstddec/stream', { env: { emscripten_notify_memory_growth() {} } })

export function unpackZstd(packed: ByteSource, setup: UnpackSetup): ByteSource {
  return new DecodedSource(packed, new ZstdDecoder(), setup)
}

class ZstdDecoder implements Decoder {
  readonly #zstd = instantiate()
  readonly #context = this.#zstd.ZSTD_createDCtx()
  readonly #input = this.#zstd.malloc(BUFFER_SIZE)
  readonly #output = this.#zstd.malloc(BUFFER_SIZE)
  /** Two structs of address, size and position: for the output, then the input. */
  readonly #structs = this.#zstd.malloc(24)
  #wanted = 0

  decode(packed: Buffer): Converted {
    const { memory, ZSTD_decompressStream } = this.#zstd
    // A call that fails gives no output, so each gets no more than one block, which also fits the output.
    const length = Math.min(packed.length, this.#wanted || FRAME_START, BUFFER_SIZE)
    if (length === 0) return { used: 0, output: packed }
    packed.copy(new Uint8Array(memory.buffer), this.#input, 0, length)
    const structs = (): Uint32Array => new Uint32Array(memory.buffer, this.#structs, 6)
    structs().set([this.#output, BUFFER_SIZE, 0, this.#input, length, 0])
    this.#wanted = ZSTD_decompressStream(this.#context, this.#structs, this.#structs + 12)
    if (this.#wanted < 0) throw new IoError(`the zstd stream ${FAULTS[-this.#wanted] ?? 'is damaged'}`)
    const [, , produced, , , used] = structs()
    return { used, output: Buffer.from(memory.buffer, this.#output, produced) }
  }

  end(): void {
    if (this.#wanted !== 0) throw new IoError('the zstd stream is cut off, so its last records are missing')
  }
}

/** For many small inputs of known size. Gives nothing for one that is damaged. */
export function createZstdDecompressor(): (packed: Buffer, size: number) => Buffer | undefined {
  const { memory, malloc, free, ZSTD_decompress } = instantiate()
  return (packed, size) => {
    const input = malloc(packed.length + size) >>> 0
    if (input === 0) return undefined
    new Uint8Array(memory.buffer).set(packed, input)
    const output = input + packed.length
    const length = ZSTD_decompress(output, size, input, packed.length)
    const unpacked = length === size ? Buffer.from(memory.buffer.slice(output, output + size)) : undefined
    free(input)
    return unpacked
  }
}

type Compressor = typeof import('@bokuweb/zstd-wasm')

let compressor: Promise<Compressor> | undefined

async function loadCompressor(): Promise<Compressor> {
  const library = loadPackage<Compressor>('@bokuweb/zstd-wasm')
  await library.init()
  return library
}

/** Writes a frame for every few megabytes, or with `isLive` for every write. */
export class ZstdSink implements Sink {
  readonly #next: Sink
  readonly #isLive: boolean
  readonly #held: Buffer[] = []
  #heldLength = 0
  #hasFrame = false
  #kernel: BlockKernel | undefined

  constructor(next: Sink, isLive = false) {
    this.#next = next
    this.#isLive = isLive
  }

  write(bytes: Buffer): void | Promise<void> {
    this.#held.push(Buffer.from(bytes))
    this.#heldLength += bytes.length
    if (this.#isLive || this.#heldLength >= FRAME_SIZE) return this.#writeFrame()
  }

  async end(): Promise<void> {
    if (this.#heldLength > 0 || !this.#hasFrame) await this.#writeFrame()
    await this.#next.end?.()
  }

  async #writeFrame(): Promise<void> {
    const content = Buffer.concat(this.#held.splice(0))
    this.#heldLength = 0
    this.#hasFrame = true
    const { compress } = await (compressor ??= loadCompressor())
    // The library cannot be asked for a checksum.
    const frame = Buffer.concat([compress(content), Buffer.alloc(4)])
    frame[FRAME_START - 1] |= HAS_CHECKSUM
    frame.writeInt32LE((this.#kernel ??= new BlockKernel()).zstdChecksum(content), frame.length - 4)
    await this.#next.write(frame)
  }
}
