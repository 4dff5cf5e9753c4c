/** The records of a file beside the input, for `read()` and `join`, which cannot wait. */
import { sideInput } from '../io/inputs.ts'
import { Opening } from '../io/opening.ts'
import type { ReaderDefinition, RecordSink } from '../model/format.ts'
import type { Options, Pipeline } from '../model/pipeline.ts'
import { findExtension, type Registry } from '../model/registry.ts'
import type { Input, Steps } from '../model/source.ts'
import { IoError, UsageError } from '../system/errors.ts'
import { fullHeapError } from '../system/heap.ts'
import { announcedReader, chooseChunker, chooseReader, membersOf } from './choices.ts'

const READ_SIZE = 2 ** 16

/** What holds for any file. Flags such as `--delimiter` or `--skip-lines` describe the main input alone. */
const SHARED_OPTIONS = ['types', 'numbers', 'lossy', 'strict', 'maxRecord', 'maxDepth']

export function sharedOptions({ inputs, options }: Pipeline, registry: Registry): Options {
  // Unless an input has sheets, `--sheet` can only mean this file.
  const picksInputsSheet = inputs.some((input) =>
    announcedReader(input, registry)?.options?.some(({ name }) => name === 'sheet'),
  )
  const names = picksInputsSheet ? SHARED_OPTIONS : [...SHARED_OPTIONS, 'sheet']
  return Object.fromEntries(Object.entries(options).filter(([name]) => names.includes(name)))
}

/** Gives a few at a time. */
export function* readBatches(
  file: string,
  pipeline: Pipeline,
  registry: Registry,
  note: (message: string, file: string) => void,
): Generator<unknown[]> {
  const records: unknown[] = []
  const shared = sharedOptions(pipeline, registry)
  let fault: Error | undefined

  function sinkFor(name: string): RecordSink {
    return {
      get stopped() {
        return fault !== undefined
      },
      record: (value) => void records.push(value),
      bad: (message, line) => void (fault ??= new UsageError(`${name}, line ${line}: ${message}`)),
      note: (message) => note(message, name),
      warn: ({ message }) => note(`warning: ${message}`, name),
      header() {},
    }
  }

  function* read(input: Input): Steps {
    const { name } = input
    if (input.members) {
      for (const member of membersOf(input, registry)) yield* read(member)
      return
    }
    const announced: ReaderDefinition | undefined = input.format
      ? findExtension(registry.readers, input.format)
      : announcedReader(name, registry)
    const chunker = announced ? findExtension(registry.chunkers, 'auto')! : chooseChunker(pipeline, registry)
    const options = announced ? shared : pipeline.options
    const reader = announced ?? chooseReader(pipeline, registry)
    reader.check?.(options)
    const sink = sinkFor(name)
    const listener = { note: sink.note, printError() {} }
    const setup = { input, reader, chunker, from: undefined, registry, options, listener, canWait: false }
    const opening = new Opening(input.open(), setup)
    try {
      const opened = yield* opening.open()
      if (opened.kind === 'archive') for (const member of opened.members) yield* read(member)
      else if (opened.kind === 'binary')
        yield* opened.reader.binary!.read(opened.file, {
          options: shared,
          sink,
          canWait: false,
          progress() {},
        })
      else {
        const { text } = opened
        if (opened.note) sink.note(opened.note)
        const buffer = Buffer.allocUnsafe(READ_SIZE)
        let length = text.read(buffer) as number
        const firstLine = text.droppedLines + 1
        const chunks = chunker.open(opened.reader, { options, sink, firstLine, keepsText: false })
        for (; length > 0; length = text.read(buffer) as number)
          yield void chunks.read(buffer.subarray(0, length))
        chunks.end()
      }
    } catch (error) {
      fault ??=
        error instanceof IoError ? new IoError(`cannot read ${name}: ${error.message}`) : (error as Error)
      throw fault
    } finally {
      opening.close()
    }
  }

  for (const _ of read(sideInput(file))) {
    fault ??= fullHeapError({
      subject: `the records of ${file} take`,
      advice: 'Make that file smaller first',
    })
    if (fault) break
    yield records.splice(0)
  }
  if (fault) throw fault
  yield records
}
