/** `--help NAME`: every verb, format, chunker, helper and option of that name. */
import { HELPERS } from '../engine/language/names.ts'
import type { Definition, OptionDefinition } from '../engine/model/definition.ts'
import { kebabCase } from '../engine/model/options.ts'
import { findExtension, type Registry } from '../engine/model/registry.ts'
import type { VerbDefinition } from '../engine/model/verb.ts'
import { UsageError } from '../engine/system/errors.ts'
import { nearest } from '../engine/values/nearest.ts'
import { extensionOptions, optionSummary, optionUsage, reachable } from './catalog.ts'
import { FlagLookup } from './flag-lookup.ts'
import { extensionsFor, extensionsOf, STAGE_OPTIONS } from './flags.ts'
import { layOut, type Page } from './help-page.ts'
import { verbUsage } from './positionals.ts'

export const SIDED_TEXT =
  'These options reach both the reader and the writer. With a d or s in front, one reaches only the reader or only ' +
  'the writer: --ddelimiter, --sdelimiter. A switch that is on by default is turned off by its letter, or by no- in ' +
  'front: --no-fixed-length.'

export function topicHelp(topic: string, registry: Registry): Promise<string> {
  const lookup = new FlagLookup(registry, [])
  const spelling = topic.replace(/^--?/, '')
  const flag = lookup.known(spelling)
  // -S has two meanings.
  const sharingLetter = extensionOptions(registry)
    .map(({ option }) => option)
    .filter(({ letter, name }) => letter === spelling && name !== flag?.option.name)
  const about = <Kind extends Definition>(list: readonly Kind[], page: (found: Kind) => Page): Page[] => {
    const found = findExtension(list, topic)
    return found ? [page(found)] : []
  }
  const extensions = [
    ...about(registry.verbs, verbPage),
    // An aggregator is explained with the first verb that has it.
    ...registry.verbs
      .filter((verb) => verb.functionNames?.includes(topic))
      .slice(0, 1)
      .map(verbPage),
    ...about(registry.readers, (reader) => extensionPage(`--from ${reader.name}`, reader)),
    ...about(registry.writers, (writer) => extensionPage(`--to ${writer.name}`, writer)),
    ...about(registry.chunkers, (chunker) => extensionPage(`--by ${chunker.name}`, chunker)),
    ...about(HELPERS, (helper) => extensionPage(`${helper.name}, in an expression`, helper)),
  ]
  const isSided = [registry.readers, registry.writers].some((list) =>
    findExtension<Definition>(list, topic)?.options?.some(({ sided }) => sided),
  )
  const pages = [
    ...extensions,
    ...(isSided ? [{ paragraphs: [SIDED_TEXT] }] : []),
    ...[...(flag ? [flag.option] : []), ...sharingLetter].map((option) => optionPage(option, registry)),
  ]
  if (pages.length > 0) return layOut(...pages)

  const names = [...extensionsOf(registry).map(({ definition }) => definition), ...HELPERS].map(
    ({ name }) => name,
  )
  const meant = nearest(spelling, [...names, ...lookup.spellings().map(kebabCase)])
  const hint = meant ? `did you mean ${meant}?` : 'pxi --help lists them'
  throw new UsageError(`no verb, format, helper or option is named ${JSON.stringify(topic)}; ${hint}`)
}

function verbPage(verb: VerbDefinition): Page {
  return extensionPage(verbUsage(verb), verb, `Memory: ${verb.memory}`)
}

function extensionPage(
  title: string,
  definition: Definition & { readonly extensions?: readonly string[] },
  remark?: string,
): Page {
  const { description, details, aliases = [], extensions = [], options = [], examples = [] } = definition
  const facts = [
    remark,
    aliases.length > 0 && `Also named: ${aliases.join(', ')}`,
    extensions.length > 0 && `Files: ${extensions.map((extension) => `.${extension}`).join(' ')}`,
  ]
  return {
    title,
    paragraphs: [description, details, facts.filter(Boolean).join('\n')],
    options,
    examples: examples.map((example) => [example, '']),
  }
}

function optionPage(option: OptionDefinition, registry: Registry): Page {
  const owners = extensionOptions(registry).find((each) => each.option.name === option.name)?.owners
  const stage = STAGE_OPTIONS.find((each) => each === option)
  const choices = stage ? reachable(extensionsFor(stage.name, registry)) : []
  // A sided option's default differs from one format to the next.
  const summary = option.sided ? option.description : optionSummary(option)
  return {
    title: optionUsage(option),
    paragraphs: [summary, option.details, owners && `For: ${owners.join(', ')}`, option.sided && SIDED_TEXT],
    table: { heading: 'One of:', rows: choices.map(({ name, description }) => [name, description]) },
  }
}
