/** Tells the format by the start of an input, so that the input can be handed to that format's reader. */
import type { ChunkReader, ReaderDefinition, ReaderSetup } from '../../model/format.ts'
import { DETECTION_BYTES, detectReader } from './detect.ts'

export const detectInBytes: NonNullable<ReaderDefinition['detect']> = (start, atEnd, isSlow) => {
  const text = start.toString('utf8', 0, DETECTION_BYTES)
  const isEnough =
    atEnd || start.length > DETECTION_BYTES || (isSlow && /\S[ \t]*[\r\n]|^\s*\[?\s*\{"/.test(text))
  if (!isEnough) return undefined
  const reader = detectReader(text, atEnd)
  return { reader, note: start.length > 0 ? noteOn(reader) : undefined }
}

/** Behind another chunker, the first chunks that come decide. */
export function readDetectedChunks(setup: ReaderSetup): ChunkReader {
  let reader: ChunkReader | undefined
  return {
    read(chunks, lines) {
      if (!reader && chunks.length > 0) {
        const start = `${chunks.slice(0, 100).join('\n')}\n`.slice(0, DETECTION_BYTES)
        const definition = detectReader(start, false)
        setup.sink.note(noteOn(definition))
        reader = definition.fromChunks(setup)
      }
      reader?.read(chunks, lines)
    },
    stall: () => reader?.stall?.(),
    end: () => reader?.end(),
  }
}

function noteOn(reader: ReaderDefinition): string {
  const name = reader.name === 'string' ? 'text' : reader.name
  return `read as ${name}, going by its start; --from ${name} says so outright`
}
