/** What a plugin is told of the command line: the `argv` of pxi 0.37 and pf, or the declared options of klp. */
import type { OptionDefinition } from '../model/definition.ts'
import { camelCase, GENERAL_OPTIONS, kebabCase } from '../model/options.ts'
import type { Options, Pipeline } from '../model/pipeline.ts'
import type { Registry } from '../model/registry.ts'
import { UsageError } from '../system/errors.ts'

/** An option that a klp extension declares. One without `args` is positional. */
export interface KlpOption {
  readonly key: string
  readonly types?: readonly string[]
  readonly args?: readonly string[]
  readonly desc?: string
  readonly defaultValues?: unknown
}

/** The names of each stage flag: pxi's three, then pf's. */
const STAGE_NAMES = {
  by: ['by', 'chunker', 'c', 'lexer'],
  from: ['from', 'deserializer', 'd', 'parser'],
  with: ['with', 'applier', 'a', 'applicator'],
  to: ['to', 'serializer', 's', 'marshaller'],
} as const

const NUMBER = /^(?:0x[\da-f]+|-?(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?)$/i

export function originalArgv(
  pipeline: Pipeline,
  { forPlugins, ...options }: Options,
  builtins: Registry,
): Options {
  const passedOn = [
    ...[...builtins.readers, ...builtins.writers, ...builtins.verbs].flatMap((each) => each.options ?? []),
    ...GENERAL_OPTIONS.filter(({ yields }) => yields),
  ]
  const argv: Options = {}
  for (const [name, value] of Object.entries({ ...options, ...forPlugins })) {
    const declared =
      forPlugins?.[name] === undefined ? passedOn.find((option) => hasForm(option, name)) : undefined
    const names = [name, kebabCase(name), camelCase(name)]
    if (declared?.letter && !declared.sided) names.push(declared.letter)
    for (const each of names) argv[each] = declared ? asTyped(value) : value
  }
  for (const [stage, names] of Object.entries(STAGE_NAMES)) {
    const chosen = pipeline[stage as keyof typeof STAGE_NAMES]
    if (chosen !== undefined) for (const name of names) argv[name] = chosen
  }
  const verbose = options.verbose ?? 0
  return {
    ...argv,
    _: pipeline.stages.flatMap((stage) => stage.args.map(String)),
    $0: 'pxi',
    verbose,
    v: verbose,
  }
}

function hasForm(option: OptionDefinition, form: string): boolean {
  const { name, letter, sided } = option
  return form === name || form === letter || (sided === true && (form === `d${name}` || form === `s${name}`))
}

/** A built-in option, as pxi 0.37 would have passed it on: a list is JSON text, and digits are a number. */
function asTyped(value: unknown): unknown {
  if (Array.isArray(value)) return JSON.stringify(value)
  return typeof value === 'string' && NUMBER.test(value) ? Number(value) : value
}

export function isPositional(option: KlpOption): boolean {
  return option.args === undefined
}

/** Led by the extension's name, so that it cannot be mistaken for one of pxi's own options. */
function optionName(extension: string, option: KlpOption): string {
  return camelCase(`${extension}-${option.key}`)
}

export function klpDefinitions(extension: string, declared: readonly KlpOption[]): OptionDefinition[] {
  return declared
    .filter((option) => !isPositional(option))
    .map((option) => {
      const spellings = option.args!.map((spelling) => camelCase(spelling.replace(/^-+/, '')))
      const count = option.types?.length ?? 0
      return {
        name: optionName(extension, option),
        letter: spellings.find((spelling) => spelling.length === 1),
        aliases: spellings.filter((spelling) => spelling.length > 1),
        kind: count === 0 ? 'switch' : count === 1 ? 'text' : 'list',
        description: option.desc ?? '',
        default: defaultOf(option),
      }
    })
}

/** The declared flags, and `verbose`. */
export function klpOptions(extension: string, declared: readonly KlpOption[], options: Options): Options {
  const values: Options = { verbose: options.verbose ?? 0 }
  for (const option of declared) {
    const given = options[optionName(extension, option)]
    if (given === undefined) values[option.key] = defaultOf(option)
    else if (!Array.isArray(given)) values[option.key] = klpValue(given, option)
    else values[option.key] = given.map((item, index) => klpValue(item, option, index))
  }
  return values
}

function defaultOf({ types, defaultValues }: KlpOption): unknown {
  return Array.isArray(defaultValues) && (types?.length ?? 0) <= 1 ? defaultValues[0] : defaultValues
}

export function klpValue(given: unknown, option: KlpOption, index = 0): unknown {
  const type = option.types?.[index]
  if (typeof given !== 'string') return given
  const refuse = (wanted: string): never => {
    throw new UsageError(`${option.args?.[0] ?? option.key} needs ${wanted}, not ${JSON.stringify(given)}`)
  }
  if (type === 'number') return NUMBER.test(given) ? Number(given) : refuse('a number')
  if (type === 'bool') return given === 'true' || (given !== 'false' && refuse('true or false'))
  if (type !== 'json') return given
  try {
    return JSON.parse(given)
  } catch {
    return refuse('JSON')
  }
}
