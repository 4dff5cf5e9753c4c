import type { ChunkReader, InputStyle, ReaderDefinition, ReaderSetup } from '../../model/format.ts'
import { limitsOf } from '../../model/limits.ts'
import { JsonByteReader } from './byte-reader.ts'
import { parseJson } from './parse.ts'
import { linePrinterOf, patchJson, readStandardJson } from './patch.ts'

export const jsonReader: ReaderDefinition = {
  name: 'json',
  aliases: ['jsonl', 'ndjson', 'jsonc'],
  extensions: ['json', 'jsonl', 'ndjson', 'jsonc', 'geojson'],
  description: 'JSON values: one document, one on each line, or any mix',
  details:
    'Comments, trailing commas, NaN and Infinity are accepted. A broken value is reported, and reading ' +
    'resumes at the next line that is not indented. A path as the first stage streams a document of any size.',
  examples: ["pxi '.rows[]' dump.json", 'pxi --strict count events.jsonl'],
  options: [
    { name: 'strict', kind: 'switch', description: 'Accept only standard JSON (RFC 8259)' },
    { name: 'lossy', kind: 'switch', description: 'Read numbers and key order as JSON.parse does' },
    { name: 'noBulk', letter: 'B', kind: 'switch', description: 'Has no effect; kept for older scripts' },
  ],
  streamsPaths: true,
  scannable: ({ inPlace }) =>
    inPlace ? { notBecause: '--in-place checks each record for what would be lost' } : { as: 'json' },
  fromBytes: (setup) => new JsonByteReader(setup),
  fromChunks,
  editing: {
    unit: 'value',
    patch: (text, before, after) => patchJson(text, before, after),
    printerOf: (text, value) => linePrinterOf(text, value),
    quickRead: (text, options) => readStandardJson(text, options),
  },
}

/** Each chunk is read as an input of its own. */
function fromChunks(setup: ReaderSetup): ChunkReader {
  const { options, sink, keepsText } = setup
  const { maxRecord, maxDepth } = limitsOf(options)
  const parsing = { lossy: Boolean(options.lossy) }
  // A level takes two characters, and a character at most three bytes.
  const longestWithinLimits = setup.path || options.inPlace ? -1 : Math.min(2 * maxDepth, maxRecord / 3)
  let style: InputStyle = { writerOptions: {} }

  function readAsOneValue(chunk: string, line: number): boolean {
    if (chunk.length > longestWithinLimits || /^[\r\n]/.test(chunk)) return false
    let value: unknown
    try {
      value = parseJson(chunk, parsing)
    } catch {
      return false
    }
    sink.record(value, line, keepsText ? chunk : undefined)
    return true
  }

  function readAsInput(chunk: string, line: number): void {
    // A chunk of whole lines may hold more records below a broken one. Any other was cut as one record.
    const reader = new JsonByteReader({ ...setup, firstLine: line }, chunk.endsWith('\n'))
    reader.read(Buffer.from(chunk))
    reader.end()
    const { writerOptions, wouldLose } = reader.style()
    style = {
      writerOptions: { ...writerOptions, ...style.writerOptions },
      wouldLose: style.wouldLose ?? wouldLose,
    }
  }

  return {
    read(chunks, lines) {
      for (let index = 0; index < chunks.length && !sink.stopped; index++) {
        const chunk = chunks[index]
        if (chunk !== '' && !readAsOneValue(chunk, lines[index])) readAsInput(chunk, lines[index])
      }
    },
    end() {},
    style: () => style,
  }
}
