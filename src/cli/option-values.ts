/** Turns the text after a flag into a value of the option's kind. */
import type { OptionDefinition } from '../engine/model/definition.ts'
import { negated } from '../engine/model/options.ts'
import type { Options } from '../engine/model/pipeline.ts'
import { UsageError } from '../engine/system/errors.ts'
import { nearest } from '../engine/values/nearest.ts'
import type { Flag } from './flags.ts'

const SIZE_UNITS = ['', 'K', 'M', 'G']

/** Stores one use of a flag. `typed` is its spelling, for messages. */
export function setOption(options: Options, flag: Flag, typed: string, values: readonly string[]): void {
  const { key, option } = flag
  if (option.kind === 'switch') return setSwitch(options, flag, switchValue(typed, values[0]))
  if (option.kind === 'count') {
    options[key] = values.length > 0 ? integer(option, typed, values[0]) : Number(options[key] ?? 0) + 1
    return
  }
  if (values.length < (option.kind === 'pairs' ? 2 : 1)) throw missingValue(option, typed)
  if (option.kind === 'pairs') options[key] = [...((options[key] as unknown[]) ?? []), values]
  else if (option.kind === 'list' && (values[0] === '' || values[0] === 'null')) delete options[key]
  else options[key] = valueOf(flag, typed, values[0])
}

function switchValue(typed: string, text: string | undefined): boolean {
  if (text === undefined || text === 'true' || text === 'false') return text !== 'false'
  throw new UsageError(
    `${typed} is a switch, and takes no value but true or false; found ${JSON.stringify(text)}`,
  )
}

function setSwitch(options: Options, { key, option }: Flag, on: boolean): void {
  // Some formats have a sided switch on by default, and the user module can turn on noPlugins.
  const isPositiveLongForm = option.sided && key.length > 1 && key.endsWith(option.name)
  if (on) options[key] = true
  else if (key === 'noPlugins') options[key] = false
  else delete options[key]
  if (!on && isPositiveLongForm) options[negated(key)] = true
}

function missingValue(option: OptionDefinition, typed: string): UsageError {
  const wanted = option.choices?.join('|') ?? option.placeholder ?? 'VALUE'
  return new UsageError(
    `${typed} needs ${option.kind === 'pairs' ? 'two values' : 'a value'}: ${typed} ${wanted}`,
  )
}

function valueOf({ option, role }: Flag, typed: string, text: string): unknown {
  if (option.kind === 'integer') return integer(option, typed, text)
  if (option.kind === 'size') return size(option, typed, text)
  if (option.kind === 'list') return list(typed, text)
  // An unset shell variable must not quietly turn `-o "$FILE"` into stdout.
  if (text === '' && role !== 'extension' && option.name !== 'expression') throw missingValue(option, typed)
  if (!option.choices || option.choices.includes(text)) return text
  const meant = nearest(text, option.choices)
  const hint = meant ? `; did you mean ${meant}?` : ''
  throw new UsageError(
    `${typed} takes one of ${option.choices.join(', ')}; found ${JSON.stringify(text)}${hint}`,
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
