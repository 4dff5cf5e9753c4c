import type { Definition } from './definition.ts'
import type { ChunkerDefinition, ReaderDefinition, WriterDefinition } from './format.ts'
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

/** The format that a file's name announces, in any letter case. The extension before `.gz` counts. */
export function findByFileName<Kind extends Definition & { readonly extensions?: readonly string[] }>(
  list: readonly Kind[],
  fileName: string,
): Kind | undefined {
  const extension = /\.([^./\\]+?)(?:\.gz)?$/.exec(fileName.toLowerCase())?.[1]
  const announced = list.find((each) => extension !== undefined && each.extensions?.includes(extension))
  // By name again, since a plugin may have replaced the built-in format.
  return announced && findExtension(list, announced.name)
}
