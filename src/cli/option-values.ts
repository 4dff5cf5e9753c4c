/** Has yargs-parser read the flags that `readTokens` found. Each value is checked against its option's kind. */
import parse from 'yargs-parser/browser'
import type { OptionDefinition } from '../engine/model/definition.ts'
import { camelCase, negated } from '../engine/model/options.ts'
import type { Options } from '../engine/model/pipeline.ts'
import { UsageError } from '../engine/system/errors.ts'
import { nearest } from '../engine/values/nearest.ts'
import { type Flag, valueCount } from './flags.ts'
import type { KnownFlag, UnknownFlag } from './tokens.ts'

const SIZE_UNITS = ['', 'K', 'M', 'G']

/** The user module can turn these on, so it counts that they are turned off. */
export const MODULE_SWITCHES = ['noPlugins', 'numbers']

/** Text stays as it was typed, and may start with a dash. */
const AS_TYPED = {
  'camel-case-expansion': false,
  'dot-notation': false,
  'nargs-eats-options': true,
  'parse-numbers': false,
  'strip-aliased': true,
}

/** The options that these uses give. Each use must have passed `checkUse`. */
export function readOptions(uses: readonly KnownFlag[]): Options {
  if (uses.length === 0) return {}
  const flags = new Map(uses.map(({ flag }) => [flag.key, flag]))
  const byKey = <Value>(valueFor: (flag: Flag) => Value): Record<string, Value> =>
    Object.fromEntries([...flags].map(([key, flag]) => [key, valueFor(flag)]))
  const { _, ...values } = parse(uses.flatMap(wordsOf), {
    alias: byKey(aliasesOf),
    boolean: [...flags.keys()].filter((key) => flags.get(key)!.option.kind === 'switch'),
    narg: byKey(({ option }) => (option.kind === 'switch' ? undefined : valueCount(option) || 1) as number),
    coerce: byKey((flag) => (given: string | string[]) => valueOfAll(flag, [given].flat())),
    configuration: AS_TYPED,
  })
  // The parser knows no switch with a third value, such as --interactive=always.
  for (const [key, { option }] of flags) {
    const [text] = uses.findLast(({ flag }) => flag.key === key)!.values
    if (option.kind === 'switch' && option.choices?.includes(text)) values[key] = text
  }
  for (const [key, value] of Object.entries(values)) {
    if (value !== undefined && (value !== false || MODULE_SWITCHES.includes(key))) continue
    delete values[key]
    // Some formats have a sided switch on by default.
    const { option } = flags.get(key) ?? {}
    const isPositiveLongForm = !option || (option.sided && key.endsWith(option.name))
    if (value === false && isPositiveLongForm && !(negated(key) in values)) values[negated(key)] = true
  }
  return values
}

/** What a letter means depends on its place, which `readTokens` has settled. */
function wordsOf({ flag, typed, values }: KnownFlag): string[] {
  if (flag.negates && values.length === 0) return [`--no-${flag.negates}`]
  const name = camelCase(typed.slice(2))
  const word = `--${aliasesOf(flag).includes(name) ? name : flag.key}`
  return [word, ...(flag.option.kind === 'count' && values.length === 0 ? ['+'] : values)]
}

/** Not those of an extension, which depend on their place too. */
function aliasesOf({ option, role }: Flag): string[] {
  return role !== 'extension' && option.aliases ? [...option.aliases] : []
}

/** Of an option that may have been given several times. */
function valueOfAll(flag: Flag, texts: readonly string[]): unknown {
  const { kind } = flag.option
  if (kind === 'count') return texts.reduce((count, text) => (text === '+' ? count + 1 : Number(text)), 0)
  if (kind === 'pairs') return texts.flatMap((text, at) => (at % 2 === 0 ? [[text, texts[at + 1]]] : []))
  return kind === 'switch' ? texts[0] : valueOf(flag, '', texts.at(-1)!)
}

/** With the types that they had in pxi 0.37: numbers, arrays for repeats, objects for dotted names. */
export function readPluginFlags(flags: readonly UnknownFlag[]): Options {
  if (flags.length === 0) return {}
  const words = flags.map(({ name, value }) => (value === undefined ? `--${name}` : `--${name}=${value}`))
  const { _, ...values } = parse(words, {
    configuration: { 'boolean-negation': false, 'camel-case-expansion': false },
  })
  return values
}

/** Throws a `UsageError` for a value that the option cannot have. The parser would take any. */
export function checkUse({ flag, typed, values }: KnownFlag): void {
  if (values.length < valueCount(flag.option)) throw missingValue(flag.option, typed)
  if (values.length === 1) valueOf(flag, typed, values[0])
}

function missingValue(option: OptionDefinition, typed: string): UsageError {
  const wanted = option.choices?.join('|') ?? option.placeholder ?? 'VALUE'
  return new UsageError(
    `${typed} needs ${option.kind === 'pairs' ? 'two values' : 'a value'}: ${typed} ${wanted}`,
  )
}

function valueOf({ option, role }: Flag, typed: string, text: string): unknown {
  if (option.kind === 'switch') return switchValue(option, typed, text)
  if (option.kind === 'integer' || option.kind === 'count') return integer(option, typed, text)
  if (option.kind === 'size') return size(option, typed, text)
  if (option.kind === 'list') return text === '' || text === 'null' ? undefined : list(typed, text)
  // An unset shell variable must not quietly turn `-o "$FILE"` into stdout.
  if (text === '' && role !== 'extension' && option.name !== 'expression') throw missingValue(option, typed)
  if (!option.choices || option.choices.includes(text)) return text
  const meant = nearest(text, option.choices)
  const hint = meant ? `; did you mean ${meant}?` : ''
  throw new UsageError(
    `${typed} takes one of ${option.choices.join(', ')}; found ${JSON.stringify(text)}${hint}`,
  )
}

function switchValue({ choices = [] }: OptionDefinition, typed: string, text: string): string {
  if (['true', 'false', ...choices].includes(text)) return text
  const wanted = [...choices, 'true'].join(', ')
  throw new UsageError(
    `${typed} is a switch, and takes no value but ${wanted} or false; found ${JSON.stringify(text)}`,
  )
}

function integer({ minimum = 0 }: OptionDefinition, typed: string, text: string): number {
  const value = /^\d+$/.test(text) ? Number(text) : NaN
  if (Number.isSafeInteger(value) && value >= minimum) return value
  throw new UsageError(`${typed} needs a whole number, ${minimum} or more; found ${JSON.stringify(text)}`)
}

function size({ minimum = 0 }: OptionDefinition, typed: string, text: string): number {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?)(?:([KMG])i?)?B?$/i.exec(text) ?? []
  const bytes = Math.floor(Number(amount) * 1024 ** SIZE_UNITS.indexOf(unit.toUpperCase()))
  if (Number.isSafeInteger(bytes) && bytes >= minimum) return bytes
  throw new UsageError(`${typed} needs a size such as 5000, 64K, 10M or 1G; found ${JSON.stringify(text)}`)
}

/** The shortest text that gives this many bytes. */
export function sizeText(bytes: number): string {
  const power = SIZE_UNITS.findLastIndex((_, each) => bytes % 1024 ** each === 0)
  return `${bytes / 1024 ** power}${SIZE_UNITS[power]}`
}

function list(typed: string, text: string): string[] {
  let items: unknown
  try {
    items = JSON.parse(text)
  } catch {
    // Reported below, with the form that is wanted.
  }
  if (Array.isArray(items) && items.every((item) => typeof item === 'string' || typeof item === 'number'))
    return items.map(String)
  const example = JSON.stringify(/^[\w ,.-]+$/.test(text) ? text.split(',') : ['id', 'name'])
  throw new UsageError(`${typed} needs a JSON array of names, such as '${example}'; found ${text}`)
}
