/**
 * The one way in for plugins written for pxi 0.37, pf or klp. The engine passes single records, while a plugin
 * takes the batch of one read, even an empty one, and a last batch at the end. So an applier or serializer gathers
 * records until `flush`, with the place of each, since later stages and reports still need it.
 */
import { isUtf8 } from 'node:buffer'
import type { Definition } from '../model/definition.ts'
import type { ChunkerDefinition, ReaderDefinition, RecordSink, WriterDefinition } from '../model/format.ts'
import { limitsOf } from '../model/limits.ts'
import type { Options, StageArgument } from '../model/pipeline.ts'
import type { Place } from '../model/place.ts'
import { Echoed, Exit, type Scope } from '../model/scope.ts'
import { opaqueTraits } from '../model/traits.ts'
import type { Flow, Push, RunningStage, VerbDefinition } from '../model/verb.ts'
import { IoError, UsageError } from '../system/errors.ts'
import { isPositional, klpDefinitions, type KlpOption, klpOptions, klpValue } from './plugin-arguments.ts'
import { type BatchFunction, deliverBatch, faultsIn, listIn, startPlugin, textIn } from './plugin-calls.ts'

/** An entry in one of a plugin's lists. */
export interface Extension {
  readonly name: string
  readonly desc?: string
  readonly func: (...setup: unknown[]) => unknown
  readonly extensions?: readonly string[]
  /** Marks an extension written for klp. */
  readonly opts?: readonly KlpOption[]
}

export type ArgvOf = (options: Options) => Options

function definitionOf({ name, desc, opts }: Extension): Definition {
  const [description, ...details] = String(desc ?? '')
    .trim()
    .split('\n')
  return {
    name,
    description,
    details: details.join('\n').trim() || undefined,
    options: opts && klpDefinitions(name, opts),
    fromPlugin: true,
  }
}

function fileExtensionsOf(extension: Extension): string[] | undefined {
  return extension.extensions?.map((each) => each.toLowerCase().replace(/^\./, ''))
}

function start(label: string, extension: Extension, options: Options, argvOf: ArgvOf): BatchFunction {
  const { name, opts } = extension
  return startPlugin(label, () => extension.func(opts ? klpOptions(name, opts, options) : argvOf(options)))
}

/** pf's lexers give `tokens`, and are not told of the end. */
export function adaptChunker(extension: Extension, argvOf: ArgvOf, isLexer: boolean): ChunkerDefinition {
  const label = `the plugin chunker "${extension.name}"`
  return {
    ...definitionOf(extension),
    open(reader, setup) {
      const { sink, options } = setup
      const cut = start(label, extension, options, argvOf)
      const chunkReader = reader.fromChunks(setup)
      const decode = utf8Decoder(sink)
      const { maxRecord } = limitsOf(options)
      let rest = ''
      let lastLine: unknown = setup.firstLine - 1

      function pass(text: string, noMoreData: boolean): void {
        const result = cut(rest + text, lastLine, noMoreData)
        const chunks = listIn(result, isLexer && 'tokens' in result ? 'tokens' : 'chunks', label) as string[]
        const lines = Array.isArray(result.lines) ? result.lines : []
        rest = String(result.rest ?? '')
        lastLine = result.lastLine ?? lastLine
        for (const fault of faultsIn(result, label)) sink.bad(fault.message, fault.line)
        chunkReader.read(
          chunks,
          chunks.map((_, index) => lines[index] ?? 0),
        )
        if (rest.length > maxRecord)
          throw new IoError(`${label} holds back more than --max-record (${maxRecord} bytes) without a chunk`)
      }

      return {
        read: (bytes) => pass(decode(bytes), false),
        stall: () => chunkReader.stall?.(),
        end(cutOff) {
          const unfinished = decode()
          if (isLexer && rest.trim() !== '')
            sink.note(`${label} left the last ${rest.length} characters uncut, and they were not read`)
          if (!isLexer && !cutOff) pass(unfinished, true)
          chunkReader.end()
        },
        style: () => chunkReader.style?.() ?? { writerOptions: {} },
      }
    },
  }
}

/** Decodes reads that may cut a character; no bytes mean the end. Only the plugin knows which record a bad byte is in. */
function utf8Decoder(sink: RecordSink): (bytes?: Buffer) => string {
  let held = Buffer.alloc(0)
  return (bytes) => {
    const all = bytes ? Buffer.concat([held, bytes]) : held
    let end = all.length
    while (bytes && end > 0 && all.length - end < 3 && !isUtf8(all.subarray(0, end))) end--
    held = all.subarray(end)
    if (!isUtf8(all.subarray(0, end)))
      sink.bad('bytes that are not valid UTF-8 were read as U+FFFD; name the encoding with --encoding', 0)
    return all.toString('utf8', 0, end)
  }
}

export function adaptReader(extension: Extension, argvOf: ArgvOf): ReaderDefinition {
  const label = `the plugin reader "${extension.name}"`
  return {
    ...definitionOf(extension),
    extensions: fileExtensionsOf(extension),
    fromChunks({ options, sink }) {
      const deserialize = start(label, extension, options, argvOf)
      return {
        read(chunks, lines) {
          const result = deserialize([...chunks], [...lines])
          // A plugin's chunker may hand its own reader anything.
          const textAt = (source: number): string | undefined =>
            typeof chunks[source] === 'string' ? chunks[source] : undefined
          deliverBatch(chunks, lines, listIn(result, 'jsons', label), faultsIn(result, label), {
            stopped: () => sink.stopped,
            record: (value, source) => sink.record(value, lines[source] ?? 0, textAt(source)),
            fault: ({ message, line }, source) =>
              sink.bad(message, line || (lines[source] ?? 0), textAt(source)),
          })
        },
        end() {},
      }
    },
  }
}

export function adaptApplier(extension: Extension, argvOf: ArgvOf): VerbDefinition {
  const label = `the plugin applier "${extension.name}"`
  const positional = extension.opts?.filter(isPositional)
  return {
    ...definitionOf(extension),
    parameters: positional?.map((option) => (takesFunction(option) ? 'function' : 'fields')) ?? ['function'],
    memory: 'up to the plugin',
    applier: true,
    async prepare(args, { scope, options }) {
      let apply: BatchFunction
      if (positional) {
        const given = await klpArguments(extension.name, positional, args, scope)
        const all = { ...klpOptions(extension.name, extension.opts!, options), ...given }
        // klp calls the outer function again for every batch.
        apply = (...batch) => startPlugin(label, () => extension.func(all))(...batch)
      } else {
        const functions: unknown[] = []
        for (const source of args) functions.push(await plainFunction(source, scope))
        apply = startPlugin(label, () =>
          extension.func(args.length > 0 ? functions : [identity], argvOf(options)),
        )
      }
      return {
        traits: opaqueTraits(`${extension.name} is a plugin`),
        state: 'ordered',
        start: (next, flow) => runApplier(label, apply, next, flow),
      }
    },
  }
}

function identity(record: unknown): unknown {
  return record
}

function takesFunction(option: KlpOption): boolean {
  return option.types?.[0] === 'function'
}

async function plainFunction(source: StageArgument, scope: Scope): Promise<(record: unknown) => unknown> {
  const { call } = await scope.compile(source)
  return (...values) => {
    const result = call(...values)
    return result instanceof Echoed ? result.values : result
  }
}

async function klpArguments(
  name: string,
  positional: readonly KlpOption[],
  args: readonly StageArgument[],
  scope: Scope,
): Promise<Options> {
  if (args.length > positional.length)
    throw new UsageError(
      `${name} takes ${positional.length} of the ${args.length} arguments given; name it before each`,
    )
  const values: Options = {}
  for (const [index, option] of positional.entries()) {
    if (index < args.length)
      values[option.key] = takesFunction(option)
        ? await plainFunction(args[index], scope)
        : klpValue(args[index], option)
    else if (takesFunction(option)) values[option.key] = identity
  }
  return values
}

function runApplier(label: string, apply: BatchFunction, next: Push, flow: Flow): RunningStage {
  let records: unknown[] = []
  let places: Place[] = []

  function flush(): void {
    const [batch, from] = [records, places]
    ;[records, places] = [[], []]
    const lines = from.map((place) => place.line)
    const current = { ...flow.place }
    const moveTo = (source: number, line = 0): void =>
      void Object.assign(flow.place, from[source] ?? { ...current, line, text: undefined })
    try {
      const result = apply([...batch], [...lines])
      deliverBatch(batch, lines, listIn(result, 'jsons', label), faultsIn(result, label), {
        stopped: () => flow.stopped,
        record(value, source) {
          moveTo(source)
          next(value)
        },
        fault({ message, line }, source) {
          moveTo(source, line)
          flow.reject(message)
        },
      })
    } catch (error) {
      if (!(error instanceof Exit)) throw error
      flow.reject(error)
    }
    Object.assign(flow.place, current)
  }

  return {
    push(record) {
      records.push(record)
      places.push({ ...flow.place })
    },
    flush,
  }
}

export function adaptWriter(extension: Extension, argvOf: ArgvOf): WriterDefinition {
  const label = `the plugin writer "${extension.name}"`
  return {
    ...definitionOf(extension),
    extensions: fileExtensionsOf(extension),
    create({ options, sink }) {
      const serialize = start(label, extension, options, argvOf)
      const beforeAnyLine = sink.origin()
      const records: unknown[] = []
      let firstOrigin: unknown

      function write(value: unknown): void {
        if (records.push(value) === 1) firstOrigin = sink.origin()
      }

      function flush(): void {
        // A serializer is given no lines, so only in a batch of one is the record at fault known.
        const origin = records.length === 1 ? firstOrigin : beforeAnyLine
        const result = serialize(records.splice(0))
        for (const fault of faultsIn(result, label)) sink.bad(fault.message, origin)
        sink.write(textIn(result, 'str', label))
      }

      return { write, flush }
    },
  }
}
