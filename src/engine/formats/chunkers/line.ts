import type { ChunkerDefinition, Reader, ReaderDefinition, ReaderSetup } from '../../model/format.ts'
import type { LinesBoundary } from '../../model/handover.ts'
import { originalOf } from '../lines/damaged-text.ts'
import { HeldBytes } from '../lines/held-bytes.ts'
import { handoverAtLines } from '../lines/line-handover.ts'
import { type LineSink, LineSplitter } from '../lines/line-splitter.ts'
import { textLimitOf } from '../lines/text-limit.ts'
import { decodeTypedEscapes } from '../typed-escapes.ts'
import { NOT_UTF8, tooLarge } from '../wording.ts'
import { type ChunkBatch, type Cutter, LineCounter, readChunks } from './chunk-batch.ts'

export const lineChunker: ChunkerDefinition = {
  name: 'line',
  description: 'A chunk for each line, or for what lies between two separators',
  examples: ["find . -print0 | pxi --by line --separator '\\0' --from text"],
  options: [
    {
      name: 'separator',
      kind: 'text',
      placeholder: 'TEXT',
      description: 'Cut at this text in place of line ends; \\0, \\t, \\n and \\r are decoded',
    },
  ],
  open: (reader, setup) => readChunks(reader, setup, setup.options.separator ? cutAtSeparator : cutLines),
}

/** Lines, of which the tuned path may take over any stretch. */
export function readLinesWithHandover(
  definition: ReaderDefinition,
  setup: ReaderSetup,
  boundary: LinesBoundary,
): Reader {
  let lines!: LineSplitter
  const reader = readChunks(definition, setup, (batch) => (lines = cutLines(batch, setup)))
  const handover = handoverAtLines({
    read: reader.read,
    boundary: () => (lines.isAtBoundary ? boundary : undefined),
    line: () => lines.number,
    skip: (_bytes, count) => void (lines.number += count),
  })
  return { ...reader, handover }
}

function cutLines(batch: ChunkBatch, { options, firstLine }: ReaderSetup): LineSplitter {
  const maxRecord = textLimitOf(options)
  const sink: LineSink = {
    line(text, number, damaged) {
      if (damaged) batch.bad(NOT_UTF8, number, originalOf(text))
      else batch.add(text, number)
    },
    longLine: (number) => batch.bad(tooLarge('line', maxRecord), number),
  }
  return new LineSplitter(sink, firstLine, maxRecord)
}

function cutAtSeparator(batch: ChunkBatch, { options, firstLine }: ReaderSetup): Cutter {
  const maxRecord = textLimitOf(options)
  const separator = Buffer.from(decodeTypedEscapes(String(options.separator)))
  const counter = new LineCounter(firstLine)
  const held = new HeldBytes()
  // The last bytes of a read, which may be the start of a separator.
  const unsure = new HeldBytes()
  let chunkLine = firstLine
  let dropsChunk = false

  function grow(bytes: Buffer): void {
    counter.pass(bytes)
    if (dropsChunk) return
    held.add(bytes)
    if (held.length <= maxRecord) return
    held.clear()
    dropsChunk = true
    batch.bad(tooLarge('chunk', maxRecord), chunkLine)
  }

  return {
    read(fresh) {
      const bytes = unsure.take(fresh)
      let from = 0
      for (let at = bytes.indexOf(separator); at >= 0; at = bytes.indexOf(separator, from)) {
        grow(bytes.subarray(from, at))
        if (!dropsChunk) batch.addBytes(held.take(), chunkLine)
        dropsChunk = false
        counter.pass(separator)
        chunkLine = counter.line
        from = at + separator.length
      }
      const sure = Math.max(from, bytes.length - separator.length + 1)
      grow(bytes.subarray(from, sure))
      unsure.add(bytes.subarray(sure))
    },
    end(cutOff) {
      if (cutOff) return
      grow(unsure.take())
      if (held.length > 0) batch.addBytes(held.take(), chunkLine)
    },
  }
}
