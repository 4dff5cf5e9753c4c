import type { Definition } from './definition.ts'
import type { ChunkerDefinition, FormatDefinition, ReaderDefinition, WriterDefinition } from './format.ts'
import type { Options } from './pipeline.ts'
import type { VerbDefinition } from './verb.ts'

/** The extensions that a pipeline can name, and what the user module adds. In each list the first of a name wins. */
export interface Registry {
  readonly chunkers: readonly ChunkerDefinition[]
  readonly readers: readonly ReaderDefinition[]
  readonly verbs: readonly VerbDefinition[]
  readonly writers: readonly WriterDefinition[]
  /** The names that hold when neither a flag nor a file's extension gives one. */
  readonly defaults: {
    readonly by: string
    readonly from: string
    readonly with: string
    readonly to: string
  }
  /** The options that the user module turns on for every command. */
  readonly defaultOptions?: Readonly<Options>
  readonly context: Readonly<Record<string, unknown>>
  /** The user module's file, if one was loaded. */
  readonly modulePath?: string
}

export function findExtension<Kind extends Definition>(
  list: readonly Kind[],
  name: string,
): Kind | undefined {
  return list.find((each) => each.name === name) ?? list.find((each) => each.aliases?.includes(name))
}

/** The packings that a file's last extension can announce. `io/packings` has an entry for each. */
const PACKING_EXTENSIONS = { gz: 'gzip', zst: 'zstd', zstd: 'zstd', xz: 'xz' } as const

export type PackingName = (typeof PACKING_EXTENSIONS)[keyof typeof PACKING_EXTENSIONS]

export interface FileName {
  /** Without the folder and the packing's extension. */
  readonly base: string
  readonly extension: string | undefined
  readonly packing: PackingName | undefined
}

/** In lower case: `logs/App.CSV.gz` has the base `app.csv`, the extension `csv` and the packing `gzip`. */
export function parseFileName(fileName: string): FileName {
  const parts = /[^/\\]*$/.exec(fileName.toLowerCase())![0].split('.')
  const isPacked = parts.length > 1 && Object.hasOwn(PACKING_EXTENSIONS, parts.at(-1)!)
  const packing = isPacked ? PACKING_EXTENSIONS[parts.pop() as keyof typeof PACKING_EXTENSIONS] : undefined
  return { base: parts.join('.'), extension: parts.length > 1 ? parts.at(-1) : undefined, packing }
}

/** The format that a file's name announces. One that `yields` gives way to any other with the same extension. */
export function findByFileName<Kind extends FormatDefinition>(
  list: readonly Kind[],
  fileName: string,
): Kind | undefined {
  const { base, extension } = parseFileName(fileName)
  const fitting = list.filter((each) => extension !== undefined && each.extensions?.includes(extension))
  const announced =
    fitting.find((each) => !each.yields) ?? fitting[0] ?? list.find((each) => each.fileNames?.test(base))
  if (!announced) return undefined
  // By name again, since a plugin may have replaced the built-in format.
  const named = findExtension(list, announced.name)
  // A plugin that had the name before pxi did never asked for the extension.
  return announced.yields && named !== announced ? undefined : named
}

/** Whether only an extension that was added since 1.0 makes this the name of an input. */
export function hasNewExtension(readers: readonly ReaderDefinition[], fileName: string): boolean {
  const { extension, packing } = parseFileName(fileName)
  const reader = findByFileName(readers, fileName)
  if (reader && !reader.yields && (packing ?? 'gzip') === 'gzip') return false
  return reader !== undefined || extension === 'zip' || (packing ?? 'gzip') !== 'gzip'
}
