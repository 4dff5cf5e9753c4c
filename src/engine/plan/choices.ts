/** Which chunker, reader, applier and writer a pipeline means: its flag, else a file's extension, else the default. */
import type { Definition } from '../model/definition.ts'
import type { ChunkerDefinition, ReaderDefinition, WriterDefinition } from '../model/format.ts'
import type { Pipeline } from '../model/pipeline.ts'
import { findByFileName, findExtension, type Registry } from '../model/registry.ts'
import type { VerbDefinition } from '../model/verb.ts'
import { UsageError } from '../system/errors.ts'
import { nearest } from '../values/nearest.ts'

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
  input?: { readonly name: string; readonly format?: string },
): ReaderDefinition {
  const asked = input?.format ?? pipeline.from
  const announced = asked === undefined && input ? findByFileName(registry.readers, input.name) : undefined
  return announced ?? named(registry.readers, asked ?? registry.defaults.from, 'input format')
}

export function chooseApplier(pipeline: Pipeline, registry: Registry): VerbDefinition {
  const appliers = registry.verbs.filter((verb) => verb.applier)
  return named(appliers, pipeline.with ?? registry.defaults.with, 'applier')
}

export function chooseVerb(name: string, registry: Registry): VerbDefinition {
  return named(registry.verbs, name, 'verb')
}

export function chooseWriter(pipeline: Pipeline, registry: Registry, outputName?: string): WriterDefinition {
  const announced =
    pipeline.to === undefined && outputName ? findByFileName(registry.writers, outputName) : undefined
  return announced ?? named(registry.writers, pipeline.to ?? registry.defaults.to, 'output format')
}

function named<Kind extends Definition>(list: readonly Kind[], name: string, kind: string): Kind {
  const found = findExtension(list, name)
  if (found) return found
  const names = [...new Set(list.map((each) => each.name))]
  const near = nearest(name, names)
  const advice = near ? `did you mean ${near}?` : `choose from ${names.join(', ')}`
  throw new UsageError(`unknown ${kind} ${JSON.stringify(name)}; ${advice}`)
}
