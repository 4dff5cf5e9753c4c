/** The parts of parquet.thrift that pxi uses. Each list of names is in the order of their codes. */
import type { Layout } from './thrift.ts'

const names = (text: string): string[] => text.split(/\s+/)

export const PHYSICAL_TYPES = names('BOOLEAN INT32 INT64 INT96 FLOAT DOUBLE BYTE_ARRAY FIXED_LEN_BYTE_ARRAY')
export const REPETITIONS = names('REQUIRED OPTIONAL REPEATED')
export const CODECS = names('UNCOMPRESSED SNAPPY GZIP LZO BROTLI LZ4 ZSTD LZ4_RAW')
export const ENCODINGS = names(`PLAIN GROUP_VAR_INT PLAIN_DICTIONARY RLE BIT_PACKED DELTA_BINARY_PACKED
  DELTA_LENGTH_BYTE_ARRAY DELTA_BYTE_ARRAY RLE_DICTIONARY BYTE_STREAM_SPLIT ALP`)
/** The older way to say what a column means. */
export const CONVERTED_TYPES = names(`STRING MAP MAP_KEY_VALUE LIST ENUM DECIMAL DATE TIME_MILLIS TIME_MICROS
  TIMESTAMP_MILLIS TIMESTAMP_MICROS UINT_8 UINT_16 UINT_32 UINT_64 INT_8 INT_16 INT_32 INT_64 JSON BSON INTERVAL`)
export const PAGE_TYPES = { data: 0, dictionary: 2, dataV2: 3 }

/** A node of the schema, with the older and the newer way to say what it means made one. */
export interface Element {
  readonly name: string
  readonly repetition: string
  readonly childCount: number
  /** One of `PHYSICAL_TYPES`, for a leaf. */
  readonly type?: string
  readonly width?: number
  /** Such as `STRING`, `LIST` or `TIMESTAMP`. */
  readonly annotation?: string
  readonly scale?: number
  readonly isUnsigned?: boolean
  readonly perSecond?: number
  readonly isUtc?: boolean
}

interface LogicalType {
  readonly scale?: number
  readonly isSigned?: number
  readonly isUtc?: number
  readonly unit?: { readonly millis?: true; readonly micros?: true }
}

export interface StoredElement {
  readonly name: string
  readonly type: number
  readonly repetition?: number
  readonly childCount?: number
  readonly width?: number
  readonly converted: number
  readonly scale?: number
  readonly logical?: Readonly<Record<string, LogicalType>>
}

const MOMENT: Layout = {
  1: ['isUtc', 'number'],
  2: ['unit', { 1: ['millis', 'present'], 2: ['micros', 'present'] }],
}

export const ELEMENT: Layout = {
  1: ['type', 'number'],
  2: ['width', 'number'],
  3: ['repetition', 'number'],
  4: ['name', 'text'],
  5: ['childCount', 'number'],
  6: ['converted', 'number'],
  7: ['scale', 'number'],
  10: [
    'logical',
    {
      1: ['STRING', {}],
      2: ['MAP', {}],
      3: ['LIST', {}],
      4: ['ENUM', {}],
      5: ['DECIMAL', { 1: ['scale', 'number'] }],
      6: ['DATE', {}],
      7: ['TIME', MOMENT],
      8: ['TIMESTAMP', MOMENT],
      10: ['INTEGER', { 2: ['isSigned', 'number'] }],
      12: ['JSON', {}],
      14: ['UUID', {}],
      15: ['FLOAT16', {}],
    },
  ],
}

export function elementOf(stored: StoredElement): Element {
  const { name, width, childCount = 0, repetition = 0 } = stored
  const [kind, logical] = Object.entries(stored.logical ?? {}).at(0) ?? []
  const converted = CONVERTED_TYPES[stored.converted] ?? ''
  if (typeof name !== 'string') throw new RangeError()
  const isMillis = logical ? logical.unit?.millis : converted.endsWith('MILLIS')
  return {
    name,
    width,
    childCount,
    repetition: REPETITIONS[repetition],
    type: PHYSICAL_TYPES[stored.type],
    annotation: kind ?? converted.replace(/_M[A-Z]+S$/, ''),
    scale: logical?.scale ?? stored.scale,
    isUnsigned: logical ? logical.isSigned === 0 : converted.startsWith('UINT'),
    perSecond: isMillis ? 1e3 : !logical || logical.unit?.micros ? 1e6 : 1e9,
    isUtc: logical ? logical.isUtc === 1 : converted.startsWith('TIMESTAMP'),
  }
}

/** One column in one row group. */
export interface Chunk {
  readonly otherFile?: string
  readonly isEncrypted?: true
  readonly pages?: ChunkPages
}

export interface ChunkPages {
  readonly type: number
  readonly codec: number
  readonly entries: number
  readonly dataOffset: number
  readonly dictionaryOffset?: number
}

export const CHUNK: Layout = {
  1: ['otherFile', 'text'],
  3: [
    'pages',
    {
      1: ['type', 'number'],
      4: ['codec', 'number'],
      5: ['entries', 'number'],
      9: ['dataOffset', 'number'],
      11: ['dictionaryOffset', 'number'],
    },
  ],
  8: ['isEncrypted', 'present'],
  9: ['isEncrypted', 'present'],
}

export interface PageHeader {
  readonly type: number
  readonly size: number
  readonly packedSize: number
  readonly checksum?: number
  readonly content: PageContent
}

/** Each type of page has some of these. */
export interface PageContent {
  readonly entries: number
  readonly encoding: number
  readonly definitionEncoding: number
  readonly repetitionEncoding: number
  readonly definitionSize: number
  readonly repetitionSize: number
  readonly isPacked?: number
}

export const PAGE_HEADER: Layout = {
  1: ['type', 'number'],
  2: ['size', 'number'],
  3: ['packedSize', 'number'],
  4: ['checksum', 'number'],
  5: [
    'content',
    {
      1: ['entries', 'number'],
      2: ['encoding', 'number'],
      3: ['definitionEncoding', 'number'],
      4: ['repetitionEncoding', 'number'],
    },
  ],
  7: ['content', { 1: ['entries', 'number'] }],
  8: [
    'content',
    {
      1: ['entries', 'number'],
      4: ['encoding', 'number'],
      5: ['definitionSize', 'number'],
      6: ['repetitionSize', 'number'],
      7: ['isPacked', 'number'],
    },
  ],
}
