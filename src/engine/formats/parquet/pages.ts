/** Reads the pages of one column in one row group, one at a time. */
import type { ColumnMetaData, Encoding } from 'hyparquet'
import { bombText, isBomb } from '../../io/packings/bomb-guard.ts'
import type { SeekableSource } from '../../model/source.ts'
import { loadPackage } from '../../system/installation.ts'
import { maxRecordText } from '../wording.ts'
import type { Codecs } from './codecs.ts'
import { decodeRuns, decodeValues, type Stored } from './encodings.ts'
import type { Field } from './footer.ts'

const PAGE_TYPES = { data: 0, dictionary: 2, dataV2: 3 }
const USUAL_HEADER = 1024
/** What an entry of a page costs once its levels and its value are decoded. */
const BYTES_PER_ENTRY = 16

/** Bits are indexes into this dictionary, so each is converted once. */
const BOOLEANS = { stored: Int32Array.of(0, 1), storedCount: 2 }

/** A Thrift struct, by the numbers of its fields in parquet.thrift. */
type Struct = Record<`field_${number}`, number>
type PageHeader = Struct & Record<'field_5' | 'field_7' | 'field_8', Struct>

export interface Page {
  /** Of entries, absent ones included. */
  readonly length: number
  /** Left out if every value is there. */
  readonly definitions: Int32Array | undefined
  readonly repetitions: Int32Array | undefined
  /** The values that are there, or with `indexes` the column's dictionary. */
  readonly stored: Stored
  readonly storedCount: number
  readonly indexes: Int32Array | undefined
}

export interface PageContext {
  readonly file: SeekableSource
  readonly codecs: Codecs
  readonly maxRecord: number
}

export class Pages {
  readonly #context: PageContext
  readonly #field: Field
  readonly #chunk: ColumnMetaData
  #position: number
  #entriesLeft: number
  #dictionary: Pick<Page, 'stored' | 'storedCount'> | undefined

  constructor(context: PageContext, field: Field, chunk: ColumnMetaData) {
    this.#context = context
    this.#field = field
    this.#chunk = chunk
    // Some writers give 0 for an offset that they do not have.
    const offsets = [chunk.dictionary_page_offset, chunk.data_page_offset].map(Number)
    this.#position = Math.min(...offsets.filter((offset) => offset > 0))
    this.#entriesLeft = Number(chunk.num_values)
  }

  /** Nothing after the last. Throws a `RangeError` for damage, and an `Error` with any other reason. */
  next(): Page | undefined {
    while (this.#entriesLeft > 0) {
      const header = this.#readHeader()
      const { field_1: type, field_2: size, field_3: packedSize, field_4: checksum } = header
      if (!(size >= 0 && packedSize >= 0)) throw new RangeError()
      this.#checkSize(Math.max(size, packedSize))
      if (isBomb(size, packedSize, this.#context.maxRecord)) throw new Error(`a page of it ${bombText(size)}`)
      const packed = this.#context.file.bytesAt(this.#position, packedSize)
      this.#position += packedSize
      if (packed.length < packedSize) throw new RangeError()
      if (checksum !== undefined && (process.getBuiltinModule('node:zlib').crc32(packed) | 0) !== checksum)
        throw new Error('a page of it fails its checksum')

      if (type === PAGE_TYPES.dictionary) this.#readDictionary(header.field_7, this.#unpack(packed, size))
      if (type !== PAGE_TYPES.data && type !== PAGE_TYPES.dataV2) continue
      const page =
        type === PAGE_TYPES.data
          ? this.#readPage(header.field_5, this.#unpack(packed, size))
          : this.#readPageV2(header.field_8, packed, size)
      this.#entriesLeft -= page.length
      if (page.length > 0) return page
    }
    return undefined
  }

  /** Its length shows only when it is parsed, and statistics can make it long. */
  #readHeader(): PageHeader {
    const { file, maxRecord } = this.#context
    const thrift = loadPackage<typeof import('hyparquet/src/thrift.js')>('hyparquet/src/thrift.js')
    if (!(this.#position < file.size)) throw new RangeError()
    for (let length = USUAL_HEADER; ; length *= 16) {
      // A copy, since the library may read on to the end of the underlying memory.
      const bytes = new Uint8Array(file.bytesAt(this.#position, length))
      const reader = { view: new DataView(bytes.buffer), offset: 0 }
      const isAll = bytes.length < length || length > maxRecord / 16
      try {
        const header = thrift.deserializeTCompactProtocol(reader)
        if (reader.offset < bytes.length) {
          this.#position += reader.offset
          return header as PageHeader
        }
      } catch (error) {
        if (!(error instanceof RangeError)) throw new RangeError()
      }
      if (isAll) throw new RangeError()
    }
  }

  #checkSize(size: number): void {
    const { maxRecord } = this.#context
    if (size > maxRecord)
      throw new Error(`a page of it is larger than ${maxRecordText(maxRecord)}; raise that limit to read it`)
  }

  #countIn({ field_1: count }: Struct, most: number): number {
    if (!(count >= 0 && count <= most)) throw new RangeError()
    this.#checkSize(count * BYTES_PER_ENTRY)
    return count
  }

  #unpack(packed: Buffer, size: number): Buffer {
    return this.#context.codecs.decompress(this.#chunk.codec, packed, size)
  }

  #readDictionary(header: Struct, bytes: Buffer): void {
    const storedCount = this.#countIn(header, Infinity)
    this.#dictionary = { stored: decodeValues(bytes, storedCount, 'PLAIN', this.#field.element), storedCount }
  }

  #readPage(header: Struct, bytes: Buffer): Page {
    let at = 0
    const takeLevels = (highest: number, encoding: number): Buffer => {
      if (highest === 0) return bytes.subarray(0, 0)
      if (encodingOf(encoding) !== 'RLE')
        throw new Error('it has the levels of an early version, which pxi lacks')
      return bytes.subarray(at + 4, (at += 4 + bytes.readUInt32LE(at)))
    }
    const repetitions = takeLevels(this.#field.repetition, header.field_4)
    const definitions = takeLevels(this.#field.definition, header.field_3)
    return this.#decode(header, header.field_2, repetitions, definitions, bytes.subarray(at))
  }

  /** Here the levels are never compressed. */
  #readPageV2(header: Struct, packed: Buffer, size: number): Page {
    const { field_4: encoding, field_5: definitionSize, field_6: repetitionSize, field_7: isPacked } = header
    const start = repetitionSize + definitionSize
    if (!(start >= 0 && start <= size)) throw new RangeError()
    const values =
      (isPacked ?? true) ? this.#unpack(packed.subarray(start), size - start) : packed.subarray(start)
    const definitions = packed.subarray(repetitionSize, start)
    return this.#decode(header, encoding, packed.subarray(0, repetitionSize), definitions, values)
  }

  #decode(
    header: Struct,
    code: number,
    repetitionBytes: Buffer,
    definitionBytes: Buffer,
    bytes: Buffer,
  ): Page {
    const { definition, repetition, element } = this.#field
    const length = this.#countIn(header, this.#entriesLeft)
    const levels = (from: Buffer, highest: number): Int32Array | undefined =>
      highest === 0 ? undefined : decodeRuns(from, 32 - Math.clz32(highest), length)
    const repetitions = levels(repetitionBytes, repetition)
    let definitions = isOneRun(definitionBytes, length, definition)
      ? undefined
      : levels(definitionBytes, definition)
    const count = definitions ? countOf(definitions, definition) : length
    if (count === length) definitions = undefined

    const encoding = encodingOf(code)
    if (count === 0 || !encoding?.endsWith('DICTIONARY')) {
      const stored = decodeValues(bytes, count, encoding, element)
      if (element.type === 'BOOLEAN')
        return { length, definitions, repetitions, ...BOOLEANS, indexes: stored as Int32Array }
      return { length, definitions, repetitions, stored, storedCount: count, indexes: undefined }
    }
    const indexes = decodeRuns(bytes.subarray(1), bytes[0], count)
    if (!this.#dictionary || !areBelow(indexes, this.#dictionary.storedCount)) throw new RangeError()
    return { length, definitions, repetitions, ...this.#dictionary, indexes }
  }
}

function encodingOf(code: number): Encoding {
  return loadPackage<typeof import('hyparquet/src/constants.js')>('hyparquet/src/constants.js').Encodings[
    code
  ]
}

/** Most pages lack no value, and say so in one run. */
function isOneRun(bytes: Buffer, length: number, value: number): boolean {
  let [at, header] = [0, 2 * length]
  for (; header >= 0x80; header >>>= 7) if (bytes[at++] !== ((header & 0x7f) | 0x80)) return false
  return bytes[at] === header && bytes[at + 1] === value
}

function countOf(levels: Int32Array, level: number): number {
  let count = 0
  for (let index = 0; index < levels.length; index++) if (levels[index] === level) count++
  return count
}

function areBelow(indexes: Int32Array, limit: number): boolean {
  for (let index = 0; index < indexes.length; index++) if (indexes[index] >= limit) return false
  return true
}
