/** The man page, in roff. The build writes it to dist/pxi.1. */
import { builtinRegistry } from '../engine/extensions/builtins.ts'
import { HELPERS } from '../engine/language/names.ts'
import type { Definition, OptionDefinition } from '../engine/model/definition.ts'
import {
  commandOptionGroups,
  EXAMPLES,
  extensionOptions,
  optionSummary,
  optionUsage,
  STAGES_TEXT,
  STATUSES,
  SUMMARY,
  SYNOPSIS,
} from './catalog.ts'
import { SIDED_TEXT } from './help-topics.ts'
import { verbUsage } from './positionals.ts'

const ROFF_ESCAPES: Readonly<Record<string, string>> = {
  '\\': '\\e',
  '-': '\\-',
  "'": '\\(aq',
  '"': '\\(dq',
  '`': '\\(ga',
  '^': '\\(ha',
  '~': '\\(ti',
}

export function manPage(version: string): string {
  const registry = builtinRegistry()
  const formatOptions = extensionOptions(registry)
  const formatOptionItems = (sided: boolean): string[] =>
    formatOptions
      .filter(({ option }) => Boolean(option.sided) === sided)
      .map(({ option, owners }) => optionItem(option, `For ${owners.join(', ')}.`))
  const items = (list: readonly Definition[]): string[] => list.map((each) => definitionItem(each.name, each))

  return `${[
    `.TH PXI 1 "" "pxi ${version}" "User Commands"\n.nh\n.ad l`,
    `.SH NAME\npxi \\- ${SUMMARY}`,
    `.SH SYNOPSIS\n${roff(SYNOPSIS)}`,
    `.SH DESCRIPTION\npxi reads records, passes each through the stages from left to right, and writes the results.`,
    `.PP\n${roff(STAGES_TEXT)}`,
    '.SH EXAMPLES',
    ...EXAMPLES.map(([command, purpose]) => item(command, [purpose])),
    '.SH VERBS\nF is an expression.',
    ...registry.verbs.map((verb) => definitionItem(verbUsage(verb), verb)),
    '.SH HELPERS\nExpressions can use these names, and those of lodash.',
    ...items(HELPERS),
    '.SH INPUT FORMATS',
    ...items(registry.readers),
    '.SH OUTPUT FORMATS',
    ...items(registry.writers),
    '.SH CHUNKERS',
    ...items(registry.chunkers),
    '.SH OPTIONS',
    ...commandOptionGroups().flatMap(({ heading, options }) => [
      `.SS ${heading}`,
      ...options.map((option) => optionItem(option)),
    ]),
    '.SS Options of single formats',
    ...formatOptionItems(false),
    `.SS Options of delimited text\n${roff(SIDED_TEXT)}`,
    ...formatOptionItems(true),
    '.SH EXIT STATUS',
    ...STATUSES.map(([status, meaning]) => item(status, [meaning])),
    '.SH FILES',
    item('~/.pxi', ['The user module: names for expressions, defaults and plugins.']),
    item('$XDG_STATE_HOME/pxi', ["Saved results and the explorer's history; by default in ~/.local/state."]),
    item('$XDG_CACHE_HOME/pxi', [
      'Compiled code, for a quicker start; by default in ~/.cache. It may be deleted.',
    ]),
  ].join('\n')}\n`
}

function roff(text: string): string {
  return text
    .replaceAll('…', '...')
    .replace(/[\\\-'"`^~]/g, (character) => ROFF_ESCAPES[character])
    .replace(
      /[^\0-~]/gu,
      (character) => `\\[u${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')}]`,
    )
    .replace(/^\./gm, '\\&.')
}

function item(term: string, paragraphs: readonly (string | undefined)[]): string {
  const texts = paragraphs.flatMap((paragraph) => paragraph?.split(/\n\n+/) ?? []).map(roff)
  return `.TP\n\\fB${roff(term)}\\fR\n${texts.join('\n.IP\n')}`
}

function definitionItem(term: string, { description, details, examples = [] }: Definition): string {
  const shown = examples.length > 0 ? `\n.IP\n.EX\n${roff(examples.join('\n'))}\n.EE` : ''
  return item(term, [description, details]) + shown
}

function optionItem(option: OptionDefinition, remark?: string): string {
  const summary = option.sided ? option.description : optionSummary(option)
  return item(optionUsage(option), [[`${summary}.`, option.details, remark].filter(Boolean).join(' ')])
}
