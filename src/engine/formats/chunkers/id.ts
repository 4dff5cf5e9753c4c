import type { ChunkerDefinition, ReaderSetup } from '../../model/format.ts'
import { limitsOf } from '../../model/limits.ts'
import { HeldBytes } from '../lines/held-bytes.ts'
import { tooLarge } from '../wording.ts'
import { type ChunkBatch, type Cutter, LineCounter, readChunks } from './chunk-batch.ts'

export const idChunker: ChunkerDefinition = {
  name: 'id',
  description: 'A chunk for each read, wherever that ends',
  open: (reader, setup) => readChunks(reader, setup, cutAtReads),
}

function cutAtReads(batch: ChunkBatch, { options, firstLine }: ReaderSetup): Cutter {
  const { maxRecord } = limitsOf(options)
  const counter = new LineCounter(firstLine)
  const cutCharacter = new HeldBytes()

  function add(chunk: Buffer): void {
    if (chunk.length > maxRecord) batch.bad(tooLarge('chunk', maxRecord), counter.line)
    else if (chunk.length > 0) batch.addBytes(chunk, counter.line)
    counter.pass(chunk)
  }

  return {
    read(fresh) {
      const bytes = cutCharacter.take(fresh)
      const end = endOfWholeCharacters(bytes)
      add(bytes.subarray(0, end))
      cutCharacter.add(bytes.subarray(end))
    },
    end(cutOff) {
      if (!cutOff) add(cutCharacter.take())
    },
  }
}

function endOfWholeCharacters(bytes: Buffer): number {
  for (let present = 1; present <= 3; present++) {
    const byte = bytes[bytes.length - present]
    const needed = byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : byte >= 0xc0 ? 2 : 0
    if (needed > 0) return needed > present ? bytes.length - present : bytes.length
  }
  return bytes.length
}
