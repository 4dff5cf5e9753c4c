/** Has yargs lay out a page of help. It is loaded only now, since that takes longer than most runs. */
import type { Argv, default as Yargs } from 'yargs'
import type { OptionDefinition } from '../engine/model/definition.ts'
import { kebabCase } from '../engine/model/options.ts'
import { loadPackage } from '../engine/system/installation.ts'
import { optionSummary, placeholderOf } from './catalog.ts'

const PAGE_WIDTH = 80

export type Row = readonly [term: string, text: string]

/** The parts of a page, in the order in which they are shown. */
export interface Page {
  /** The rest is indented below it. */
  readonly title?: string
  readonly paragraphs?: readonly (string | undefined | false)[]
  readonly verbs?: readonly Row[]
  readonly options?: readonly OptionDefinition[]
  readonly table?: { readonly heading: string; readonly rows: readonly Row[] }
  readonly examples?: readonly Row[]
}

/** A term whose words stay on one line. */
export function unbroken(term: string): string {
  return term.replaceAll(' ', '\xa0')
}

export async function layOut(...pages: Page[]): Promise<string> {
  const texts: string[] = []
  for (const { title, examples, ...page } of pages) {
    const indent = title === undefined ? '' : '  '
    const parts = [
      await yargsFor(page)
        .wrap(PAGE_WIDTH - indent.length)
        .getHelp(),
    ]
    // A command that is broken over two lines could not be pasted.
    if (examples) parts.push(await yargsFor({ examples }).wrap(null).getHelp())
    const body = parts
      .filter(Boolean)
      .join('\n\n')
      .replace(/^(?=.)/gm, indent)
    texts.push(title === undefined ? body : `${title}\n${body}`)
  }
  return `${texts.filter(Boolean).join('\n\n').replaceAll('\xa0', ' ')}\n`
}

function yargsFor({ paragraphs = [], verbs = [], options = [], examples = [], table }: Page): Argv {
  const yargs = loadPackage<typeof Yargs>('yargs')([])
    .scriptName('')
    .detectLocale(false)
    .help(false)
    .version(false)
  // Missing from @types/yargs.
  ;(yargs as unknown as { usageConfiguration(settings: object): void }).usageConfiguration({
    'hide-types': true,
  })
  yargs.updateStrings({ 'Commands:': 'Verbs (F is an expression):' })
  if (paragraphs.some(Boolean)) yargs.usage(paragraphs.filter(Boolean).join('\n\n'))
  for (const [term, text] of verbs) yargs.command(unbroken(term), text)
  for (const option of options)
    yargs.option(`${kebabCase(option.name)} ${placeholderOf(option)}`.trim(), {
      alias: [option.letter ?? [], option.aliases ?? []].flat().map(kebabCase),
      boolean: option.kind === 'switch',
      describe: optionSummary(option),
    })
  for (const [command, purpose] of examples) yargs.example(command, purpose)
  if (table?.rows.length)
    yargs.epilog([table.heading, ...table.rows.map(([term, text]) => `  ${term}  \t${text}`)].join('\n'))
  return yargs
}
