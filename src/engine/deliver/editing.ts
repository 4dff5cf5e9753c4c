/**
 * Runs the stages on one input, and gives its new text in its own format: as a patch where the format allows,
 * and otherwise written anew in the layout that the file has. `--in-place`, `--diff` and `--keep-layout` share it.
 */
import { patchingOf } from '../formats/editing/patching.ts'
import { bytesInput } from '../io/inputs.ts'
import type { Editing } from '../model/editing.ts'
import type { InputStyle, ReaderDefinition, WriterDefinition } from '../model/format.ts'
import type { Options, Pipeline } from '../model/pipeline.ts'
import { findExtension, type Registry } from '../model/registry.ts'
import type { Sink } from '../model/sink.ts'
import type { Input } from '../model/source.ts'
import { chooseChunker, chooseReader, chooseWriter } from '../plan/choices.ts'
import { resolveCalls } from '../plan/stages.ts'
import { runPipeline } from '../run/run.ts'
import { UsageError } from '../system/errors.ts'
import { inRowStyle, type RowStyle, rowStyleOf } from './large-rows.ts'
import type { Ran, Runs } from './runs.ts'
import { LineEndSink, type Survey } from './text-style.ts'

export const WRITE_ELSEWHERE = 'Write to another file with -o FILE'

export interface Edited {
  readonly ran: Ran
  /** Why the new text must not be used. */
  readonly flaw: string | undefined
}

/** `sink` is given UTF-8. Throws a `UsageError` for an input that cannot be written back. */
export async function editInto(runs: Runs, input: Input, found: Survey, sink: Sink): Promise<Edited> {
  const { pipeline, registry } = runs.setup
  const reader = chooseReader(pipeline, registry, input)
  const writer = writerFor(input, pipeline, registry)
  const editing = editingFor(reader, writer, pipeline, registry)
  if (!editing) return rewrite(runs, input, found, sink, { reader, writer })
  const style = editing.unit === 'row' && (await styleOfLargeTable(runs, input, found))
  if (!style) return patch(runs, input, found, sink, { reader, writer, editing })
  return rewrite(runs, input, { ...found, lineEnd: '\n' }, inRowStyle(style, sink), { reader, writer })
}

/** The writer of the format in which the file is read, unless `--to` asks for another. */
export function writerFor(
  input: Pick<Input, 'name' | 'format'>,
  pipeline: Pipeline,
  registry: Registry,
): WriterDefinition {
  const { name: reader, binary } = chooseReader(pipeline, registry, input)
  const asked = pipeline.to === undefined ? undefined : chooseWriter(pipeline, registry)
  if (binary || asked?.binary)
    throw new UsageError(
      `${flagOf(pipeline.options)} is for text, and ${binary ? input.name : asked?.name} is none. ${WRITE_ELSEWHERE}`,
    )
  if (asked) return asked
  const chunker = chooseChunker(pipeline, registry).name
  const cutsAtLines = chunker === 'auto' || (chunker === 'line' && pipeline.options.separator === undefined)
  // The `id` writer ends no lines, which suits only the `id` chunker.
  const writer = findExtension(registry.writers, reader === 'id' && cutsAtLines ? 'string' : reader)
  if (writer && (cutsAtLines || chunker === 'id')) return writer
  const form = writer ? `cut by ${chunker}` : reader
  throw new UsageError(
    `${flagOf(pipeline.options)} cannot write ${input.name} back as it is read (${form}). Choose a format with --to`,
  )
}

export function flagOf({ diff, inPlace }: Options): string {
  return diff ? '--diff' : inPlace ? '--in-place' : '--keep-layout'
}

/** Nothing, where the command asks for a new layout or takes the input apart. */
function editingFor(
  reader: ReaderDefinition,
  writer: WriterDefinition,
  pipeline: Pipeline,
  registry: Registry,
): Editing | undefined {
  const { stages, options } = pipeline
  const onlyFormats = stages.every(({ verb, args }) => verb === undefined && String(args[0]).trim() === '.')
  const [first] = resolveCalls(pipeline, registry)
  const isRewrite =
    (onlyFormats && !options.keepLayout) ||
    shapesOutput(pipeline, reader, writer) ||
    writer.fromPlugin ||
    !chooseChunker(pipeline, registry).defersToReader ||
    (reader.streamsPaths && first?.verb.pathIn?.(first.args, registry.context))
  return isRewrite ? undefined : reader.editing
}

/** An option that the reader takes too describes the file as it is, except that `--header` also adds a row. */
function shapesOutput(
  { to, options }: Pipeline,
  reader: ReaderDefinition,
  writer: WriterDefinition,
): boolean {
  const flags = (writer.options ?? []).flatMap(({ name, letter = name, sided }) => {
    const isShared = name !== 'header' && reader.options?.some((option) => option.name === name)
    const forWriter = sided ? [`s${name}`, `noS${name}`] : []
    return isShared || name === 'allColumns' ? forWriter : [name, letter, ...forWriter]
  })
  return to !== undefined || flags.some((flag) => options[flag] !== undefined)
}

async function patch(
  runs: Runs,
  input: Input,
  { droppedLines, endsWithNewline }: Survey,
  sink: Sink,
  { reader, writer, editing }: { reader: ReaderDefinition; writer: WriterDefinition; editing: Editing },
): Promise<Edited> {
  const { pipeline, registry } = runs.setup
  const { skipLines } = pipeline.options
  const patching = patchingOf(reader, editing, writer, { skipLines: skipLines ?? 0, endsWithNewline })
  const options = { ...pipeline.options, keepLayout: true, skipLines: skipLines && 0 }
  const ran = await runs.runInto(sink, {
    name: input.name,
    pipeline: { ...pipeline, inputs: [input.name], to: patching.writer.name, options },
    registry: {
      ...registry,
      readers: [...registry.readers, patching.reader],
      writers: [...registry.writers, patching.writer],
    },
    inputs: [{ ...input, format: patching.reader.name }],
    replacesInput: true,
  })
  return { ran, flaw: droppedLines > (skipLines ?? 0) ? wouldLose('the skipped lines') : patching.flaw() }
}

async function rewrite(
  runs: Runs,
  input: Input,
  found: Survey,
  sink: Sink,
  { reader, writer }: { reader: ReaderDefinition; writer: WriterDefinition },
): Promise<Edited> {
  const { pipeline } = runs.setup
  const keepsFormat = writer.name === reader.name && !reader.fromPlugin
  const layout = keepsFormat ? (await probe(runs, input, found)).writerOptions : {}
  // A line end inside a quoted cell is data, so a writer of rows must end its own lines.
  const endsOwnLines = writer.options?.some((option) => option.name === 'recordSeparator')
  const options = withLayout(
    pipeline.options,
    endsOwnLines ? { ...layout, recordSeparator: found.lineEnd } : layout,
  )
  const editing = findExtension(runs.setup.registry.readers, writer.name)?.editing
  const lineEnd = endsOwnLines ? '\n' : found.lineEnd
  const isAsWritten = lineEnd === '\n' && found.endsWithNewline
  const needsLineEnd = (last: string): boolean =>
    found.endsWithNewline || Boolean(editing && editing.unit !== 'row' && editing.needsLineEnd?.(last))
  const ran = await runs.runInto(isAsWritten ? sink : new LineEndSink(sink, lineEnd, needsLineEnd), {
    name: input.name,
    pipeline: {
      ...pipeline,
      inputs: [input.name],
      to: writer.name,
      options: { ...options, inPlace: true, keepLayout: false },
    },
    inputs: [input],
    replacesInput: true,
  })
  const lost = found.droppedLines > 0 ? 'the skipped lines' : ran.inputs[0]?.style?.wouldLose
  return { ran, flaw: lost && wouldLose(lost) }
}

/** The tuned path is several times faster than a patch, and gives the same for a file whose rows are all alike. */
async function styleOfLargeTable(runs: Runs, input: Input, found: Survey): Promise<RowStyle | undefined> {
  const { pipeline, registry, signal } = runs.setup
  const { options } = pipeline
  const isTuned = 'as' in (chooseReader(pipeline, registry, input).scannable?.(options) ?? {})
  const namesColumns = ['dheader', 'skipHeader', 'dskipHeader', 'S'].every(
    (flag) => options[flag] === undefined,
  )
  if (!found.isLarge || !isTuned || !namesColumns || options.types || found.droppedLines > 0) return undefined
  const { writerOptions, wouldLose: lost } = await probe(runs, input, found)
  return lost ? undefined : rowStyleOf(input, options, String(writerOptions.sdelimiter), signal)
}

function wouldLose(what: string): string {
  return `it would lose ${what}. ${WRITE_ELSEWHERE}`
}

/** Reads the start of the file, for the options under which the writer lays it out the same way. */
async function probe({ setup }: Runs, { name }: Input, { sample }: Survey): Promise<InputStyle> {
  const { pipeline, registry } = setup
  const options = {
    ...pipeline.options,
    encoding: 'utf-8',
    noOptimize: true,
    failEarly: false,
    skipLines: pipeline.options.skipLines && 0,
  }
  const { inputs } = await runPipeline({
    pipeline: { ...pipeline, stages: [], with: 'id', options },
    registry,
    inputs: [bytesInput(name, sample)],
    listener: { fault() {}, note() {}, printError() {} },
  })
  return inputs[0]?.style ?? { writerOptions: {} }
}

/** For options of a file's layout, the user's options that say otherwise. */
const RIVALS: Readonly<Record<string, readonly string[]>> = {
  spaces: ['pretty'],
  sdelimiter: ['delimiter', 'D'],
  recordSeparator: ['R', 'excel'],
}

/** What the user asks for beats what the file had. */
function withLayout(options: Options, layout: Options): Options {
  const kept = Object.entries(layout).filter(([name]) => !RIVALS[name]?.some((rival) => options[rival]))
  return { ...Object.fromEntries(kept), ...options }
}
