import type { ChunkerDefinition } from '../../model/format.ts'
import { lineChunker, readLinesWithHandover } from './line.ts'

export const autoChunker: ChunkerDefinition = {
  name: 'auto',
  description: 'Cut where the format ends a record: after a value, a row, a document or a line',
  defersToReader: true,
  open(reader, setup) {
    if (reader.fromBytes) return reader.fromBytes(setup)
    const scannable = reader.scannable?.(setup.options)
    const kind = scannable && 'as' in scannable ? scannable.as : undefined
    if (kind !== 'lines' && kind !== 'pairs') return lineChunker.open(reader, setup)
    return readLinesWithHandover(reader, setup, { kind, reader: reader.name, fields: setup.fields })
  },
}
