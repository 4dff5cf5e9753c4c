/** `--help`, `--version`, and what a bare `pxi` prints. */
import fs from 'node:fs'
import type Yargs from 'yargs'
import { HELPERS } from '../engine/language/names.ts'
import type { Definition, OptionDefinition } from '../engine/model/definition.ts'
import { kebabCase } from '../engine/model/options.ts'
import type { Registry } from '../engine/model/registry.ts'
import { builtFile, loadPackage } from '../engine/system/installation.ts'
import {
  commandOptionGroups,
  EXAMPLES,
  extensionOptions,
  optionSummary,
  placeholderOf,
  reachable,
  STAGES_TEXT,
  SUMMARY,
  SYNOPSIS,
} from './catalog.ts'
import { dashed, extensionsOf, POSITIONAL_OPTIONS } from './flags.ts'
import { columns, PAGE_WIDTH, wrap } from './layout.ts'
import { verbUsage } from './positionals.ts'

/** Help explains these. It only names the other options, to stay short. */
const EVERYDAY_OPTIONS = (
  'from to pretty raw delimiter types output inPlace nullInput follow arg argjson concurrency ' +
  'failEarly ignoreErrors rejects verbose exitStatus explain interactive help version'
).split(' ')

export function version(): string {
  return JSON.parse(fs.readFileSync(builtFile('../package.json'), 'utf8')).version
}

export function shortUsage(): string {
  const examples = [EXAMPLES[0], EXAMPLES[2], EXAMPLES.at(-1)!]
  return `Usage: ${SYNOPSIS}\n\n${columns(examples)}\n\nName a file, or pipe data in. For verbs, formats and options: pxi --help\n`
}

export async function helpPage(registry: Registry): Promise<string> {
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
    .map(({ definition, side }): [string, string] => [
      `${{ d: '--from ', s: '--to ', '': '' }[side]}${definition.name}`,
      definition.description,
    ])
  const verbs = reachable(registry.verbs).filter(({ fromPlugin }) => !fromPlugin)

  const sections = [
    `pxi: ${SUMMARY}\n\nUsage: ${SYNOPSIS}`,
    `Examples:\n${columns(EXAMPLES)}`,
    wrap(STAGES_TEXT),
    `Verbs (F is an expression):\n${columns(verbs.map((verb) => [verbUsage(verb), verb.description]))}`,
    plugins.length > 0 ? `From your plugins:\n${columns(plugins)}` : '',
    await optionsSection(everyday),
    `Also:\n${columns([
      ['--from', names(registry.readers)],
      ['--to', names(registry.writers)],
      ['--by', names(registry.chunkers)],
      ['helpers', `${names(HELPERS)}, and all of lodash`],
      ['options', [...others, ...POSITIONAL_OPTIONS].map(({ name }) => dashed(name)).join(' ')],
    ])}`,
    'More on any verb, format, helper or option: pxi --help NAME, or man pxi',
  ]
  return `${sections.filter(Boolean).join('\n\n')}\n`
}

function optionsSection(options: readonly OptionDefinition[]): Promise<string> {
  const yargs = loadPackage<typeof Yargs>('yargs')
  const page = yargs([]).scriptName('').detectLocale(false).help(false).version(false).wrap(PAGE_WIDTH)
  // Missing from @types/yargs.
  ;(page as unknown as { usageConfiguration(settings: object): void }).usageConfiguration({
    'hide-types': true,
  })
  for (const option of options) {
    const long = `${kebabCase(option.name)} ${placeholderOf(option)}`.trim()
    page.option(long, {
      alias: option.letter,
      describe: option.sided ? option.description : optionSummary(option),
    })
  }
  return page.getHelp()
}
