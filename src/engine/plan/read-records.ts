import { locateFile } from '../io/inputs.ts'
import { readWholeText } from '../io/whole-file.ts'
import type { RecordSink } from '../model/format.ts'
import type { Options, Pipeline } from '../model/pipeline.ts'
import { findByFileName, findExtension, type Registry } from '../model/registry.ts'
import { UsageError } from '../system/errors.ts'
import { chooseChunker, chooseReader } from './choices.ts'

/** What holds for any file. Flags such as `--delimiter` or `--skip-lines` describe the main input alone. */
const SHARED_OPTIONS = ['types', 'lossy', 'strict', 'maxRecord', 'maxDepth']

/** All records of a file beside the input, for `read()` and `join`. */
export function readRecords(
  file: string,
  pipeline: Pipeline,
  registry: Registry,
  note: (message: string, file: string) => void,
): unknown[] {
  const path = locateFile(file)
  const announced = findByFileName(registry.readers, path)
  const reader = announced ?? chooseReader(pipeline, registry)
  const chunker = (announced && findExtension(registry.chunkers, 'auto')) ?? chooseChunker(pipeline, registry)
  const options: Options = announced
    ? Object.fromEntries(Object.entries(pipeline.options).filter(([name]) => SHARED_OPTIONS.includes(name)))
    : pipeline.options
  reader.check?.(options)

  const records: unknown[] = []
  let fault: string | undefined
  const sink: RecordSink = {
    get stopped() {
      return fault !== undefined
    },
    record: (value) => void records.push(value),
    bad: (message, line) => void (fault ??= `${file}, line ${line}: ${message}`),
    note: (message) => note(message, file),
    warn: ({ message }) => note(`warning: ${message}`, file),
    header() {},
  }
  const { bytes, droppedLines } = readWholeText(path, options, sink.note)
  const opened = chunker.open(reader, { options, sink, firstLine: droppedLines + 1, keepsText: false })
  opened.read(bytes)
  opened.end()
  if (fault !== undefined) throw new UsageError(fault)
  return records
}
