/** The index at a Parquet file's end: its schema, and where each column's pages lie. */
import type { SeekableSource } from '../../model/source.ts'
import { IoError } from '../../system/errors.ts'
import { CHUNK, type Chunk, ELEMENT, type Element, elementOf } from './metadata.ts'
import { ThriftReader } from './thrift.ts'

const LARGEST_FOOTER = 128 * 2 ** 20
const MOST_FIELDS = 100_000
const MOST_ROW_GROUPS = 1_000_000
/** Even a column of one value takes a byte for every few thousand rows. */
const MOST_ROWS_PER_BYTE = 20_000
const HARMLESS_ROWS = 50_000_000

/** A node of the schema. */
export interface Field {
  readonly element: Element
  readonly children: readonly Field[]
  /** How many of the fields down to this one may be absent, and how many repeat. */
  readonly definition: number
  readonly repetition: number
  /** For a leaf, its place among a row group's columns. */
  readonly column: number
  /** Dotted, for messages. */
  readonly path: string
}

export interface RowGroup {
  readonly rows: number
  /** Of its description in the footer. */
  readonly offset: number
}

export interface Footer {
  readonly fields: readonly Field[]
  readonly rowGroups: readonly RowGroup[]
  readonly rows: number
  /** They are parsed again when they are needed, since those of all groups may take far more than the footer. */
  chunksOf(group: RowGroup): readonly Chunk[]
}

const damaged = (): IoError => new IoError('the Parquet file is damaged: its closing index is not valid')

export function readFooter(file: SeekableSource, maxDepth: number): Footer {
  const tail = file.bytesAt(Math.max(0, file.size - 8), 8)
  if (tail.toString('latin1', 4) !== 'PAR1')
    throw new IoError('the Parquet file is cut off: its closing index is missing')
  const length = tail.readUInt32LE(0) + 8
  if (length > file.size || length > LARGEST_FOOTER) throw damaged()
  const reader = new ThriftReader(file.bytesAt(file.size - length, length))

  function readGroup(): { rows: number; chunks: Chunk[] } {
    return reader.struct({
      1: ['chunks', atMost(MOST_FIELDS, 'columns', () => reader.struct(CHUNK))],
      3: ['rows', 'number'],
    })
  }
  function checkGroup(): RowGroup {
    const offset = reader.at
    const { rows, chunks } = readGroup()
    if (!(rows >= 0 && chunks.every(({ pages }) => !pages || pages.entries >= rows))) throw damaged()
    return { rows, offset }
  }

  try {
    const { schema, rowGroups } = reader.struct<{ schema: Element[]; rowGroups: RowGroup[] }>({
      2: ['schema', atMost(MOST_FIELDS, 'columns', () => elementOf(reader.struct(ELEMENT)))],
      4: ['rowGroups', atMost(MOST_ROW_GROUPS, 'row groups', checkGroup)],
    })
    const rows = rowGroups.reduce((sum, group) => sum + group.rows, 0)
    if (rows > Math.max(HARMLESS_ROWS, MOST_ROWS_PER_BYTE * file.size))
      throw new IoError(`the Parquet file claims ${rows} rows, far more than its ${file.size} bytes can hold`)
    const chunksOf = ({ offset }: RowGroup): Chunk[] => {
      reader.at = offset
      return readGroup().chunks
    }
    return { fields: treeOf(schema, maxDepth).children, rowGroups, rows, chunksOf }
  } catch (error) {
    throw error instanceof IoError ? error : damaged()
  }
}

function atMost<Item>(most: number, what: string, read: () => Item): () => Item {
  let count = 0
  return () => {
    if (++count > most) throw new IoError(`the Parquet file has over ${most} ${what}, more than pxi reads`)
    return read()
  }
}

/** The schema lists its nodes depth first. */
function treeOf(schema: readonly Element[], maxDepth: number): Field {
  let [next, columns] = [0, 0]
  function take(parent: Omit<Field, 'children'> | undefined, depth: number): Field {
    const element = schema[next++]
    const count = element.childCount
    if (depth > 3 * maxDepth || !(count >= 0 && count <= schema.length)) throw damaged()
    const kind = parent ? element.repetition : 'REQUIRED'
    const field = {
      element,
      definition: (parent?.definition ?? 0) + Number(kind !== 'REQUIRED'),
      repetition: (parent?.repetition ?? 0) + Number(kind === 'REPEATED'),
      column: parent && count === 0 ? columns++ : -1,
      path: depth > 1 ? `${parent!.path}.${element.name}` : element.name,
    }
    return { ...field, children: Array.from({ length: count }, () => take(field, depth + 1)) }
  }
  return take(undefined, 0)
}
