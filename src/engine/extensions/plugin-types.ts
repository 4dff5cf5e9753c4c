/** The shape of a user module and its plugins, for those who write one. */

export interface UserModule {
  readonly plugins?: readonly Plugin[]
  /** Names that every expression can use. */
  readonly context?: Readonly<Record<string, unknown>>
  /** What holds when neither a flag nor a file's extension says otherwise. */
  readonly defaults?: {
    readonly chunker?: string
    readonly deserializer?: string
    readonly applier?: string
    readonly serializer?: string
    readonly noPlugins?: boolean
    readonly numbers?: boolean
  }
}

export interface Plugin {
  readonly chunkers?: readonly ChunkerPlugin[]
  readonly deserializers?: readonly DeserializerPlugin[]
  readonly appliers?: readonly ApplierPlugin[]
  readonly serializers?: readonly SerializerPlugin[]
}

/** Every flag that was given, under its kebab-case and camel-case names. */
export interface PluginArguments {
  /** The texts of the stages' functions. */
  readonly _: readonly string[]
  readonly verbose: number
  readonly [flag: string]: unknown
}

/** A bad record. */
export interface PluginFault {
  readonly msg: string
  readonly line?: number
  readonly info?: unknown
}

/** One chunker, deserializer, applier or serializer. */
export interface PluginExtension<Start> {
  readonly name: string
  /** Shown in help. */
  readonly desc?: string
  /** Called only if the extension is selected. The function that it returns is called with each batch. */
  readonly func: Start
}

export type ChunkerPlugin = PluginExtension<
  (argv: PluginArguments) => (
    data: string,
    previousLines: number,
    noMoreData: boolean,
  ) => {
    readonly err?: readonly PluginFault[]
    readonly chunks: readonly string[]
    readonly lines?: readonly number[]
    readonly lastLine?: number
    /** Comes back at the start of the next `data`. */
    readonly rest?: string
  }
>

export interface PluginRecords {
  readonly err?: readonly PluginFault[]
  readonly jsons: readonly unknown[]
}

export interface DeserializerPlugin extends PluginExtension<
  (argv: PluginArguments) => (chunks: string[], lines: number[]) => PluginRecords
> {
  /** File extensions that select it, without the dot. */
  readonly extensions?: readonly string[]
}

export type ApplierPlugin = PluginExtension<
  (
    functions: ((record: unknown) => unknown)[],
    argv: PluginArguments,
  ) => (jsons: unknown[], lines: number[]) => PluginRecords
>

export interface SerializerPlugin extends PluginExtension<
  (
    argv: PluginArguments,
  ) => (jsons: unknown[]) => { readonly err?: readonly PluginFault[]; readonly str: string }
> {
  /** File extensions that select it, without the dot. */
  readonly extensions?: readonly string[]
}
