/** From the library's options to the engine's `Pipeline` and `Registry`. What would be ignored is refused. */
import { builtinRegistry } from '../extensions/builtins.ts'
import { defaultOptionsFor, loadRegistry } from '../extensions/user-module.ts'
import type { Definition, OptionDefinition } from '../model/definition.ts'
import { GENERAL_OPTIONS } from '../model/options.ts'
import type { Options, Pipeline, Stage as PipelineStage } from '../model/pipeline.ts'
import { findExtension, type Registry } from '../model/registry.ts'
import { parsePath } from '../paths/parse.ts'
import { UsageError } from '../system/errors.ts'
import { nearest } from '../values/nearest.ts'
import type { ConvertOptions, Stage, WriteOptions } from './types.ts'

export interface Settings {
  readonly pipeline: Pipeline
  readonly registry: Registry
}

/** The prefix that keeps a delimited option to the reader or to the writer. */
type Side = 'd' | 's'

const GENERAL_NAMES = [
  'encoding',
  'skipLines',
  'maxRecord',
  'maxDepth',
  'concurrency',
  'threads',
  'noOptimize',
  'noWarnings',
  'tz',
]
const OWN_NAMES = ['from', 'to', 'path', 'signal', 'onBadRecord', 'onNote', 'keepText', 'context', 'config']

export async function runSettings(stages: readonly Stage[], given: ConvertOptions): Promise<Settings> {
  const { from, by, with: applier, to, output = {}, path, context, config, keepText, ...others } = given
  const { signal: _signal, onBadRecord, onNote: _onNote, ...reading } = others
  const registry = await registryFor(config)
  const general = GENERAL_OPTIONS.filter(({ name }) => GENERAL_NAMES.includes(name))
  const readerOptions = [
    ...general,
    ...optionsOf([...registry.readers, ...registry.chunkers, ...registry.verbs]),
  ]
  const options: Options = {
    ...defaultOptionsFor(reading, registry),
    ...translate(reading, readerOptions, 'd', registry),
    ...translate(output, optionsOf(registry.writers), 's', registry),
    ...moduleOptions(config),
    failEarly: !onBadRecord,
    ...(keepText && { verbose: 2 }),
    // Other threads load the user module for themselves, but could not be given this context.
    ...(context && { threads: 1 }),
  }
  if (!Array.isArray(stages)) throw new UsageError('the stages must be an array')
  const allStages = [...pathStages(path), ...stages.map((stage) => pipelineStage(stage, registry))]
  return {
    pipeline: { inputs: [], stages: allStages, from, by, with: applier, to, options },
    registry: { ...registry, context: { ...registry.context, ...context } },
  }
}

export async function writeSettings(given: WriteOptions): Promise<Settings> {
  const { to, config, signal: _signal, onBadRecord: _onBadRecord, ...writing } = given
  const registry = await registryFor(config)
  const options = translate(writing, optionsOf(registry.writers), 's', registry)
  return { pipeline: { inputs: [], stages: [], to, options }, registry }
}

function moduleOptions(config: string | undefined): Options {
  return config === undefined ? { noConfig: true } : { config }
}

async function registryFor(config: string | undefined): Promise<Registry> {
  return config === undefined
    ? builtinRegistry()
    : loadRegistry({ inputs: [], stages: [], options: { config } })
}

function pathStages(path: string | undefined): PipelineStage[] {
  if (path === undefined) return []
  if (!parsePath(path))
    throw new UsageError(
      `${JSON.stringify(path)} is not a path. A path holds [] or .., or starts with $. or $[`,
    )
  return [{ verb: 'map', args: [path] }]
}

function pipelineStage(stage: Stage, registry: Registry): PipelineStage {
  if (typeof stage === 'function') return { args: [stage] }
  if (typeof stage === 'string') {
    // Every new verb takes arguments, so its bare name keeps the meaning that it had.
    const verb = findExtension(registry.verbs, stage)
    return verb && !verb.yields ? { verb: stage, args: [] } : { args: [stage] }
  }
  if (!Array.isArray(stage) || typeof stage[0] !== 'string')
    throw new UsageError(
      "a stage must be text, a function, or a verb with its arguments, such as ['head', 10]",
    )
  const [verb, ...args] = stage
  if (args.length !== 1 && findExtension(registry.verbs, verb)?.applier)
    throw new UsageError(`${verb} takes one function, but was given ${args.length}`)
  return { verb, args: args.map((arg) => (typeof arg === 'function' ? arg : String(arg))) }
}

function optionsOf(definitions: readonly Definition[]): OptionDefinition[] {
  return definitions.flatMap(({ options }) => options ?? [])
}

function translate(
  given: object,
  known: readonly OptionDefinition[],
  side: Side,
  registry: Registry,
): Options {
  const options: Options = {}
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined) continue
    const definition = known.find((each) => each.name === name)
    // Plugins declare no options, so beside a user module any name may be meant.
    if (!definition && !registry.modulePath) throw unknownOption(name, known, side, registry)
    if (definition) check(definition, value)
    const key = definition?.sided ? side + name : name
    options[key] = definition?.kind === 'text' ? String(value) : value
  }
  return options
}

function check({ name, kind, minimum = 0 }: OptionDefinition, value: unknown): void {
  const refuse = (wanted: string): never => {
    throw new UsageError(`the option ${name} must be ${wanted}`)
  }
  if (kind === 'switch') {
    if (typeof value !== 'boolean') refuse('true or false')
  } else if (kind === 'list') {
    if (!Array.isArray(value) || value.some((item) => typeof item !== 'string')) refuse('an array of strings')
  } else if (kind === 'text') {
    if (typeof value !== 'string' && typeof value !== 'number') refuse('a string')
  } else if (!Number.isInteger(value) || (value as number) < minimum)
    refuse(`a whole number from ${minimum} up`)
}

function unknownOption(
  name: string,
  known: readonly OptionDefinition[],
  side: Side,
  registry: Registry,
): UsageError {
  if (side === 'd' && optionsOf(registry.writers).some((each) => each.name === name))
    return new UsageError(
      `the option ${name} is for writing: give it to write(), or inside the option output`,
    )
  const near = nearest(
    name,
    [...known.map((each) => each.name), ...OWN_NAMES].filter((each) => each !== name),
  )
  return new UsageError(`unknown option ${JSON.stringify(name)}${near ? `; did you mean ${near}?` : ''}`)
}
