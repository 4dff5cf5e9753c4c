import type { ReaderDefinition } from '../../model/format.ts'
import { detectInBytes, readDetectedChunks } from './reader.ts'

export const autoReader: ReaderDefinition = {
  name: 'auto',
  yields: true,
  description: 'Whichever format the start of the input fits',
  details: 'A note names the format, and its options apply. In a script, name the format: that is surer.',
  examples: ['docker ps | pxi --from auto'],
  detect: (...start) => detectInBytes(...start),
  scannable: () => ({ notBecause: 'until the input has shown its format; name that to see its plan' }),
  fromChunks: (setup) => readDetectedChunks(setup),
}
