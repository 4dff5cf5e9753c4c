import type { ReaderDefinition, WriterDefinition } from '../../model/format.ts'
import { CELL_OPTIONS } from '../cell-numbers.ts'
import { ALL_COLUMNS_OPTION, recordsHeld } from '../columns/tabulator.ts'
import { createGridWriter, type GridStyle } from '../table/grid.ts'
import { escapeMarkdown } from './cell-text.ts'
import { readMarkdown } from './reader.ts'

const MARKDOWN_STYLE: GridStyle = {
  minWidth: 3,
  isRigid: true,
  escape: (text) => escapeMarkdown(text),
  line: (cells) => `| ${cells.join(' | ')} |`,
  rule: (columns) =>
    `| ${columns.map(({ width, isNumeric }) => (isNumeric ? ':' : '').padStart(width, '-')).join(' | ')} |`,
}

export const markdownReader: ReaderDefinition = {
  name: 'markdown',
  aliases: ['md'],
  extensions: ['md', 'markdown'],
  yields: true,
  description: 'The rows of each Markdown table, as objects of strings',
  details: 'Escapes and <br> are decoded. Text and code around the tables is passed over.',
  examples: ['pxi README.md --to csv'],
  options: CELL_OPTIONS,
  hasHeader: true,
  fromChunks: (setup) => readMarkdown(setup),
}

export const markdownWriter: WriterDefinition = {
  name: 'markdown',
  aliases: ['md'],
  extensions: ['md', 'markdown'],
  description: 'A Markdown table',
  details: 'Text that would turn into markup is escaped, and a line end is written as <br>.',
  examples: ['pxi countBy .region sales.csv --to markdown'],
  options: [ALL_COLUMNS_OPTION],
  traits: ({ options }) => ({ holds: recordsHeld(options), headerLines: 2, settles: false }),
  create: (setup) => createGridWriter(setup, MARKDOWN_STYLE),
}
