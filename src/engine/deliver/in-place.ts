/**
 * `--in-place`. Each file is surveyed for how it is stored and laid out, run through a pipeline of its own, and
 * replaced only if nothing but what the stages changed would be different.
 */
import { CannotEncode } from '../io/encodings/encoders.ts'
import { bytesInput } from '../io/inputs.ts'
import { GzipSink } from '../io/packings/gzip-sink.ts'
import { Replacement, resolveTarget } from '../io/replacement.ts'
import type { WriterDefinition } from '../model/format.ts'
import type { Options, Pipeline } from '../model/pipeline.ts'
import { findExtension, type Registry } from '../model/registry.ts'
import type { Sink } from '../model/sink.ts'
import type { Input } from '../model/source.ts'
import { chooseChunker, chooseReader, chooseWriter } from '../plan/choices.ts'
import { runPipeline } from '../run/run.ts'
import { messageOf, UsageError } from '../system/errors.ts'
import { identityOf, versionOf } from './identity.ts'
import type { Runs } from './runs.ts'
import { isAsWritten, StyledSink, type Survey, survey } from './text-style.ts'

const WRITE_ELSEWHERE = 'Write to another file with -o FILE'

export function checkInPlace(pipeline: Pipeline, registry: Registry): void {
  const { inputs, options } = pipeline
  const clash =
    options.output !== undefined
      ? '--output'
      : options.follow
        ? '--follow'
        : options.nullInput && '--null-input'
  if (clash) throw new UsageError(`--in-place cannot be combined with ${clash}`)
  if (inputs.length === 0) throw new UsageError('--in-place needs a file: name one as input')
  for (const name of inputs) {
    if (name.startsWith('@'))
      throw new UsageError(`--in-place changes files. To replace ${name}, use --save-as`)
    if (name === '-' || identityOf(name) === undefined)
      throw new UsageError(
        `--in-place cannot change ${name === '-' ? 'stdin' : name}, which is no regular file`,
      )
    writerFor(name, pipeline, registry)
  }
}

export async function editInPlace(runs: Runs): Promise<void> {
  const { inputs, signal } = runs.setup
  const done = new Set<string>()
  for (const input of inputs) {
    if (runs.total.ending !== 'complete' || signal?.aborted) {
      runs.refuse(`${input.name} was not replaced: the run ended before it`)
      continue
    }
    try {
      // A file that is named twice, perhaps through a link, must not be edited twice.
      const target = resolveTarget(input.name)
      if (!done.has(target)) await editFile(runs, input)
      done.add(target)
    } catch (error) {
      if (error instanceof UsageError) throw error
      const advice = error instanceof CannotEncode ? `. ${WRITE_ELSEWHERE}` : ''
      runs.refuse(`${input.name} was not replaced: ${messageOf(error)}${advice}`)
    }
  }
}

async function editFile(runs: Runs, input: Input): Promise<void> {
  const { pipeline, registry, signal } = runs.setup
  const { name } = input
  const version = versionOf(name)
  const found = await survey(input, pipeline.options, signal)
  if (found.droppedLines > 0)
    return runs.refuse(`${name} was not replaced: ${wouldLose('the skipped lines')}`)

  const writer = writerFor(name, pipeline, registry)
  const keepsFormat = writer.name === chooseReader(pipeline, registry, input).name
  const layout = keepsFormat ? await probeLayout(name, found, pipeline, registry) : {}
  // A line end inside a quoted cell is data, so a writer of rows must end its own lines.
  const endsOwnLines = writer.options?.some((option) => option.name === 'recordSeparator')
  const options = withLayout(
    pipeline.options,
    endsOwnLines ? { ...layout, recordSeparator: found.lineEnd } : layout,
  )
  const style = {
    ...found.storage,
    lineEnd: endsOwnLines ? '\n' : found.lineEnd,
    endsWithNewline: found.endsWithNewline,
  }

  const file = new Replacement(name)
  try {
    const stored: Sink = style.gzip ? new GzipSink(file) : file
    const sink = isAsWritten(style) ? stored : new StyledSink(stored, style)
    const ran = await runs.runInto(
      { ...pipeline, inputs: [name], to: writer.name, options },
      [input],
      name,
      sink,
      true,
    )
    const lost = ran.inputs[0]?.style?.wouldLose
    await runs.replaceInput(name, file, ran, version, lost && wouldLose(lost))
  } finally {
    file.close()
  }
}

function wouldLose(what: string): string {
  return `it would lose ${what}. ${WRITE_ELSEWHERE}`
}

/** The writer of the format in which the file is read, unless `--to` asks for another. */
function writerFor(name: string, pipeline: Pipeline, registry: Registry): WriterDefinition {
  if (pipeline.to !== undefined) return chooseWriter(pipeline, registry)
  const reader = chooseReader(pipeline, registry, { name }).name
  const chunker = chooseChunker(pipeline, registry).name
  const cutsAtLines = chunker === 'auto' || (chunker === 'line' && pipeline.options.separator === undefined)
  // The `id` writer ends no lines, which suits only the `id` chunker.
  const writer = findExtension(registry.writers, reader === 'id' && cutsAtLines ? 'string' : reader)
  if (writer && (cutsAtLines || chunker === 'id')) return writer
  const form = writer ? `cut by ${chunker}` : reader
  throw new UsageError(
    `--in-place cannot write ${name} back as it is read (${form}). Choose a format with --to`,
  )
}

/** Reads the start of the file, for the options under which the writer lays it out the same way. */
async function probeLayout(
  name: string,
  found: Survey,
  pipeline: Pipeline,
  registry: Registry,
): Promise<Options> {
  if (chooseReader(pipeline, registry, { name }).fromPlugin) return {}
  const options = { ...pipeline.options, encoding: 'utf-8', noOptimize: true, failEarly: false }
  const { inputs } = await runPipeline({
    pipeline: { ...pipeline, stages: [], with: 'id', options },
    registry,
    inputs: [bytesInput(name, found.sample)],
    listener: { fault() {}, note() {}, printError() {} },
  })
  return inputs[0]?.style?.writerOptions ?? {}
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
