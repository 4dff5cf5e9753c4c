/** Lays the user module over the built-in extensions. */
import type { Definition } from '../model/definition.ts'
import type { Options, Pipeline } from '../model/pipeline.ts'
import { findExtension, type Registry } from '../model/registry.ts'
import { type Fields, isFields } from '../values/layout.ts'
import { builtinRegistry } from './builtins.ts'
import { findUserModule, forgetUserModule, importUserModule, moduleError } from './module-file.ts'
import { adaptApplier, adaptChunker, adaptReader, adaptWriter, type Extension } from './plugin-adapter.ts'
import { originalArgv } from './plugin-arguments.ts'

/** The keys of each default: pxi's, then pf's. pxi 0.37 documented `appliers`. */
const DEFAULT_KEYS = {
  by: ['chunker', 'lexer'],
  from: ['deserializer', 'parser'],
  with: ['applier', 'appliers', 'applicator'],
  to: ['serializer', 'marshaller'],
} as const

interface CheckedModule {
  readonly context: Fields
  readonly defaults: Fields
  /** The extensions of all plugins under these keys, in the order of the plugins. */
  extensions(...keys: string[]): { key: string; extension: Extension }[]
}

/** Everything that `pipeline` can name. Throws a `UsageError` for a broken user module. */
export async function loadRegistry(pipeline: Pipeline): Promise<Registry> {
  const builtins = builtinRegistry()
  const modulePath = findUserModule(pipeline.options)
  if (modulePath === undefined && !pipeline.options.noPlugins) return builtins

  const user = checkModule(modulePath ? await importUserModule(modulePath) : {}, modulePath ?? '')
  const noPlugins = Boolean(pipeline.options.noPlugins ?? user.defaults.noPlugins)
  const argvOf = (options: Options): Options => originalArgv(pipeline, options, builtins)

  /** `id` cannot be replaced. After it come the user's extensions, and then the other built-in ones. */
  function layered<Kind extends Definition>(
    builtin: readonly Kind[],
    keys: string[],
    adapt: (extension: Extension, key: string) => Kind,
  ): Kind[] {
    const own = user
      .extensions(...keys)
      .filter(({ extension }) => extension.name !== 'id')
      .map(({ extension, key }) => adapt(extension, key))
    return [...own, ...builtin.filter(({ name }) => !noPlugins || name === 'id')]
  }

  const lists = {
    chunkers: layered(builtins.chunkers, ['chunkers', 'lexers'], (each, key) =>
      adaptChunker(each, argvOf, key === 'lexers'),
    ),
    readers: layered(builtins.readers, ['deserializers', 'parsers'], (each) => adaptReader(each, argvOf)),
    verbs: layered(builtins.verbs, ['appliers', 'applicators'], (each) => adaptApplier(each, argvOf)),
    writers: layered(builtins.writers, ['serializers', 'marshallers'], (each) => adaptWriter(each, argvOf)),
  }

  function defaultOf(
    stage: keyof typeof DEFAULT_KEYS,
    list: keyof typeof lists,
    usual = builtins.defaults[stage],
  ): string {
    const given = DEFAULT_KEYS[stage].map((key) => user.defaults[key]).find((name) => name !== undefined)
    const name = String(given ?? usual)
    const isIn = (all: readonly Definition[]): boolean => findExtension(all, name) !== undefined
    return isIn(builtins[list]) && !isIn(lists[list]) ? 'id' : name
  }

  // `line` was the default chunker of pxi 0.37, so a plugin of that name expects to be used unasked.
  const replacesLine = findExtension(lists.chunkers, 'line')?.fromPlugin
  const defaults = {
    by: defaultOf('by', 'chunkers', replacesLine ? 'line' : undefined),
    from: defaultOf('from', 'readers'),
    with: defaultOf('with', 'verbs'),
    to: defaultOf('to', 'writers'),
  }
  const defaultOptions = user.defaults.numbers ? { numbers: true } : {}
  return { ...lists, defaults, defaultOptions, context: user.context, modulePath }
}

/** What the user module turns on for a command with these options. One that says `--types` has chosen otherwise. */
export function defaultOptionsFor({ types }: Options, { defaultOptions = {} }: Registry): Options {
  const { numbers: _numbers, ...others } = defaultOptions
  return types ? others : defaultOptions
}

/** Like `loadRegistry`, with the user module as it is now, and without the state that it has gathered. */
export async function reloadRegistry(pipeline: Pipeline): Promise<Registry> {
  const modulePath = findUserModule(pipeline.options)
  if (modulePath !== undefined) forgetUserModule(modulePath)
  return loadRegistry(pipeline)
}

function checkModule(exported: unknown, file: string): CheckedModule {
  function fields(value: unknown, place: string): Fields {
    // A library such as lodash is a function that holds its names.
    if (isFields(value) || (typeof value === 'function' && place === 'context')) return value as Fields
    throw moduleError(file, `${place} must be an object`)
  }
  function list(value: unknown, place: string): unknown[] {
    if (Array.isArray(value ?? [])) return (value ?? []) as unknown[]
    throw moduleError(file, `${place} must be an array`)
  }
  function extensionAt(value: unknown, place: string): Extension {
    const { name, func, opts, extensions } = fields(value, place)
    if (typeof name !== 'string' || name === '') throw moduleError(file, `${place} needs a name`)
    if (typeof func !== 'function')
      throw moduleError(file, `${place} ("${name}") needs a function as its func`)
    if (list(extensions, `${place}.extensions`).some((each) => typeof each !== 'string'))
      throw moduleError(file, `${place}.extensions must hold strings`)
    for (const [index, option] of list(opts, `${place}.opts`).entries()) {
      const { key, args } = fields(option, `${place}.opts[${index}]`)
      if (
        typeof key !== 'string' ||
        list(args, `${place}.opts[${index}].args`).some((each) => typeof each !== 'string')
      )
        throw moduleError(file, `${place}.opts[${index}] needs a key, and strings as its args`)
    }
    return value as Extension
  }

  const { context, defaults, plugins } = fields(exported ?? {}, 'what it exports')
  const pluginList = list(plugins, 'plugins').map((plugin, index) => fields(plugin, `plugins[${index}]`))
  return {
    context: { ...fields(context ?? {}, 'context') },
    defaults: fields(defaults ?? {}, 'defaults'),
    extensions: (...keys) =>
      pluginList.flatMap((plugin, index) =>
        keys.flatMap((key) => {
          const place = `plugins[${index}].${key}`
          return list(plugin[key], place).map((each, at) => ({
            key,
            extension: extensionAt(each, `${place}[${at}]`),
          }))
        }),
      ),
  }
}
