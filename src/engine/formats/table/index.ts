import type { WriterDefinition } from '../../model/format.ts'
import { visible } from '../../values/visible.ts'
import { ALL_COLUMNS_OPTION, recordsHeld } from '../columns/tabulator.ts'
import { createGridWriter, type GridStyle } from './grid.ts'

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
