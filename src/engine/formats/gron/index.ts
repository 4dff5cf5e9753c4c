import { WRITES_EACH_ALONE, type WriterDefinition } from '../../model/format.ts'
import { createGronWriter } from './writer.ts'

export const gronWriter: WriterDefinition = {
  name: 'gron',
  yields: true,
  description: 'A line for each value, with its path, for grep',
  details: 'The left side of a line is a stage that gives the value, and the right side is JSON.',
  examples: ['pxi fleet.json --to gron | grep kw'],
  traits: () => WRITES_EACH_ALONE,
  create: (setup) => createGronWriter(setup),
}
