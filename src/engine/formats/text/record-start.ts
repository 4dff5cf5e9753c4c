/** `--record-start`: records of several lines, such as a log entry with its stack trace. */
import type { OptionDefinition } from '../../model/definition.ts'
import type { ChunkReader, ReaderSetup } from '../../model/format.ts'
import type { Options } from '../../model/pipeline.ts'
import { messageOf, UsageError } from '../../system/errors.ts'
import { textLimitOf } from '../lines/text-limit.ts'
import { tooLarge } from '../wording.ts'

export const RECORD_START_OPTION: OptionDefinition = {
  name: 'recordStart',
  kind: 'text',
  placeholder: 'REGEX',
  yields: true,
  description: 'Start a record at each line that matches, and add the lines up to the next',
}

/** Throws a `UsageError` for text that is no regular expression. */
export function recordStartOf({ recordStart }: Options): RegExp | undefined {
  if (recordStart === undefined) return undefined
  if (/^\/\^.*\/$/.test(String(recordStart)))
    throw new UsageError("--record-start takes a pattern without slashes around it, as in '^\\d{4}-'")
  try {
    return new RegExp(String(recordStart))
  } catch (error) {
    throw new UsageError(`--record-start needs a regular expression, such as '^\\d{4}-'. ${messageOf(error)}`)
  }
}

export function readLineGroups({ sink, options }: ReaderSetup, start: RegExp): ChunkReader {
  const maxRecord = textLimitOf(options)
  let held: string[] = []
  let firstLine = 0
  let bytes = 0

  function finish(): void {
    const text = held.join('\n')
    if (held.length > 0 && !sink.stopped) sink.record(text, firstLine, text)
    held = []
    bytes = 0
  }

  function add(text: string, line: number): void {
    if (start.test(text)) finish()
    if (bytes > maxRecord) return
    if (held.length === 0) firstLine = line
    bytes += Buffer.byteLength(text) + Math.min(held.length, 1)
    held.push(text)
    if (bytes <= maxRecord) return
    held = []
    sink.bad(tooLarge('record', maxRecord), firstLine)
  }

  return {
    read(chunks, lines) {
      for (let index = 0; index < chunks.length && !sink.stopped; index++) add(chunks[index], lines[index])
    },
    stall() {
      // Elsewhere a slow pipe must not cut a record in two.
      if (options.follow && held.length > 0) finish()
    },
    end: finish,
  }
}
