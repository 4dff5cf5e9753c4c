/** The options of delimited text, and the rules by which their plain, prefixed and one-letter forms combine. */
import type { OptionDefinition } from '../../model/definition.ts'
import type { Options } from '../../model/pipeline.ts'
import { UsageError } from '../../system/errors.ts'
import { CELL_OPTIONS } from '../cell-numbers.ts'
import { ALL_COLUMNS_OPTION } from '../columns/tabulator.ts'
import { decodeTypedEscapes } from '../typed-escapes.ts'

export type Dialect = 'csv' | 'tsv' | 'ssv' | 'dsv'
export type Side = 'reader' | 'writer'

type SidedOption = Omit<OptionDefinition, 'name' | 'sided' | 'default'> & { readonly only?: Side }

const SIDED_OPTIONS = {
  delimiter: { letter: 'D', kind: 'text', placeholder: 'CHAR', description: 'The character between cells' },
  quote: {
    letter: 'Q',
    kind: 'text',
    placeholder: 'CHAR',
    description: 'The character around a quoted cell',
  },
  escape: {
    letter: 'C',
    kind: 'text',
    placeholder: 'CHAR',
    description: 'The character before a quote inside a quoted cell',
  },
  header: {
    letter: 'H',
    kind: 'list',
    placeholder: 'JSON',
    description: 'The column names, as a JSON array',
  },
  recordSeparator: {
    only: 'writer',
    letter: 'R',
    kind: 'text',
    placeholder: 'CHAR',
    description: 'The character after each row',
  },
  headerPrefix: {
    only: 'reader',
    letter: 'P',
    kind: 'text',
    placeholder: 'TEXT',
    description: 'Names a surplus cell, followed by its column number',
  },
  skipHeader: {
    letter: 'S',
    kind: 'switch',
    description: 'Drop the first row when reading; write no header',
  },
  fixedLength: { letter: 'F', kind: 'switch', description: 'A row with another number of cells is bad' },
  skipEmptyValues: {
    only: 'reader',
    letter: 'E',
    kind: 'switch',
    description: 'Remove empty cells, so that later ones move left',
  },
  trimWhitespaces: { letter: 'W', kind: 'switch', description: 'Strip white space from both ends of a cell' },
  emptyAsNull: { letter: 'I', kind: 'switch', description: 'Treat an empty cell as null' },
  skipNull: { letter: 'N', kind: 'switch', description: 'Remove null cells, so that later ones move left' },
  missingAsNull: {
    only: 'reader',
    letter: 'M',
    kind: 'switch',
    description: 'Fill up a short row with null',
  },
  allowListValues: {
    only: 'writer',
    letter: 'L',
    kind: 'switch',
    description: 'Write a nested object as JSON text in one cell, not as dotted columns',
  },
  nullAs: {
    only: 'writer',
    letter: 'A',
    aliases: ['missingAs'],
    kind: 'text',
    placeholder: 'TEXT',
    description: 'The text for null and for missing cells',
  },
} satisfies Record<string, SidedOption>

type SidedName = keyof typeof SIDED_OPTIONS

export const HEADER_OPTION: OptionDefinition = { name: 'header', ...SIDED_OPTIONS.header, sided: true }

export const NO_HEADER_OPTION: OptionDefinition = {
  name: 'noHeader',
  kind: 'switch',
  yields: true,
  description: 'Read every row, the first too, as an array',
}

const UNSIDED_OPTIONS: Record<Side, readonly OptionDefinition[]> = {
  reader: [
    ...CELL_OPTIONS,
    NO_HEADER_OPTION,
    {
      name: 'comment',
      kind: 'text',
      placeholder: 'CHAR',
      yields: true,
      description: 'Skip the rows that start with CHAR',
    },
  ],
  writer: [
    ALL_COLUMNS_OPTION,
    { name: 'excel', kind: 'switch', description: 'Write a byte order mark and CRLF, and disarm formulas' },
    { name: 'sepLine', kind: 'switch', description: 'Start with a sep= line that names the delimiter' },
  ],
}

/** Other tools take these words, and their first letter is never what was meant. */
const CHARACTER_NAMES = new Map(
  Object.entries({ tab: '\t', space: ' ', comma: ',', semicolon: ';', pipe: '|' }),
)

function defaultsOf(dialect: Dialect, side: Side): Partial<Record<SidedName, unknown>> {
  const common = { quote: '"', escape: '"', headerPrefix: '_' }
  switch (dialect) {
    case 'csv':
      return { ...common, delimiter: ',', fixedLength: true }
    case 'tsv':
      return { ...common, delimiter: '\t', fixedLength: true }
    case 'ssv':
      return {
        ...common,
        delimiter: ' ',
        skipHeader: true,
        skipEmptyValues: true,
        trimWhitespaces: side === 'reader',
      }
    case 'dsv':
      return common
  }
}

export function optionDefinitions(dialect: Dialect, side: Side): OptionDefinition[] {
  const defaults = defaultsOf(dialect, side)
  const sided = Object.entries<SidedOption>(SIDED_OPTIONS).flatMap(([name, { only = side, ...option }]) =>
    only === side ? [{ name, ...option, sided: true, default: defaults[name as SidedName] }] : [],
  )
  return [...sided, ...UNSIDED_OPTIONS[side]]
}

/** The characters that give delimited text its shape. Each is one code point. */
export interface Syntax {
  readonly delimiter: string
  readonly quote: string
  readonly escape: string
}

/** Whether the tuned path knows this syntax. */
export function isOrdinarySyntax({ delimiter, quote, escape }: Syntax): boolean {
  return delimiter.charCodeAt(0) < 0x80 && quote === '"' && escape === '"'
}

/** The options as one side of one dialect sees them. */
export class SidedOptions {
  readonly #options: Options
  readonly #dialect: Dialect
  readonly #prefix: string
  readonly #defaults: Partial<Record<SidedName, unknown>>

  constructor(options: Options, dialect: Dialect, side: Side) {
    this.#options = options
    this.#dialect = dialect
    this.#prefix = side === 'reader' ? 'd' : 's'
    this.#defaults = defaultsOf(dialect, side)
  }

  /** What was given, the form that wins first. */
  #forms(name: SidedName): unknown[] {
    return [this.#prefix + name, name, SIDED_OPTIONS[name].letter].map((key) => this.#options[key])
  }

  /** The text that was given, even an empty one. */
  givenText(name: SidedName): string | undefined {
    return this.#texts(name)[0]
  }

  #texts(name: SidedName): string[] {
    const values = this.#forms(name).filter((form) => typeof form === 'string' || typeof form === 'number')
    return values.map(String)
  }

  isGiven(name: SidedName): boolean {
    return this.#texts(name).some(Boolean)
  }

  /** An empty text counts as absent. */
  text(name: SidedName): string {
    return this.#texts(name).find(Boolean) ?? (this.#defaults[name] as string | undefined) ?? ''
  }

  character(name: SidedName): string {
    const text = this.text(name)
    const [first = ''] = CHARACTER_NAMES.get(text.toLowerCase()) ?? decodeTypedEscapes(text)
    return first
  }

  list(name: SidedName): string[] {
    return this.#forms(name).find(Array.isArray)?.map(String) ?? []
  }

  /** Whether the value is one that the other side sees too. */
  isShared(name: SidedName): boolean {
    const [prefixed, ...shared] = this.#forms(name)
    const otherSide = this.#options[(this.#prefix === 'd' ? 's' : 'd') + name]
    return prefixed === undefined && otherSide === undefined && shared.some((form) => form !== undefined)
  }

  /** The letter turns a switch away from its default, whichever that is. */
  isOn(name: SidedName): boolean {
    const [prefixed, plain, letter] = this.#forms(name)
    const hasLetter = letter !== undefined && letter !== false
    if (!this.#defaults[name]) return hasLetter || this.isAskedFor(name)
    const negated = [this.#prefix + name, name].some(
      (key) => this.#options[`no${key[0].toUpperCase()}${key.slice(1)}`] === true,
    )
    return !(hasLetter || negated || (prefixed ?? plain) === false)
  }

  /** Whether a flag says that the switch is on, which a default alone does not. */
  isAskedFor(name: SidedName): boolean {
    const [prefixed, plain, letter] = this.#forms(name)
    return (prefixed ?? plain) === true || (letter === true && !this.#defaults[name])
  }

  /** Throws a `UsageError` for characters that cannot work. */
  syntax(): Syntax {
    const [delimiter, quote, escape] = (['delimiter', 'quote', 'escape'] as const).map((name) =>
      this.character(name),
    )
    if (!delimiter) throw new UsageError(`${this.#dialect} needs a delimiter, as in --delimiter '|'`)
    if (delimiter === quote) throw new UsageError('--delimiter and --quote cannot be the same character')
    return { delimiter, quote, escape }
  }
}
