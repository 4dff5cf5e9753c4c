import { SETTLING_RECORDS } from '../../engine/formats/columns/tabulator.ts'
import type { Pipeline } from '../../engine/pipeline/pipeline.ts'
import type { Registry } from '../../engine/pipeline/registry.ts'
import { chooseWriter } from '../../engine/run/choices.ts'
import { outputNameOf } from './output-name.ts'

export interface Holding {
  /** How many records the writer must be given before its text is what the command would write. */
  readonly holds: number
  /** For a writer that holds any: the lines above its first row. */
  readonly headerLines?: number
}

/** Tries the writer on one record, to see whether it holds records back. */
export async function holdingOf(pipeline: Pipeline, registry: Registry): Promise<Holding> {
  const definition = chooseWriter(pipeline, registry, outputNameOf(pipeline))
  if (definition.fromPlugin) return { holds: 0 }
  let text = ''
  const writer = definition.create({
    options: { ...pipeline.options, allColumns: false },
    color: false,
    terminal: false,
    inputColumns: () => undefined,
    sink: { write: (piece) => void (text += piece), bad() {}, origin() {}, drain: async () => true },
  })
  writer.write({ key: 'value' })
  writer.flush?.()
  if (text !== '' || !definition.options?.some(({ name }) => name === 'allColumns')) return { holds: 0 }
  await writer.end?.()
  return {
    holds: pipeline.options.allColumns ? Infinity : SETTLING_RECORDS,
    headerLines: Math.max(0, text.split('\n').length - 2),
  }
}
