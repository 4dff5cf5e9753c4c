/** `pxi -i`: opens the explorer, and does what the user asks for on leaving it. */
import { STDOUT, writeAll } from '../engine/io/descriptor-sink.ts'
import type { Pipeline } from '../engine/model/pipeline.ts'
import type { Registry } from '../engine/model/registry.ts'
import { runExplorer } from '../tui/start.ts'
import { runBatch } from './batch.ts'
import { readPasted } from './pasted.ts'
import { formatCommand } from './print.ts'

export async function explore(pipeline: Pipeline, registry: Registry): Promise<number> {
  const left = await runExplorer(pipeline, registry, { formatCommand, readPasted })
  if (left.ending === 'run') return runBatch(left.pipeline, left.registry, left.inputs())
  if (left.ending === 'print') writeAll(STDOUT, `${formatCommand(left.pipeline, left.registry)}\n`)
  return 0
}
