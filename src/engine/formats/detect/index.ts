import type { ReaderDefinition } from '../../model/format.ts'
import { DELIMITED_READERS } from '../delimited/index.ts'
import { jsonReader } from '../json/index.ts'
import { stringReader } from '../text/index.ts'
import { xmlReader } from '../xml/index.ts'
import { readDetectedBytes, readDetectedChunks } from './reader.ts'

/** Between them, these have the options of all that can be detected. */
const OPTIONS = [jsonReader, DELIMITED_READERS[0], xmlReader, stringReader].flatMap(
  ({ options = [] }) => options,
)

export const autoReader: ReaderDefinition = {
  name: 'auto',
  yields: true,
  description: 'Whichever format the start of the input fits',
  details:
    'A note names the format, and its options apply. In a script, name the format: that is surer, and faster.',
  examples: ['docker ps | pxi --from auto'],
  options: [...new Set(OPTIONS)],
  detect: true,
  streamsPaths: true,
  fromBytes: (setup) => readDetectedBytes(setup),
  fromChunks: (setup) => readDetectedChunks(setup),
}
