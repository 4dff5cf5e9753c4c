import {
  WRITES_EACH_ALONE,
  type ChunkReader,
  type ReaderDefinition,
  type ReaderSetup,
  type Writer,
  type WriterDefinition,
  type WriterSetup,
} from '../../model/format.ts'
import { rawTextOf } from '../../values/raw-json.ts'
import { visibleLines } from '../../values/visible.ts'
import { scalarText } from '../json-view.ts'
import { readLineGroups, RECORD_START_OPTION, recordStartOf } from './record-start.ts'

// No file extension is claimed: `.txt` and `.log` files often hold JSON lines, and `x.text` is an expression.

export const idReader: ReaderDefinition = {
  name: 'id',
  description: 'Each chunk as a string',
  fromChunks: readStrings,
}

export const stringReader: ReaderDefinition = {
  name: 'string',
  aliases: ['text', 'toString'],
  description: 'Each line as a string',
  examples: ['pxi --from text \'x.split(":")[0]\' < /etc/passwd'],
  options: [RECORD_START_OPTION],
  scannable: (options) =>
    recordStartOf(options) ? { notBecause: '--record-start joins lines' } : { as: 'lines' },
  check: (options) => void recordStartOf(options),
  fromChunks(setup) {
    const start = recordStartOf(setup.options)
    return start ? readLineGroups(setup, start) : readStrings(setup)
  },
}

export const idWriter: WriterDefinition = {
  name: 'id',
  description: "Each record's toString(), with nothing between",
  traits: () => WRITES_EACH_ALONE,
  create: (setup) => writeStrings(setup, ''),
}

export const stringWriter: WriterDefinition = {
  name: 'string',
  aliases: ['text', 'toString'],
  description: "Each record's toString() on a line; null is left out",
  examples: ["pxi '`${.name} <${.email}>`' users.csv --to text"],
  traits: () => WRITES_EACH_ALONE,
  create: (setup) => writeStrings(setup, '\n'),
}

function readStrings({ sink }: ReaderSetup): ChunkReader {
  return {
    read(chunks, lines) {
      for (let index = 0; index < chunks.length && !sink.stopped; index++)
        sink.record(chunks[index], lines[index], chunks[index])
    },
    end() {},
  }
}

function writeStrings({ sink, terminal }: WriterSetup, ending: string): Writer {
  return {
    write(value) {
      if (value === null) return
      const text = textOf(value)
      sink.write((terminal ? visibleLines(text) : text) + ending)
    },
    settled: () => ({}),
  }
}

function textOf(value: unknown): string {
  if (rawTextOf(value) !== undefined) return scalarText(value)
  // A record from the input may have a field of that name.
  const { toString } = value as { toString?: unknown }
  return String((typeof toString === 'function' ? toString : Object.prototype.toString).call(value))
}
