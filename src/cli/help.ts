/** `--help`, `--version`, and what a bare `pxi` prints. */
import fs from 'node:fs'
import { HELPERS } from '../engine/language/names.ts'
import type { Definition } from '../engine/model/definition.ts'
import type { Registry } from '../engine/model/registry.ts'
import { builtFile } from '../engine/system/installation.ts'
import { VERB_GROUPS } from '../engine/verbs/index.ts'
import {
  commandOptionGroups,
  EXAMPLES,
  extensionOptions,
  reachable,
  STAGES_TEXT,
  SUMMARY,
  SYNOPSIS,
} from './catalog.ts'
import { dashed, extensionsOf, POSITIONAL_OPTIONS } from './flags.ts'
import { layOut, type Row, unbroken } from './help-page.ts'
import { verbUsage } from './positionals.ts'

/** Help explains these. It only names the other options, to stay short. */
const EVERYDAY_OPTIONS = (
  'from to pretty raw delimiter numbers output inPlace diff nullInput follow arg argjson tz concurrency ' +
  'failEarly ignoreErrors rejects verbose exitStatus explain interactive help version'
).split(' ')

export function version(): string {
  return JSON.parse(fs.readFileSync(builtFile('../package.json'), 'utf8')).version
}

export function shortUsage(): Promise<string> {
  return layOut(
    { paragraphs: [`Usage: ${SYNOPSIS}`], examples: [EXAMPLES[0], EXAMPLES[2], EXAMPLES.at(-1)!] },
    { paragraphs: ['Name a file, or pipe data in. For verbs, formats and options: pxi --help'] },
  )
}

export function helpPage(registry: Registry): Promise<string> {
  const options = [
    ...commandOptionGroups().flatMap((group) => group.options),
    ...extensionOptions(registry).map(({ option }) => option),
  ]
  const everyday = EVERYDAY_OPTIONS.flatMap((name) => options.filter((option) => option.name === name))
  const others = options.filter(
    (option) => !everyday.includes(option) && !POSITIONAL_OPTIONS.includes(option),
  )
  const names = (list: readonly Definition[]): string =>
    reachable(list)
      .map(({ name }) => name)
      .join(' ')
  const plugins = extensionsOf(registry)
    .filter(({ definition }) => definition.fromPlugin)
    .map(({ definition, side }): Row => [
      `${{ d: '--from ', s: '--to ', '': '' }[side]}${definition.name}`,
      definition.description,
    ])
  const usable = reachable(registry.verbs)
  const verbs = VERB_GROUPS.flatMap(({ heading, verbs: all }): Row[] => {
    const usages = all.filter((verb) => usable.includes(verb)).map((verb) => unbroken(verbUsage(verb)))
    return usages.length > 0 ? [[heading, usages.join(', ')]] : []
  })

  const also: Row[] = [
    ['--from', names(registry.readers)],
    ['--to', names(registry.writers)],
    ['--by', names(registry.chunkers)],
    ['helpers', `${names(HELPERS)}, and all of lodash`],
    ['options', [...others, ...POSITIONAL_OPTIONS].map(({ name }) => dashed(name)).join(' ')],
  ]
  return layOut(
    { paragraphs: [`pxi: ${SUMMARY}`, `Usage: ${SYNOPSIS}`], examples: EXAMPLES },
    { paragraphs: [STAGES_TEXT], verbs },
    { table: { heading: 'From your plugins:', rows: plugins } },
    {
      // Other names are left to the option's own page. A sided option's default differs from format to format.
      options: everyday.map((option) => ({
        ...option,
        aliases: [],
        default: option.sided ? undefined : option.default,
      })),
      table: { heading: 'Also:', rows: also },
    },
    { paragraphs: ['More on any verb, format, helper or option: pxi --help NAME, or man pxi'] },
  )
}
