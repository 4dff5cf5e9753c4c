import type { WriterDefinition } from '../../model/format.ts'
import { createChartWriter } from './writer.ts'

export const chartWriter: WriterDefinition = {
  name: 'chart',
  yields: true,
  description: 'A horizontal bar for each record',
  details:
    "The last field is the bar's length, and must be a number. The other fields are its label. The chart fits " +
    "the terminal's width, or 80 columns.",
  examples: ['pxi countBy .service requests.jsonl --to chart'],
  traits: () => ({ holds: Infinity, settles: false }),
  create: (setup) => createChartWriter(setup),
}
