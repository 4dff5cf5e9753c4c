/** Every spelling of every flag, derived from the definitions of the options. */
import type { Definition, OptionDefinition } from '../engine/model/definition.ts'
import { GENERAL_OPTIONS, kebabCase, negated } from '../engine/model/options.ts'
import type { Registry } from '../engine/model/registry.ts'

export type StageKey = 'by' | 'from' | 'with' | 'to'

export interface StageOption extends OptionDefinition {
  readonly name: StageKey
}

/** The flags that choose an extension. Their second aliases are pf's names. */
export const STAGE_OPTIONS: readonly StageOption[] = [
  {
    name: 'from',
    letter: 'd',
    aliases: ['deserializer', 'parser'],
    kind: 'text',
    placeholder: 'FORMAT',
    description: "Read as FORMAT, whatever the file's extension",
    details: "Without it, the file's extension decides, then the user module's default, then json.",
  },
  {
    name: 'to',
    letter: 's',
    aliases: ['serializer', 'marshaller'],
    kind: 'text',
    placeholder: 'FORMAT',
    description: 'Write as FORMAT',
    details:
      "Without it, the extension of the file being written decides, then the user module's default, then json.",
  },
  {
    name: 'by',
    letter: 'c',
    aliases: ['chunker', 'lexer'],
    kind: 'text',
    placeholder: 'CHUNKER',
    description: 'Cut the input into records this way',
  },
  {
    name: 'with',
    letter: 'a',
    aliases: ['applier', 'applicator'],
    kind: 'text',
    placeholder: 'VERB',
    description: 'The verb for functions that have none (map)',
  },
]

/** Flags that stand in the place of a positional argument, and say what it is. */
export const POSITIONAL_OPTIONS: readonly OptionDefinition[] = [
  {
    name: 'input',
    kind: 'text',
    placeholder: 'FILE',
    description: 'A file, even one named like a verb or field',
  },
  {
    name: 'expression',
    kind: 'text',
    placeholder: 'TEXT',
    description: 'An expression, even one that looks like a file or flag',
    details: "After a verb, it is that verb's argument.",
  },
  {
    name: 'verb',
    kind: 'text',
    placeholder: 'VERB',
    description: 'A verb, even one that your context redefines',
  },
]

/** Flags that ask about pxi itself, in place of a run. */
export const QUERY_OPTIONS: readonly OptionDefinition[] = [
  {
    name: 'help',
    letter: 'h',
    kind: 'switch',
    description: 'This page; with a NAME, more on that one',
    details: 'NAME is a verb, format, chunker, helper or option: pxi --help csv',
  },
  {
    name: 'completion',
    kind: 'text',
    placeholder: 'SHELL',
    choices: ['bash', 'zsh', 'fish'],
    description: 'Print completions for bash, zsh or fish',
  },
  { name: 'version', kind: 'switch', description: 'Print the version' },
]

export interface Flag {
  /** Where its value is kept. For a sided option that is the form: `ddelimiter`, `noFixedLength` or `D`. */
  readonly key: string
  readonly option: OptionDefinition
  /** For a form such as `noFixedLength`, the key of the form that it turns off. */
  readonly negates?: string
  readonly role: 'stage' | 'positional' | 'query' | 'general' | 'extension'
}

/** By letter, or by long name in camel case. */
export type FlagTable = ReadonlyMap<string, Flag>

/** The prefix of the forms that reach only a reader or only a writer. */
export type Side = 'd' | 's' | ''

export interface SidedDefinition {
  readonly definition: Definition
  readonly side: Side
}

export function extensionsOf(registry: Registry): SidedDefinition[] {
  const on = (side: Side) => (definition: Definition) => ({ definition, side })
  return [
    ...registry.writers.map(on('s')),
    ...registry.readers.map(on('d')),
    ...registry.chunkers.map(on('')),
    ...registry.verbs.map(on('')),
  ]
}

export function extensionsFor(stage: StageKey, registry: Registry): readonly Definition[] {
  if (stage === 'with') return registry.verbs.filter((verb) => verb.applier)
  return stage === 'by' ? registry.chunkers : stage === 'from' ? registry.readers : registry.writers
}

let commandTable: FlagTable | undefined

/** The flags that do not depend on any extension. */
export function commandFlags(): FlagTable {
  if (commandTable) return commandTable
  const table = new Map<string, Flag>()
  for (const option of STAGE_OPTIONS) addFlags(table, option, 'stage', '')
  for (const option of POSITIONAL_OPTIONS) addFlags(table, option, 'positional', '')
  for (const option of QUERY_OPTIONS) addFlags(table, option, 'query', '')
  for (const option of GENERAL_OPTIONS) addFlags(table, option, 'general', '')
  return (commandTable = table)
}

/** Where two extensions share a spelling, the first has it. */
export function extensionFlags(extensions: readonly SidedDefinition[]): FlagTable {
  const table = new Map<string, Flag>()
  for (const { definition, side } of extensions)
    for (const option of definition.options ?? []) addFlags(table, option, 'extension', side)
  return table
}

function addFlags(table: Map<string, Flag>, option: OptionDefinition, role: Flag['role'], side: Side): void {
  function add(spelling: string, key: string, negates?: string): void {
    if (!table.has(spelling)) table.set(spelling, { key, option, negates, role })
  }
  const { name, letter, sided } = option
  if (letter) add(letter, sided ? letter : name)
  for (const prefix of sided ? ['', side] : ['']) {
    for (const spelling of [name, ...(option.aliases ?? [])]) {
      add(prefix + spelling, prefix + name)
      if (sided && option.kind === 'switch')
        add(negated(prefix + spelling), negated(prefix + name), prefix + name)
    }
  }
}

/** `D` → `-D`, `skipHeader` → `--skip-header`. */
export function dashed(name: string): string {
  return name.length === 1 ? `-${name}` : `--${kebabCase(name)}`
}

/** How many words follow the flag. */
export function valueCount({ kind }: OptionDefinition): number {
  return kind === 'pairs' ? 2 : kind === 'switch' || kind === 'count' ? 0 : 1
}
