import type { ChunkerDefinition } from '../../model/format.ts'
import { lineChunker } from './line.ts'

export const autoChunker: ChunkerDefinition = {
  name: 'auto',
  description: 'Cut where the format ends a record: after a value, a row, a document or a line',
  defersToReader: true,
  open: (reader, setup) => reader.fromBytes?.(setup) ?? lineChunker.open(reader, setup),
}
