import type { ReaderDefinition, WriterDefinition } from '../../model/format.ts'
import { visible } from '../../values/visible.ts'
import { CELL_OPTIONS } from '../cell-numbers.ts'
import { ALL_COLUMNS_OPTION, recordsHeld } from '../columns/tabulator.ts'
import { HEADER_OPTION, NO_HEADER_OPTION } from '../delimited/options.ts'
import { createGridWriter, type GridStyle } from './grid.ts'
import { TableReader } from './reader.ts'

const PLAIN_STYLE: GridStyle = {
  minWidth: 0,
  isRigid: false,
  escape: visible,
  line: (cells) => cells.join('  ').trimEnd(),
}

export const tableReader: ReaderDefinition = {
  name: 'table',
  yields: true,
  description: 'Columns aligned under a header, as commands print them',
  details:
    'Reads the output of ps, df, docker, kubectl and the like. Names and cells may hold spaces, and the last column runs to the end of the line.',
  examples: ["ps aux | pxi --from table --numbers filter '.RSS > 100000' pick PID,COMMAND"],
  options: [...CELL_OPTIONS, NO_HEADER_OPTION, HEADER_OPTION],
  hasHeader: true,
  fromChunks: (setup) => new TableReader(setup),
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
