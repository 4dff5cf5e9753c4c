/** Holds the start of an input until its format can be told, and then hands everything to that format's reader. */
import type { ChunkReader, Reader, ReaderDefinition, ReaderSetup, RecordSink } from '../../model/format.ts'
import type { Path } from '../../model/path.ts'
import { LF } from '../../system/ascii.ts'
import { autoChunker } from '../chunkers/auto.ts'
import { HeldBytes } from '../lines/held-bytes.ts'
import { DETECTION_BYTES, detectReader } from './detect.ts'

export function readDetectedBytes(setup: ReaderSetup): Reader {
  const held = new HeldBytes()
  let hasLine = false
  let reader: Reader | undefined

  function settle(isWhole: boolean): Reader {
    if (reader) return reader
    const bytes = held.take()
    const definition = detectReader(bytes.toString('utf8', 0, DETECTION_BYTES), isWhole)
    reader = autoChunker.open(definition, setupFor(definition, setup, bytes.length > 0))
    reader.read(bytes)
    return reader
  }

  return {
    read(bytes) {
      if (reader) return reader.read(bytes)
      held.add(bytes)
      hasLine ||= bytes.includes(LF)
      if (held.length > DETECTION_BYTES) settle(false)
    },
    stall() {
      if (reader || hasLine) settle(false).stall?.()
    },
    end: (cutOff) => settle(!cutOff).end(cutOff),
    style: () => reader?.style?.() ?? { writerOptions: {} },
  }
}

/** The first chunks that come decide. */
export function readDetectedChunks(setup: ReaderSetup): ChunkReader {
  let reader: ChunkReader | undefined
  return {
    read(chunks, lines) {
      if (!reader && chunks.length > 0) {
        const start = `${chunks.slice(0, 100).join('\n')}\n`.slice(0, DETECTION_BYTES)
        const definition = detectReader(start, false)
        reader = definition.fromChunks(setupFor(definition, setup, true))
      }
      reader?.read(chunks, lines)
    },
    stall: () => reader?.stall?.(),
    end: () => reader?.end(),
  }
}

function setupFor(definition: ReaderDefinition, setup: ReaderSetup, hasInput: boolean): ReaderSetup {
  const name = definition.name === 'string' ? 'text' : definition.name
  if (hasInput) setup.sink.note(`read as ${name}, going by its start; --from ${name} says so outright`)
  const { path, sink } = setup
  return path && !definition.streamsPaths
    ? { ...setup, path: undefined, sink: matchingSink(sink, path) }
    : setup
}

/** The plan has left the first stage's path to the reader, before it was known that this one cannot follow it. */
function matchingSink(sink: RecordSink, path: Path): RecordSink {
  return {
    get stopped() {
      return sink.stopped
    },
    record: (value, line) =>
      path.match(value, (match, steps) => {
        sink.record(match, line, undefined, [...steps])
        return !sink.stopped
      }),
    bad: (message, line, text) => sink.bad(message, line, text),
    note: (message) => sink.note(message),
    warn: (warning) => sink.warn(warning),
    header() {},
  }
}
