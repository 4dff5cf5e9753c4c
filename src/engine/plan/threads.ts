/** Which stages run on every thread, and how the threads' work comes together again. */
import type { Options, Pipeline } from '../model/pipeline.ts'
import type { Registry } from '../model/registry.ts'
import { givesRecord } from '../model/traits.ts'
import { chooseApplier } from './choices.ts'
import type { PlannedStage } from './stages.ts'
import { isMover, leadingTests } from './strategy.ts'
import { RESULTS_ARE_KEPT, type PlannedWriter } from './writer.ts'

/** Each thread costs about 20 MB, and beyond this many the main thread's reading and writing is the limit. */
const MOST_THREADS_UNASKED = 4
const MOST_THREADS = 16

/**
 * What a worker hands to the main thread for each block.
 *
 * - `output`: it runs all the stages and the writer, and hands over bytes, which are written in order.
 * - `partials`: its last stage gathers, as `count` does. The main thread's own stage merges what it gathered.
 * - `rows`: it only scans, and tries the leading filters or a sieve. The main thread runs the stages on the rows that pass.
 */
export type Exchange = 'output' | 'partials' | 'rows'

export interface Threads {
  /** How many stages, from the first, the workers run. The main thread alone runs the others. */
  readonly stages: number
  readonly exchange: Exchange
  /** Functions cannot be sent to a thread, so each worker plans this pipeline, which names every default. */
  readonly pipeline: Pipeline
  /** Each stage's `shared`. */
  readonly prepared: readonly unknown[]
  /** For the exchange `rows`: why the workers can do no more, and whether the reason lies in a stage. */
  readonly obstacle?: { readonly reason: string; readonly isStage: boolean }
  /** The same for the stages after the last shared one, if that holds its records as text. */
  readonly afterwards?: Threads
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
    const reason =
      prepared.traits.impureBecause ??
      prepared.placedBecause ??
      (prepared.state === 'ordered' ? `${verb.name} takes records in order` : undefined)
    if (reason === undefined && prepared.state !== 'mergeable') continue
    const threads =
      reason === undefined
        ? sharing(index + 1, 'partials', request)
        : onlyScanning(`stage ${position + 1}: ${reason}`, true, request)
    return prepared.holdsText ? { ...threads, afterwards: afterHolding(index + 1, request) } : threads
  }
  if (!writer || writer.seenBecause)
    return onlyScanning(writer?.seenBecause ?? RESULTS_ARE_KEPT, false, request)
  if (!writer.settles)
    return onlyScanning(`the ${writer.definition.name} writer takes records in order`, false, request)
  return sharing(stages.length, 'output', request)
}

/** Replayed records come from all over the input, so their places would be wrong in partials. */
function afterHolding(count: number, request: ThreadsRequest): Threads {
  const { stages, writer } = request
  const areShared = stages
    .slice(count)
    .every(({ prepared }) => prepared.state === 'none' && !prepared.traits.impureBecause)
  return areShared && writer?.settles && !writer.seenBecause
    ? sharing(stages.length, 'output', request)
    : sharing(count, 'rows', request)
}

function onlyScanning(reason: string, isStage: boolean, request: ThreadsRequest): Threads {
  const path = request.stages[0]?.path ? 1 : 0
  const tests = path + sharedTests(request.stages.slice(path))
  return { ...sharing(tests, 'rows', request), obstacle: { reason, isStage } }
}

/** The leading filters that a worker can run too, or all stages up to one with a sieve. */
export function sharedTests(stages: readonly PlannedStage[]): number {
  const ordered = stages.findIndex(({ prepared }) => prepared.state !== 'none')
  if (ordered < 0) return leadingTests(stages)
  const before = stages.slice(0, ordered)
  return paysToSieve(before, stages[ordered]) ? ordered + 1 : leadingTests(before)
}

/** The main thread is quick enough by itself where it can take the key from the input's bytes. */
function paysToSieve(before: readonly PlannedStage[], { prepared: { sieve } }: PlannedStage): boolean {
  if (!sieve || !before.every(({ prepared }) => prepared.apply)) return false
  const [mover, ...others] = before.slice(leadingTests(before))
  return others.length > 0 || (mover && !isMover(mover)) || !(sieve.form || givesRecord(sieve))
}

function sharing(
  count: number,
  exchange: Exchange,
  { pipeline, registry, stages, writer }: ThreadsRequest,
): Threads {
  // A limit tells the stage before it how much to keep, so the workers must know of it.
  const isLimited =
    exchange === 'partials' && (stages[count]?.limit !== undefined || stages[count]?.verb.groupLimitIn)
  const planned = isLimited ? count + 1 : count
  const applier = chooseApplier(pipeline, registry)
  return {
    stages: count,
    exchange,
    prepared: stages.slice(0, planned).map(({ prepared }) => prepared.shared),
    pipeline: {
      inputs: [],
      from: pipeline.from ?? registry.defaults.from,
      stages: pipeline.stages.slice(0, stages[planned]?.position),
      with: applier.fromPlugin || planned === 0 ? undefined : applier.name,
      to: exchange === 'output' ? writer?.definition.name : undefined,
      // The main thread decides what follows from bad records, and gives all warnings.
      options: { ...pipeline.options, ignoreErrors: true, noWarnings: true },
    },
  }
}

/** Asked only once an input has proved large, since loading `node:os` would slow every start. */
export function threadCount({ threads }: Options): number {
  if (threads !== undefined) return Math.max(1, Math.min(threads, MOST_THREADS))
  return Math.min(process.getBuiltinModule('node:os').availableParallelism(), MOST_THREADS_UNASKED)
}
