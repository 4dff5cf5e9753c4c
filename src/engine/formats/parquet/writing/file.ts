/** Frames a Parquet file: its pages with their headers, and the footer. */
import { BlockKernel } from '../../../io/packings/block-kernel.ts'
import { CODECS, CONVERTED_TYPES, ENCODINGS, PAGE_TYPES, PHYSICAL_TYPES, REPETITIONS } from '../metadata.ts'
import { encodeColumn } from './encoding.ts'
import { DECIMAL_DIGITS } from './leaf-types.ts'
import type { ColumnType } from './shape.ts'
import type { Leaf } from './shredding.ts'
import { binary, i64, listOf, struct, TRUE, type Value } from './thrift.ts'

const MAGIC = 'PAR1'

const code = (encoding: string): number => ENCODINGS.indexOf(encoding)

export class ParquetFile {
  readonly #sendOn: (bytes: Buffer) => void
  readonly #kernel = kernelIfAllowed()
  readonly #rowGroups: Value[] = []
  #size = 0
  #rows = 0
  /** What all pages so far take once they are unpacked. */
  #unpackedSize = 0

  constructor(send: (bytes: Buffer) => void) {
    this.#sendOn = send
    this.#send(Buffer.from(MAGIC))
  }

  addRowGroup(leaves: readonly Leaf[], rows: number): void {
    const before = this.#unpackedSize
    const chunks = leaves.map((leaf) => this.#addChunk(leaf))
    this.#rowGroups.push(struct({ 1: listOf(chunks), 2: i64(this.#unpackedSize - before), 3: i64(rows) }))
    this.#rows += rows
  }

  end(columns: ReadonlyMap<string, ColumnType>, leafCount: number): void {
    const { bytes } = struct({
      1: 1,
      2: listOf([struct({ 4: 'root', 5: columns.size }), ...[...columns].flatMap(elementsOf)]),
      3: i64(this.#rows),
      4: listOf(this.#rowGroups),
      6: 'pxi',
      // Each column's extremes go by its type's own order.
      7: listOf(Array(leafCount).fill(struct({ 1: struct({}) }))),
    })
    const tail = Buffer.from(`\0\0\0\0${MAGIC}`)
    tail.writeUInt32LE(bytes.length)
    this.#send(Buffer.concat([bytes, tail]))
  }

  #addChunk(leaf: Leaf): Value {
    const { dictionary, page, extremes } = encodeColumn(leaf)
    const [start, unpackedBefore, entries] = [this.#size, this.#unpackedSize, leaf.definitions.length]
    if (dictionary)
      this.#addPage(dictionary.values.content, {
        1: PAGE_TYPES.dictionary,
        7: struct({ 1: dictionary.count, 2: code('PLAIN') }),
      })
    const dataStart = this.#size
    const encoding = code(dictionary ? 'RLE_DICTIONARY' : 'PLAIN')
    this.#addPage(page, {
      1: PAGE_TYPES.data,
      5: struct({ 1: entries, 2: encoding, 3: code('RLE'), 4: code('RLE') }),
    })
    const [least, greatest] = extremes?.map(binary) ?? []
    const pages = struct({
      1: PHYSICAL_TYPES.indexOf(leaf.type.physical),
      2: listOf([...new Set([code('PLAIN'), code('RLE'), encoding])]),
      3: listOf(leaf.position.path),
      4: CODECS.indexOf(this.#kernel ? 'SNAPPY' : 'UNCOMPRESSED'),
      5: i64(entries),
      6: i64(this.#unpackedSize - unpackedBefore),
      7: i64(this.#size - start),
      9: i64(dataStart),
      11: dictionary && i64(start),
      12: struct({ 3: i64(entries - leaf.count), 5: greatest, 6: least }),
    })
    return struct({ 2: i64(start), 3: pages })
  }

  #addPage(content: Buffer, fields: Record<number, Value>): void {
    const packed = this.#kernel?.packSnappy(content) ?? content
    const header = Buffer.from(struct({ ...fields, 2: content.length, 3: packed.length }).bytes)
    this.#unpackedSize += header.length + content.length
    this.#send(header)
    this.#send(packed)
  }

  #send(bytes: Buffer): void {
    this.#size += bytes.length
    this.#sendOn(bytes)
  }
}

function kernelIfAllowed(): BlockKernel | undefined {
  try {
    return new BlockKernel()
  } catch {
    return undefined
  }
}

/** The field's element, then those below it, depth first. */
function elementsOf([name, type]: readonly [string, ColumnType]): Value[] {
  const field = { 3: REPETITIONS.indexOf('OPTIONAL'), 4: name }
  if ('members' in type)
    return [struct({ ...field, 5: type.members.size }), ...[...type.members].flatMap(elementsOf)]
  if ('item' in type)
    return [
      struct({ ...field, 5: 1, 6: CONVERTED_TYPES.indexOf('LIST'), 10: struct({ 3: struct({}) }) }),
      struct({ 3: REPETITIONS.indexOf('REPEATED'), 4: 'list', 5: 1 }),
      ...elementsOf(['element', type.item]),
    ]
  const { physical, annotation, width, scale } = type.leaf
  const typed = {
    ...field,
    1: PHYSICAL_TYPES.indexOf(physical),
    6: annotation && CONVERTED_TYPES.indexOf(annotation),
  }
  if (annotation === 'STRING') return [struct({ ...typed, 10: struct({ 1: struct({}) }) })]
  if (annotation === 'DECIMAL') return [struct({ ...typed, 2: width, 7: scale, 8: DECIMAL_DIGITS })]
  if (annotation === undefined) return [struct(typed)]
  const inUtcMillis = struct({ 1: TRUE, 2: struct({ 1: struct({}) }) })
  return [struct({ ...typed, 10: struct({ 8: inUtcMillis }) })]
}
