/** The compressions of Parquet's pages. A page never unpacks to more than its header says. */
import { BlockKernel } from '../../io/packings/block-kernel.ts'
import { createZstdDecompressor } from '../../io/packings/zstd.ts'
import { CODECS } from './metadata.ts'

type Decompress = (packed: Buffer, size: number) => Uint8Array | undefined

const zlib = (): typeof import('node:zlib') => process.getBuiltinModule('node:zlib')

const DECOMPRESSORS: Partial<Record<string, () => Decompress>> = {
  UNCOMPRESSED: () => (packed) => packed,
  SNAPPY: createSnappyDecompressor,
  GZIP: () => (packed, size) => zlib().gunzipSync(packed, { maxOutputLength: size }),
  BROTLI: () => (packed, size) => zlib().brotliDecompressSync(packed, { maxOutputLength: size }),
  ZSTD: createZstdDecompressor,
  LZ4: () => (packed, size) => hadoopLz4(packed, size) ?? rawLz4(packed, size),
  LZ4_RAW: () => rawLz4,
}

/** One for each file, so that the decoders' memory goes with it. */
export class Codecs {
  readonly #made = new Map<string, Decompress>()

  decompress(code: number, packed: Buffer, size: number): Buffer {
    const codec = CODECS[code] ?? 'an unknown codec'
    if (size === 0) return packed.subarray(0, 0)
    const make = DECOMPRESSORS[codec]
    if (!make) throw new Error(`it is compressed with ${codec}, which pxi lacks`)
    if (!this.#made.has(codec)) this.#made.set(codec, make())
    const bytes = this.#made.get(codec)!(packed, size)
    if (bytes?.length !== size) throw new RangeError()
    return Buffer.from(bytes.buffer, bytes.byteOffset, size)
  }
}

function createSnappyDecompressor(): Decompress {
  const kernel = new BlockKernel()
  return (packed, size) => kernel.unpackSnappy(packed, size)
}

function rawLz4(packed: Buffer, size: number): Buffer | undefined {
  const output = Buffer.allocUnsafe(size)
  return lz4Block(packed, output) ? output : undefined
}

/** Blocks, each after its two lengths. Some writers gave a bare block the same codec's name. */
function hadoopLz4(packed: Buffer, size: number): Buffer | undefined {
  const output = Buffer.allocUnsafe(size)
  let [at, filled] = [0, 0]
  while (at + 8 <= packed.length) {
    const block = output.subarray(filled, (filled += packed.readUInt32BE(at)))
    if (filled > size || !lz4Block(packed.subarray(at + 8, (at += 8 + packed.readUInt32BE(at + 4))), block))
      return undefined
  }
  return at === packed.length && filled === size ? output : undefined
}

/** True if the block fills `output` exactly. */
function lz4Block(block: Buffer, output: Buffer): boolean {
  let [at, filled] = [0, 0]
  function lengthFrom(nibble: number): number {
    let length = nibble
    if (nibble === 15) for (let more = 255; more === 255 && at < block.length;) length += more = block[at++]
    return length
  }
  while (at < block.length) {
    const token = block[at++]
    const literalsEnd = filled + lengthFrom(token >> 4)
    if (literalsEnd > output.length || at + literalsEnd - filled > block.length) return false
    while (filled < literalsEnd) output[filled++] = block[at++]
    if (at === block.length) break
    const distance = block[at++] | (block[at++] << 8)
    const matchEnd = filled + 4 + lengthFrom(token & 15)
    if (distance === 0 || distance > filled || matchEnd > output.length) return false
    for (; filled < matchEnd; filled++) output[filled] = output[filled - distance]
  }
  return filled === output.length
}
