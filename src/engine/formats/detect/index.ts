import type { ReaderDefinition } from '../../model/format.ts'
import { readDetectedBytes, readDetectedChunks } from './reader.ts'

export const autoReader: ReaderDefinition = {
  name: 'auto',
  yields: true,
  description: 'Whichever format the start of the input fits',
  details:
    'A note names the format, and its options apply. In a script, name the format: that is surer, and faster.',
  examples: ['docker ps | pxi --from auto'],
  detect: true,
  streamsPaths: true,
  fromBytes: (setup) => readDetectedBytes(setup),
  fromChunks: (setup) => readDetectedChunks(setup),
}
