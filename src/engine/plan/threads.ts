/** Which stages run on every thread, and how the threads' work comes together again. */
import type { Options, Pipeline } from '../model/pipeline.ts'
import type { Registry } from '../model/registry.ts'
import { chooseApplier } from './choices.ts'
import type { PlannedStage } from './stages.ts'
import { RESULTS_ARE_KEPT, type PlannedWriter } from './writer.ts'

/** Each thread costs about 20 MB, and beyond this many the main thread's reading and writing is the limit. */
const MOST_THREADS_UNASKED = 4
const MOST_THREADS = 16

export type Threads = Parallel | Serial

/**
 * What a worker hands to the main thread for each block.
 *
 * - `output`: it runs all the stages and the writer, and hands over bytes, which are written in order.
 * - `partials`: its last stage gathers, as `count` does. The main thread's own stage merges what it gathered.
 */
export type Exchange = 'output' | 'partials'

export interface Parallel {
  /** How many stages, from the first, the workers run. The main thread alone runs the others. */
  readonly stages: number
  readonly exchange: Exchange
  /** Functions cannot be sent to a thread, so each worker plans this pipeline, which names every default. */
  readonly pipeline: Pipeline
}

export interface Serial {
  readonly notBecause: string
  /** Whether the reason lies in a stage, and not in the output. */
  readonly blamesStage: boolean
}

interface ThreadsRequest {
  readonly pipeline: Pipeline
  readonly registry: Registry
  readonly stages: readonly PlannedStage[]
  readonly writer: PlannedWriter | undefined
}

export function planThreads(request: ThreadsRequest): Threads {
  const { stages, writer } = request
  for (const [index, { prepared, position, verb }] of stages.entries()) {
    const obstacle =
      prepared.traits.impureBecause ??
      (prepared.state === 'ordered' ? `${verb.name} takes records in order` : undefined)
    if (obstacle !== undefined) return { notBecause: `stage ${position + 1}: ${obstacle}`, blamesStage: true }
    if (prepared.state === 'mergeable') return parallel(index + 1, 'partials', request)
  }
  if (writer?.settles && !writer.seenBecause) return parallel(stages.length, 'output', request)
  const notBecause = writer
    ? (writer.seenBecause ?? `the ${writer.definition.name} writer takes records in order`)
    : RESULTS_ARE_KEPT
  return { notBecause, blamesStage: false }
}

function parallel(
  count: number,
  exchange: Exchange,
  { pipeline, registry, stages, writer }: ThreadsRequest,
): Parallel {
  // A limit tells the stage before it how much to keep, so the workers must know of it.
  const planned = stages[count]?.limit === undefined ? count : count + 1
  const applier = chooseApplier(pipeline, registry)
  return {
    stages: count,
    exchange,
    pipeline: {
      inputs: [],
      stages: pipeline.stages.slice(0, stages[planned]?.position),
      with: applier.fromPlugin ? undefined : applier.name,
      to: exchange === 'output' ? writer?.definition.name : undefined,
      // Bad records are handed back, and the main thread decides what follows from them.
      options: { ...pipeline.options, ignoreErrors: true },
    },
  }
}

/** Asked only once an input has proved large, since loading `node:os` would slow every start. */
export function threadCount({ threads }: Options): number {
  if (threads !== undefined) return Math.max(1, Math.min(threads, MOST_THREADS))
  return Math.min(process.getBuiltinModule('node:os').availableParallelism(), MOST_THREADS_UNASKED)
}
