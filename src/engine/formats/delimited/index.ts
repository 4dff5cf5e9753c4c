import type { ReaderDefinition, WriterDefinition } from '../../model/format.ts'
import { type Dialect, optionDefinitions } from './options.ts'
import { readDelimitedBytes, readDelimitedChunks, readRulesOf, scannableUnder } from './reader.ts'
import { createDelimitedWriter, delimitedTraits } from './writer.ts'

interface DialectDefinition {
  readonly name: Dialect
  readonly description: string
  readonly extensions: readonly string[]
  readonly reading: Pick<ReaderDefinition, 'details' | 'examples'>
  readonly writing: Pick<WriterDefinition, 'details' | 'examples'>
}

const HOW_COLUMNS_ARE_FOUND =
  'The columns are the keys of the first 1,000 records. Nested objects become dotted columns, and arrays JSON text.'

const DIALECTS: readonly DialectDefinition[] = [
  {
    name: 'csv',
    description: 'Comma-separated rows under a header',
    extensions: ['csv'],
    reading: {
      details:
        'Each row becomes an object of strings. Unless a delimiter is given, a sep= line or a header separated by semicolons, tabs or bars is recognised. Title rows above the header are skipped with a note.',
      examples: [
        "pxi filter '.qty > 10' sales.csv --numbers",
        'pxi --from csv --header \'["id","name"]\' < bare.csv',
      ],
    },
    writing: {
      details: HOW_COLUMNS_ARE_FOUND,
      examples: ['pxi requests.jsonl --to csv', 'pxi requests.jsonl --excel -o report.csv'],
    },
  },
  {
    name: 'tsv',
    description: 'Tab-separated rows under a header',
    extensions: ['tsv', 'tab'],
    reading: {
      details: 'Read like csv, except that a quote which does not enclose its cell is ordinary text.',
    },
    writing: { details: HOW_COLUMNS_ARE_FOUND, examples: ['pxi sales.csv --to tsv'] },
  },
  {
    name: 'ssv',
    description: 'Space-separated rows',
    extensions: ['ssv'],
    reading: {
      details:
        'A run of spaces separates two cells. The first row is dropped and rows are arrays, unless -S is given. For the aligned columns that commands print, use table.',
      examples: ['pxi --from ssv -S .host < hosts.ssv'],
    },
    writing: { details: `${HOW_COLUMNS_ARE_FOUND} The header is written only with -S.` },
  },
  {
    name: 'dsv',
    description: 'Rows of any length, separated by --delimiter',
    extensions: ['dsv'],
    reading: { examples: ['pxi --from dsv -D : --header \'["user"]\' .user < /etc/passwd'] },
    writing: { details: HOW_COLUMNS_ARE_FOUND, examples: ["pxi sales.csv --to dsv --sdelimiter '|'"] },
  },
]

export const DELIMITED_READERS = DIALECTS.map(
  ({ name, description, extensions, reading }): ReaderDefinition => ({
    name,
    description,
    extensions,
    ...reading,
    options: optionDefinitions(name, 'reader'),
    hasHeader: true,
    editing: { unit: 'row' },
    scannable: (options) => scannableUnder(readRulesOf(options, name)),
    check: (options) => void readRulesOf(options, name),
    fromBytes: (setup) => readDelimitedBytes(setup, name),
    fromChunks: (setup) => readDelimitedChunks(setup, name),
  }),
)

export const DELIMITED_WRITERS = DIALECTS.map(
  ({ name, description, extensions, writing }): WriterDefinition => ({
    name,
    description,
    extensions,
    ...writing,
    options: optionDefinitions(name, 'writer'),
    traits: (conditions) => delimitedTraits(conditions, name),
    create: (setup) => createDelimitedWriter(setup, name),
  }),
)
