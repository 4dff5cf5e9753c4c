/** Telling whether two names mean one file, so that no output lands on an input by accident. */
import fs from 'node:fs'
import { STDERR, STDOUT } from '../io/descriptor-sink.ts'
import { locateFile, locateInput } from '../io/inputs.ts'
import type { Pipeline } from '../model/pipeline.ts'
import { findExtension, type Registry } from '../model/registry.ts'

const READS_FILES = /\b(?:read\w*|require|import)\s*\(/

/** A path or a descriptor. */
export type Location = string | number

/** The same for every name of one regular file. Pipes, devices and missing files have none. */
export function identityOf(location: Location): string | undefined {
  const stats = statOf(location)
  return stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined
}

/** Changes whenever the file does. */
export function versionOf(location: Location): string | undefined {
  const stats = statOf(location)
  return stats && `${stats.dev}:${stats.ino}:${stats.size}:${stats.mtimeNs}`
}

export function statOf(location: Location): fs.BigIntStats | undefined {
  try {
    return typeof location === 'number'
      ? fs.fstatSync(location, { bigint: true })
      : fs.statSync(location, { bigint: true, throwIfNoEntry: false })
  } catch {
    return undefined
  }
}

/** The name under which the pipeline reads the file at `location`, as an input or as a verb's FILE. */
export function findAmongInputs(
  location: Location,
  pipeline: Pipeline,
  registry: Registry,
): string | undefined {
  const identity = identityOf(location)
  if (identity === undefined) return undefined
  const names = pipeline.options.nullInput ? [] : pipeline.inputs.length > 0 ? pipeline.inputs : ['-']
  const input = names.find((name) => identityOf(locateInput(name)) === identity)
  if (input !== undefined) return input === '-' ? 'stdin' : input
  return filesOfStages(pipeline, registry).find((name) => identityOf(locateFile(name)) === identity)
}

export function filesOfStages({ stages }: Pipeline, registry: Registry): string[] {
  return stages.flatMap(({ verb, args }) => {
    const parameters = verb === undefined ? undefined : findExtension(registry.verbs, verb)?.parameters
    return args.filter((_, index) => parameters?.[index] === 'file').map(String)
  })
}

export function mayReadFiles(pipeline: Pipeline): boolean {
  return readingFunctionsOf(pipeline).length > 0
}

function readingFunctionsOf({ stages }: Pipeline): string[] {
  return stages.flatMap(({ args }) => args.map(String)).filter((text) => READS_FILES.test(text))
}

/** Whether a function that reads files has this one's name as a string, or is handed it by `--arg`. */
export function isNamedInStages(file: string, pipeline: Pipeline): boolean {
  const identity = identityOf(file)
  const texts = readingFunctionsOf(pipeline)
  if (identity === undefined || texts.length === 0) return false
  const strings = texts.flatMap((text) => Array.from(text.matchAll(/(["'`])(.*?)\1/g), (match) => match[2]))
  const handed = pipeline.options.arg?.map(([, text]) => text) ?? []
  return [...strings, ...handed].some((name) => identityOf(name) === identity)
}

/** For an output that names a descriptor which is already open. Opening it anew would lose its position. */
export function namedDescriptor(name: string): number | undefined {
  if (name === '-' || name === '/dev/stdout') return STDOUT
  if (name === '/dev/stderr') return STDERR
  const digits = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(name)?.[1]
  return digits === undefined ? undefined : Number(digits)
}
