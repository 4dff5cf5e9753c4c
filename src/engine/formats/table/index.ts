import type { WriterDefinition } from '../../model/format.ts'
import { visible } from '../../values/visible.ts'
import { ALL_COLUMNS_OPTION, recordsHeld } from '../columns/tabulator.ts'
import { createGridWriter, type GridStyle } from './grid.ts'
import { MARKDOWN_STYLE } from './markdown.ts'

const PLAIN_STYLE: GridStyle = {
  minWidth: 0,
  isRigid: false,
  escape: visible,
  line: (cells) => cells.join('  ').trimEnd(),
}

export const tableWriter: WriterDefinition = {
  name: 'table',
  description: 'Aligned columns, for reading',
  details: 'Columns and their widths come from the first 1,000 records. Numbers are aligned to the right.',
  examples: ['pxi head 10 requests.jsonl --to table'],
  options: [ALL_COLUMNS_OPTION],
  traits: ({ options }) => ({ holds: recordsHeld(options), headerLines: 1, settles: false }),
  create: (setup) => createGridWriter(setup, PLAIN_STYLE),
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
