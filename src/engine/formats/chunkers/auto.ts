import type { ChunkerDefinition } from '../../model/format.ts'
import { lineChunker, readLinesWithHandover } from './line.ts'

export const autoChunker: ChunkerDefinition = {
  name: 'auto',
  description: 'Cut where the format ends a record: after a value, a row, a document or a line',
  defersToReader: true,
  open(reader, setup) {
    if (reader.fromBytes) return reader.fromBytes(setup)
    const scannable = reader.scannable?.(setup.options)
    if (!scannable || 'notBecause' in scannable || scannable.as === 'json' || scannable.as === 'rows')
      return lineChunker.open(reader, setup)
    const columns = scannable.as === 'requests' ? scannable.columns : undefined
    return readLinesWithHandover(reader, setup, { kind: scannable.as, reader: reader.name, columns })
  },
}
