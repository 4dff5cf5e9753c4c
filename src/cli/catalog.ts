/** What help, the man page and completions list, gathered from the definitions. */
import type { Definition, OptionDefinition } from '../engine/model/definition.ts'
import { GENERAL_OPTIONS } from '../engine/model/options.ts'
import { findExtension, type Registry } from '../engine/model/registry.ts'
import { dashed, extensionsOf, POSITIONAL_OPTIONS, QUERY_OPTIONS, STAGE_OPTIONS } from './flags.ts'
import { sizeText } from './option-values.ts'

export const SYNOPSIS = 'pxi [STAGE ...] [FILE ...] [OPTION ...]'
export const SUMMARY = 'JavaScript functions over JSON, CSV and friends'

export const EXAMPLES: readonly (readonly [command: string, purpose: string])[] = [
  ["pxi 'x => x.user.name' app.jsonl", 'a function for each record'],
  ['pxi -r .user.name app.jsonl', 'the same, as bare text'],
  ["pxi filter '.ms > 500' head 5 app.jsonl.gz", 'chain stages'],
  ['pxi countBy .region sales.csv --to table', 'count by a key'],
  ["pxi aggregate 'sum(.qty)' sales.csv", 'add up a column'],
  ["pxi '.rows[]' pick id big.json -o ids.csv", 'stream one huge document'],
  ["pxi '.private = true' package.json --in-place", 'edit a file'],
  ['pxi -i app.jsonl', 'explore, with a live preview'],
]

export const STAGES_TEXT =
  'A stage is a verb with its arguments, or an expression: a function (x => x.a), shorthand in which "." is the ' +
  'record (.a + .b, {id: .id}), an edit (.total = .qty * .price) or a path (.items[], ..id, $.a[*].b). ' +
  'With no FILE, stdin is read.'

export const STATUSES: readonly (readonly [status: string, meaning: string])[] = [
  ['0', 'All went well.'],
  ['1', 'A record was bad, or a read or write failed.'],
  ['2', 'The command was wrong, and nothing was read.'],
]

export interface OptionGroup {
  readonly heading: string
  readonly options: readonly OptionDefinition[]
}

/** The options that belong to no extension. */
export function commandOptionGroups(): OptionGroup[] {
  const headings = [...new Set(GENERAL_OPTIONS.map(({ group }) => group))]
  return [
    { heading: 'Formats', options: STAGE_OPTIONS },
    ...headings.map((heading) => ({
      heading,
      options: GENERAL_OPTIONS.filter(({ group }) => group === heading),
    })),
    { heading: 'Ambiguous words', options: POSITIONAL_OPTIONS },
    { heading: 'About', options: QUERY_OPTIONS },
  ]
}

export interface ExtensionOption {
  readonly option: OptionDefinition
  /** The names of the extensions that declare it. */
  readonly owners: string[]
}

/** The options of formats, chunkers and plugins, each once. */
export function extensionOptions(registry: Registry): ExtensionOption[] {
  const byName = new Map<string, ExtensionOption>()
  for (const { definition } of extensionsOf(registry)) {
    for (const option of definition.options ?? []) {
      const entry = byName.get(option.name) ?? { option, owners: [] }
      if (!entry.owners.includes(definition.name)) entry.owners.push(definition.name)
      byName.set(option.name, entry)
    }
  }
  return [...byName.values()]
}

/** Without those that an earlier one of the same name hides. */
export function reachable<Kind extends Definition>(list: readonly Kind[]): Kind[] {
  return list.filter((each) => findExtension(list, each.name) === each)
}

export function placeholderOf(option: OptionDefinition): string {
  if (option.kind === 'switch' || option.kind === 'count') return ''
  return option.placeholder ?? (option.kind === 'list' ? 'JSON' : option.kind === 'text' ? 'TEXT' : 'N')
}

/** `-o, --output FILE`. */
export function optionUsage(option: OptionDefinition): string {
  const spellings = [option.letter ?? [], option.name, option.aliases ?? []].flat().map(dashed)
  return `${spellings.join(', ')} ${placeholderOf(option)}`.trim()
}

/** The description, and what holds when the option is not given. */
export function optionSummary(option: OptionDefinition): string {
  const { description, kind, default: usual } = option
  if (usual === undefined || usual === false || String(usual) === '') return description
  if (usual === true) return `${description} (on by default)`
  const text = kind === 'size' ? sizeText(usual as number) : String(usual)
  return `${description} (default ${/^[!-~]+$/.test(text) ? text : JSON.stringify(usual)})`
}
