/** The index at a Parquet file's end: its schema, and where each column's pages lie. */
import type { FileMetaData, SchemaElement } from 'hyparquet'
import type { SeekableSource } from '../../model/source.ts'
import { IoError } from '../../system/errors.ts'
import { loadPackage } from '../../system/installation.ts'

const LARGEST_FOOTER = 128 * 2 ** 20
/** Even a column of one value takes a byte for every few thousand rows. */
const MOST_ROWS_PER_BYTE = 20_000
const HARMLESS_ROWS = 50_000_000

/** A node of the schema. */
export interface Field {
  readonly element: SchemaElement
  readonly children: readonly Field[]
  /** How many of the fields down to this one may be absent, and how many repeat. */
  readonly definition: number
  readonly repetition: number
  /** For a leaf, its place among a row group's columns. */
  readonly column: number
  /** Dotted, for messages. */
  readonly path: string
}

export interface Footer {
  readonly fields: readonly Field[]
  readonly rowGroups: FileMetaData['row_groups']
  readonly rows: number
}

const damaged = (): IoError => new IoError('the Parquet file is damaged: its closing index is not valid')

export function readFooter(file: SeekableSource, maxDepth: number): Footer {
  const tail = file.bytesAt(Math.max(0, file.size - 8), 8)
  if (tail.toString('latin1', 4) !== 'PAR1')
    throw new IoError('the Parquet file is cut off: its closing index is missing')
  const length = tail.readUInt32LE(0) + 8
  if (length > file.size || length > LARGEST_FOOTER) throw damaged()
  const { parquetMetadata } = loadPackage<typeof import('hyparquet')>('hyparquet/src/metadata.js')
  try {
    const bytes = new Uint8Array(file.bytesAt(file.size - length, length))
    const { schema, row_groups: rowGroups } = parquetMetadata(bytes.buffer, { geoparquet: false })
    const isSound = ({ num_rows: rows, columns }: (typeof rowGroups)[number]): boolean =>
      rows >= 0 && columns.every(({ meta_data: chunk }) => !chunk || chunk.num_values >= rows)
    if (!rowGroups.every(isSound)) throw damaged()
    const rows = rowGroups.reduce((sum, group) => sum + Number(group.num_rows), 0)
    if (rows > Math.max(HARMLESS_ROWS, MOST_ROWS_PER_BYTE * file.size))
      throw new IoError(`the Parquet file claims ${rows} rows, far more than its ${file.size} bytes can hold`)
    return { fields: treeOf(schema, maxDepth).children, rowGroups, rows }
  } catch (error) {
    throw error instanceof IoError ? error : damaged()
  }
}

/** The schema lists its nodes depth first. */
function treeOf(schema: readonly SchemaElement[], maxDepth: number): Field {
  let [next, columns] = [0, 0]
  function take(parent: Omit<Field, 'children'> | undefined, depth: number): Field {
    const element = schema[next++]
    const count = element.num_children ?? 0
    if (depth > 3 * maxDepth || count > schema.length || typeof element.name !== 'string') throw damaged()
    const kind = parent ? (element.repetition_type ?? 'REQUIRED') : 'REQUIRED'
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
