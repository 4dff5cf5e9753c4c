/** Warnings about a command as a whole, which are known before any input is read. */
import { filesOfStages } from '../engine/deliver/identity.ts'
import { Script } from '../engine/language/text/script.ts'
import { isTest } from '../engine/language/warnings/doubts/doubt.ts'
import type { Definition } from '../engine/model/definition.ts'
import type { ReaderDefinition } from '../engine/model/format.ts'
import type { Pipeline } from '../engine/model/pipeline.ts'
import { findByFileName, findExtension, parseFileName, type Registry } from '../engine/model/registry.ts'
import type { Input } from '../engine/model/source.ts'
import { chooseChunker, chooseReader, chooseWriter } from '../engine/plan/choices.ts'
import { resolveCalls } from '../engine/plan/stages.ts'
import { editsInputs, mayReadFiles } from './flag-lookup.ts'
import {
  commandFlags,
  dashed,
  extensionFlags,
  extensionsOf,
  type Side,
  type SidedDefinition,
} from './flags.ts'
import { shellLine } from './quote.ts'

/** Throws a `UsageError` for a name that is unknown, as the run would. */
export function commandWarnings(pipeline: Pipeline, registry: Registry, inputs: readonly Input[]): string[] {
  if (pipeline.options.noWarnings) return []
  return [
    selectAsVerb(pipeline, registry),
    endlessWait(pipeline, registry, inputs),
    idleOptions(pipeline, registry, inputs),
  ].flat()
}

/** `select '.a > 1'`: the helper passes each record on, and the test is a stage of its own. */
function selectAsVerb({ stages }: Pipeline, { context }: Registry): string[] {
  const texts = stages.map(({ verb, args }) => (verb === undefined ? String(args[0]) : ''))
  const at = texts.findIndex((text, index) => text === 'select' && yieldsVerdict(texts[index + 1] ?? ''))
  if (at < 0 || Object.hasOwn(context, 'select')) return []
  const test = shellLine([texts[at + 1]])
  return [
    `stage ${at + 1}: select is no verb, so ${test} turns each record into true or false. Write filter ${test}`,
  ]
}

function yieldsVerdict(text: string): boolean {
  try {
    const script = new Script(text)
    return script.nodes.some(
      (node) => script.isResult(node) && isTest(node.type === 'ArrowFunctionExpression' ? node.body : node),
    )
  } catch {
    // The run reports the syntax error.
    return false
  }
}

function endlessWait(pipeline: Pipeline, registry: Registry, inputs: readonly Input[]): string[] {
  if (!inputs.some((input) => input.reopen)) return []
  const call = resolveCalls(pipeline, registry).find(
    ({ verb, args }) => verb.needsAll || verb.limitIn?.(args) !== undefined,
  )
  if (!call?.verb.needsAll) return []
  return [
    `stage ${call.position + 1}: ${call.verb.name} waits for the end of the input, which never comes with --follow; ` +
      `leave that out, or get totals so far with running, as in running '{n: count()}'`,
  ]
}

function idleOptions(pipeline: Pipeline, registry: Registry, inputs: readonly Input[]): string[] {
  const { options } = pipeline
  if (options.fromEnd && !options.follow) return ['--from-end does nothing here: it is for --follow']
  // --lossy also governs expressions, and `-S 2` sets both of that letter's options.
  const excused = ['lossy', ...(options.S && options.spaces !== undefined ? ['S', 'spaces'] : [])]
  const keys = Object.keys(options).filter(
    (key) => !commandFlags().has(key) && !excused.includes(key) && !registry.defaultOptions?.[key],
  )
  if (keys.length === 0) return []
  const inUse = extensionsInUse(pipeline, registry, inputs)
  // A plugin declares no options, so it may use any.
  if (inUse.some(({ definition }) => definition.fromPlugin)) return []
  const has = (key: string) => (extension: SidedDefinition) => extensionFlags([extension]).has(key)
  return keys.flatMap((key) => {
    const owners = inUse.some(has(key)) ? [] : extensionsOf(registry).filter(has(key))
    return owners.length > 0 ? `${dashed(key)} does nothing here: it is for ${usesOf(owners, registry)}` : []
  })
}

function extensionsInUse(
  pipeline: Pipeline,
  registry: Registry,
  inputs: readonly Input[],
): SidedDefinition[] {
  const { options } = pipeline
  const files = filesOfStages(pipeline, registry).map((name) => ({ name }))
  const readers = mayReadFiles(pipeline)
    ? registry.readers
    : [
        ...inputs.flatMap((input) => possibleReaders(input, pipeline, registry)),
        // A file's own extension comes before --from.
        ...files.flatMap((file) =>
          possibleReaders(
            file,
            { ...pipeline, from: findByFileName(registry.readers, file.name)?.name ?? pipeline.from },
            registry,
          ),
        ),
      ]
  const keepsFormat = editsInputs(options) && pipeline.to === undefined
  const writers = keepsFormat
    ? readers.flatMap(({ name }) => findExtension(registry.writers, name) ?? [])
    : [chooseWriter(pipeline, registry, options.output)]
  const others = [
    chooseChunker(pipeline, registry),
    ...resolveCalls(pipeline, registry).map(({ verb }) => verb),
  ]
  const on = (side: Side, list: readonly Definition[]): SidedDefinition[] =>
    list.map((definition) => ({ definition, side }))
  return [...on('d', readers), ...on('s', writers), ...on('', others)]
}

/** The content has a say where the name announces no format, or a new one. */
function possibleReaders(
  input: Pick<Input, 'name' | 'format' | 'members'>,
  pipeline: Pipeline,
  registry: Registry,
): readonly ReaderDefinition[] {
  const { readers, defaults } = registry
  const reader = chooseReader(pipeline, registry, input)
  if (reader.detect || input.members || parseFileName(input.name).extension === 'zip') return readers
  if (pipeline.from !== undefined || (findByFileName(readers, input.name) && !reader.yields)) return [reader]
  return [reader, ...readers.filter(({ name, binary }) => binary || name === defaults.from)]
}

/** `reading and writing csv, tsv`. */
function usesOf(owners: readonly SidedDefinition[], { chunkers }: Registry): string {
  const namesOn = (side: Side): string =>
    owners.flatMap((each) => (each.side === side ? each.definition.name : [])).join(', ')
  const [read, written, others] = [namesOn('d'), namesOn('s'), namesOn('')]
  if (others) return chunkers.some((each) => each === owners[0].definition) ? `--by ${others}` : others
  if (read === written) return `reading and writing ${read}`
  return [read && `reading ${read}`, written && `writing ${written}`].filter(Boolean).join(', and ')
}
