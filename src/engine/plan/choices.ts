/** Which chunker, reader, applier and writer a pipeline means: its flag, else a file's extension, else the default. */
import { isReadAsMember } from '../io/folders.ts'
import { PACKINGS } from '../io/packings/index.ts'
import { OTHER_FORMATS, OTHER_PACKINGS } from '../io/unwritten.ts'
import type { Definition } from '../model/definition.ts'
import type { ChunkerDefinition, ReaderDefinition, WriterDefinition } from '../model/format.ts'
import type { Pipeline } from '../model/pipeline.ts'
import { findByFileName, findExtension, parseFileName, type Registry } from '../model/registry.ts'
import type { Input } from '../model/source.ts'
import type { VerbDefinition } from '../model/verb.ts'
import { UsageError } from '../system/errors.ts'
import { nearest } from '../values/nearest.ts'

const USUAL_FORMAT = 'json'

export function chooseChunker(
  pipeline: Pipeline,
  registry: Registry,
  input?: { readonly format?: string },
): ChunkerDefinition {
  const fixed = input?.format === undefined ? undefined : findExtension(registry.chunkers, 'auto')
  const name = pipeline.by ?? registry.defaults.by
  // A separator would otherwise be ignored in silence.
  return (
    fixed ??
    named(registry.chunkers, name === 'auto' && pipeline.options.separator ? 'line' : name, 'chunker')
  )
}

export function chooseReader(
  pipeline: Pipeline,
  registry: Registry,
  input?: Pick<Input, 'name' | 'format' | 'members'>,
): ReaderDefinition {
  if (input?.members) return chooseReader(pipeline, registry, membersOf(input, registry)[0])
  const asked = input?.format ?? pipeline.from
  const announced = asked === undefined && input ? announcedReader(input.name, registry) : undefined
  return announced ?? named(registry.readers, asked ?? registry.defaults.from, 'input format')
}

/** An extension that is newer than the user's default gives way to it. Binary formats still show by content. */
export function announcedReader(name: string, registry: Registry): ReaderDefinition | undefined {
  const reader = findByFileName(registry.readers, name)
  return reader?.yields && registry.defaults.from !== USUAL_FORMAT ? undefined : reader
}

/** The inputs that a folder stands for. Throws a `UsageError` if there are none. */
export function membersOf(folder: Pick<Input, 'name' | 'members'>, registry: Registry): Input[] {
  const members = folder.members!((name) => isReadAsMember(name, registry, 'folder'))
  if (members.length > 0) return members
  throw new UsageError(
    `cannot read ${folder.name}: it is a folder, and no file in it has a known extension. Name the files`,
  )
}

export function chooseApplier(pipeline: Pipeline, registry: Registry): VerbDefinition {
  const appliers = registry.verbs.filter((verb) => verb.applier)
  return named(appliers, pipeline.with ?? registry.defaults.with, 'applier')
}

export function chooseVerb(name: string, registry: Registry): VerbDefinition {
  return named(registry.verbs, name, 'verb')
}

export function chooseWriter(pipeline: Pipeline, registry: Registry, outputName?: string): WriterDefinition {
  const announced = outputName ? announcedWriter(outputName, pipeline, registry) : undefined
  return announced ?? named(registry.writers, pipeline.to ?? registry.defaults.to, 'output format')
}

/** Throws a `UsageError` for a name that promises what pxi cannot write. */
function announcedWriter(name: string, pipeline: Pipeline, registry: Registry): WriterDefinition | undefined {
  const { extension = '', packing } = parseFileName(name)
  const writer = findByFileName(registry.writers, name)
  const unwritten = packing ? !PACKINGS[packing].pack && packing : !writer && OTHER_PACKINGS.get(extension)
  if (unwritten || (!writer && extension === 'tar'))
    throw new UsageError(
      `cannot write ${name}: pxi does not pack with ${unwritten || 'tar'}. End the name in .gz or .zst, or use a pipe`,
    )
  if (pipeline.to !== undefined) return undefined
  const { raw } = pipeline.options
  if (!writer && !raw && OTHER_FORMATS.has(extension))
    throw new UsageError(
      `cannot write ${name}: pxi does not write ${OTHER_FORMATS.get(extension)}. ` +
        'Choose another extension, such as .csv, .xlsx or .parquet, or name the format with --to',
    )
  const hasOwnDefault = registry.defaults.to !== USUAL_FORMAT
  return writer?.yields && (raw || (hasOwnDefault && !writer.binary)) ? undefined : writer
}

function named<Kind extends Definition>(list: readonly Kind[], name: string, kind: string): Kind {
  const found = findExtension(list, name)
  if (found) return found
  const names = [...new Set(list.map((each) => each.name))]
  const near = nearest(name, names)
  const advice = near ? `did you mean ${near}?` : `choose from ${names.join(', ')}`
  throw new UsageError(`unknown ${kind} ${JSON.stringify(name)}; ${advice}`)
}
