/** The built-in formats that are not text. */
import type { BinaryReading, ReaderDefinition, WriterDefinition } from '../model/format.ts'
import { UsageError } from '../system/errors.ts'
import { optionDefinitions } from './delimited/options.ts'
import { readParquet } from './parquet/reader.ts'
import { createParquetWriter } from './parquet/writing/writer.ts'
import { readWorkbook } from './xlsx/reader.ts'
import { isWorkbook } from './xlsx/workbook.ts'
import { createWorkbookWriter } from './xlsx/writer.ts'

type Described<Definition> = Omit<Definition, 'fromChunks' | 'binary' | 'yields'>

function binaryReader(definition: Described<ReaderDefinition>, binary: BinaryReading): ReaderDefinition {
  const fromChunks = (): never => {
    throw new UsageError(`${definition.name} is not text, so no chunker can cut it`)
  }
  return { ...definition, binary, yields: true, hasHeader: true, fromChunks }
}

/** Such a writer needs all records for its columns, so it holds them on disk. */
function binaryWriter({ create, ...definition }: Described<WriterDefinition>): WriterDefinition {
  return {
    ...definition,
    binary: true,
    yields: true,
    traits: () => ({ holds: Infinity, settles: false }),
    create(setup) {
      const { name } = definition
      if (setup.terminal) throw new UsageError(`${name} is not text. Write it to a file: -o FILE.${name}`)
      return create(setup)
    },
  }
}

const SHEET_OPTIONS = ['header', 'skipHeader', 'noHeader', 'headerPrefix']

export const BINARY_READERS: readonly ReaderDefinition[] = [
  binaryReader(
    {
      name: 'parquet',
      description: 'Parquet, decoding only the columns that the stages read',
      details: 'Nothing is rounded. Dates and times are ISO text, and binary that is not text is base64.',
      examples: ["pxi aggregate 'sum(.amount)' sales.parquet"],
      extensions: ['parquet'],
    },
    // The type of Thrift's first field follows the magic, which a CSV header `PAR1` never has.
    { signature: 'PAR1\x15', read: (file, setup) => readParquet(file, setup) },
  ),
  binaryReader(
    {
      name: 'xlsx',
      description: 'A sheet of an Excel workbook',
      details: 'Numbers and booleans keep their type, dates are ISO text, and an empty cell is null.',
      examples: ['pxi budget.xlsx --sheet 2025 --to csv'],
      extensions: ['xlsx', 'xlsm'],
      options: [
        {
          name: 'sheet',
          kind: 'text',
          placeholder: 'NAME',
          description: 'The sheet to read, by name or by number from 1; else the first visible one',
          yields: true,
        },
        ...optionDefinitions('csv', 'reader').filter(({ name }) => SHEET_OPTIONS.includes(name)),
      ],
    },
    {
      signature: 'PK\x03\x04',
      claims: (file) => isWorkbook(file),
      read: (file, setup) => readWorkbook(file, setup),
    },
  ),
]

export const BINARY_WRITERS: readonly WriterDefinition[] = [
  binaryWriter({
    name: 'parquet',
    description: 'Parquet, with a schema that fits all records',
    details: 'Objects and arrays become structs and lists. A column of mixed kinds becomes JSON text.',
    examples: ['pxi requests.jsonl -o requests.parquet'],
    extensions: ['parquet'],
    create: (setup) => createParquetWriter(setup),
  }),
  binaryWriter({
    name: 'xlsx',
    description: 'An Excel workbook of one sheet',
    details:
      'The columns are those of csv. Numbers, booleans and dates are typed, and text is never a formula.',
    examples: ['pxi sales.csv -o sales.xlsx'],
    extensions: ['xlsx'],
    options: optionDefinitions('csv', 'writer').filter(({ name }) =>
      ['header', 'skipHeader', 'allowListValues'].includes(name),
    ),
    create: (setup) => createWorkbookWriter(setup),
  }),
]
