import { WRITES_EACH_ALONE, type ReaderDefinition, type WriterDefinition } from '../../model/format.ts'
import { CELL_OPTIONS } from '../cell-numbers.ts'
import { logfmtParser, readLogfmt } from './reader.ts'
import { createLogfmtWriter } from './writer.ts'

export const logfmtReader: ReaderDefinition = {
  name: 'logfmt',
  extensions: ['logfmt'],
  description: 'Lines of key=value pairs, with values as strings',
  details: 'A key without "=" has an empty value. A repeated key gets the suffix _2, _3 and so on.',
  examples: ['pxi --from logfmt countBy .level < app.log'],
  options: CELL_OPTIONS,
  scannable: (options) => ({ as: 'pairs', parser: () => logfmtParser(options) }),
  fromChunks: (setup) => readLogfmt(setup),
}

export const logfmtWriter: WriterDefinition = {
  name: 'logfmt',
  extensions: ['logfmt'],
  description: 'A line of key=value pairs for each object',
  details:
    'Nested objects become dotted keys, and arrays JSON text. Text is quoted as in JSON where it must be.',
  examples: ['pxi requests.jsonl --to logfmt'],
  traits: () => WRITES_EACH_ALONE,
  create: (setup) => createLogfmtWriter(setup),
}
