/** Reads the pages of one column in one row group. It holds one page, and gives its entries a part at a time. */
import type { SeekableSource } from '../../model/source.ts'
import type { Allowance, Holding } from './allowance.ts'
import type { Codecs } from './codecs.ts'
import { decodeValues, type Stored } from './encodings.ts'
import type { Field } from './footer.ts'
import { type ChunkPages, ENCODINGS, PAGE_HEADER, PAGE_TYPES } from './metadata.ts'
import type { PageContent, PageHeader } from './metadata.ts'
import { countIn, Runs } from './runs.ts'
import { ThriftReader } from './thrift.ts'

const USUAL_HEADER = 1024
const LONGEST_HEADER = 16 * 2 ** 20

/** Some entries of a page. Its arrays may be longer, and are used again for the next. */
export interface Part extends Values {
  /** Of entries, absent ones included. */
  readonly length: number
  /** Left out if every value is there. */
  readonly definitions: Int32Array | undefined
  readonly repetitions: Int32Array | undefined
  readonly indexes: Int32Array | undefined
  /** Where its values start: in `indexes` if there are any, and otherwise in `stored`. */
  readonly first: number
}

interface Values {
  /** The page's values that are there, or with `indexes` the column's dictionary. */
  readonly stored: Stored
  readonly storedCount: number
}

interface Page extends Values {
  readonly definitions: Runs | undefined
  readonly repetitions: Runs | undefined
  readonly indexes: Runs | undefined
  entriesLeft: number
  valuesGiven: number
}

export interface PageContext {
  readonly file: SeekableSource
  readonly codecs: Codecs
  readonly allowance: Allowance
  /** The most entries of a part. */
  readonly partLength: number
}

/** Bits are indexes into this dictionary, so each is converted once. */
const BOOLEANS: Values = { stored: Int32Array.of(0, 1), storedCount: 2 }

export class Pages {
  readonly #context: PageContext
  readonly #field: Field
  readonly #chunk: ChunkPages
  readonly #held = { dictionary: { packed: 0, size: 0 }, page: { packed: 0, size: 0 } }
  readonly #arrays: Partial<Record<'definitions' | 'repetitions' | 'indexes', Int32Array>> = {}
  #position: number
  #entriesLeft: number
  #dictionary: Values | undefined
  #page: Page | undefined

  constructor(context: PageContext, field: Field, chunk: ChunkPages) {
    this.#context = context
    this.#field = field
    this.#chunk = chunk
    // Some writers give 0 for an offset that they do not have.
    const offsets = [chunk.dictionaryOffset ?? 0, chunk.dataOffset]
    this.#position = Math.min(...offsets.filter((offset) => offset > 0))
    this.#entriesLeft = chunk.entries
  }

  close(): void {
    for (const holding of Object.values(this.#held)) this.#context.allowance.hold(holding, 0, 0)
  }

  /** Nothing after the last. Throws an `Error` with a reason, or for damage any other kind of error. */
  next(): Part | undefined {
    while (!this.#page?.entriesLeft) {
      if (this.#entriesLeft === 0) return undefined
      this.#readPage()
    }
    const page = this.#page
    const { definition } = this.#field
    const length = Math.min(page.entriesLeft, this.#context.partLength)
    const repetitions = this.#take('repetitions', length)
    const isComplete = page.definitions?.skipIfAll(definition, length)
    const definitions = isComplete ? undefined : this.#take('definitions', length)
    const count = definitions ? countIn(definitions, definition, 0, length) : length
    const indexes = this.#take('indexes', count)
    const first = indexes ? 0 : page.valuesGiven
    page.entriesLeft -= length
    page.valuesGiven += count
    const { stored, storedCount } = page
    return { length, definitions, repetitions, stored, storedCount, indexes, first }
  }

  #take(name: 'definitions' | 'repetitions' | 'indexes', count: number): Int32Array | undefined {
    const runs = this.#page![name]
    if (!runs) return undefined
    const array = (this.#arrays[name] ??= new Int32Array(
      Math.min(this.#context.partLength, this.#chunk.entries),
    ))
    runs.fill(array, count)
    return array
  }

  #readPage(): void {
    const { type, size, packedSize, checksum, content } = this.#readHeader()
    if (!(size >= 0 && packedSize >= 0)) throw new RangeError()
    const holding = type === PAGE_TYPES.dictionary ? this.#held.dictionary : this.#held.page
    this.#context.allowance.hold(holding, packedSize, size)
    const packed = this.#context.file.bytesAt(this.#position, packedSize)
    this.#position += packedSize
    if (packed.length < packedSize) throw new RangeError()
    if (checksum !== undefined && (process.getBuiltinModule('node:zlib').crc32(packed) | 0) !== checksum)
      throw new Error('a page of it fails its checksum')

    if (type === PAGE_TYPES.data) this.#openPage(content, this.#unpack(packed, size))
    else if (type === PAGE_TYPES.dataV2) this.#openPageV2(content, packed, size)
    else if (type === PAGE_TYPES.dictionary)
      this.#dictionary = this.#decode(this.#unpack(packed, size), content.entries, 'PLAIN', holding)
  }

  /** Its length shows only when it is parsed, and statistics can make it long. */
  #readHeader(): PageHeader {
    const { file } = this.#context
    if (!(this.#position < file.size)) throw new RangeError()
    for (let length = USUAL_HEADER; ; length *= 4) {
      const bytes = file.bytesAt(this.#position, length)
      const reader = new ThriftReader(bytes)
      try {
        const header = reader.struct<PageHeader>(PAGE_HEADER)
        this.#position += reader.at
        return header
      } catch (error) {
        if (reader.at < length || length >= LONGEST_HEADER) throw error
      }
    }
  }

  #unpack(packed: Buffer, size: number): Buffer {
    return this.#context.codecs.decompress(this.#chunk.codec, packed, size)
  }

  #openPage(content: PageContent, bytes: Buffer): void {
    let at = 0
    const takeLevels = (highest: number, encoding: number): Buffer => {
      if (highest === 0) return bytes.subarray(0, 0)
      if (ENCODINGS[encoding] !== 'RLE')
        throw new Error('it has the levels of an early version, which pxi lacks')
      return bytes.subarray(at + 4, (at += 4 + bytes.readUInt32LE(at)))
    }
    const repetitions = takeLevels(this.#field.repetition, content.repetitionEncoding)
    const definitions = takeLevels(this.#field.definition, content.definitionEncoding)
    this.#open(content, repetitions, definitions, bytes.subarray(at))
  }

  /** Here the levels are never compressed. */
  #openPageV2(content: PageContent, packed: Buffer, size: number): void {
    const { definitionSize, repetitionSize, isPacked = 1 } = content
    const start = repetitionSize + definitionSize
    if (!(start >= 0 && start <= size)) throw new RangeError()
    const values = isPacked ? this.#unpack(packed.subarray(start), size - start) : packed.subarray(start)
    this.#open(content, packed.subarray(0, repetitionSize), packed.subarray(repetitionSize, start), values)
  }

  #open(
    { entries, encoding: code }: PageContent,
    repetitions: Buffer,
    definitions: Buffer,
    bytes: Buffer,
  ): void {
    const { definition, repetition, element } = this.#field
    if (!(entries >= 0 && entries <= this.#entriesLeft)) throw new RangeError()
    const encoding = ENCODINGS[code] ?? 'of a later version'
    let values: Values
    let indexes: Runs | undefined
    if (encoding.endsWith('DICTIONARY')) {
      values = this.#dictionary ?? this.#decode(bytes, 0, 'PLAIN', this.#held.page)
      indexes = new Runs(bytes.subarray(1), bytes.at(0) ?? 0, values.storedCount)
    } else if (element.type === 'BOOLEAN' && (encoding === 'PLAIN' || encoding === 'RLE')) {
      values = BOOLEANS
      indexes = encoding === 'RLE' ? new Runs(bytes.subarray(4), 1, 2) : Runs.ofBits(bytes)
    } else {
      const count = levelsOf(definitions, definition)?.count(definition, entries) ?? entries
      values = this.#decode(bytes, count, encoding, this.#held.page)
    }
    this.#entriesLeft -= entries
    this.#page = {
      ...values,
      indexes,
      definitions: levelsOf(definitions, definition),
      repetitions: levelsOf(repetitions, repetition),
      entriesLeft: entries,
      valuesGiven: 0,
    }
  }

  #decode(bytes: Buffer, storedCount: number, encoding: string, holding: Holding): Values {
    if (!(storedCount >= 0)) throw new RangeError()
    const spend = (size: number): void =>
      this.#context.allowance.hold(holding, holding.packed, holding.size + size)
    return { stored: decodeValues(bytes, storedCount, encoding, this.#field.element, spend), storedCount }
  }
}

function levelsOf(bytes: Buffer, highest: number): Runs | undefined {
  return highest === 0 ? undefined : new Runs(bytes, 32 - Math.clz32(highest), highest + 1)
}
