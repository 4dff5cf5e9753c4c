/** When a run may take the tuned path, write results itself, and use threads. Each answer is the reason why not. */
import { limitsOf } from '../pipeline/limits.ts'
import { chooseWriter } from '../run/choices.ts'
import type { Execution } from '../run/execution.ts'
import { LARGEST_BLOCK } from './abi.ts'
import { sharingOf, type Sharing } from './strategy.ts'

/** Each thread costs about 20 MB, and beyond this many the main thread's reading and writing is the limit. */
const MOST_THREADS_UNASKED = 4
const MOST_THREADS = 16

export function whyNotTuned({ options, setup, usesPaths }: Execution): string | undefined {
  if (options.noOptimize) return '--no-optimize is given'
  if (setup.listener.enter) return 'every record is watched as it enters each stage'
  if (usesPaths) return 'only the plain reader tracks $key and $path'
  if (limitsOf(options).maxRecord < LARGEST_BLOCK)
    return 'only the plain reader checks so small a --max-record'
  return undefined
}

/** Results must pass through JavaScript one by one if anything but the writer wants to see them. */
export function whyResultsAreSeen({ options, setup }: Execution): string | undefined {
  if (options.exitStatus) return '--exit-status looks at each result'
  return setup.listener.result || !setup.destination ? 'each result is also kept or handed on' : undefined
}

export function threadCount({ options }: Execution): number {
  if (options.threads !== undefined) return Math.max(1, Math.min(Number(options.threads), MOST_THREADS))
  return Math.min(process.getBuiltinModule('node:os').availableParallelism(), MOST_THREADS_UNASKED)
}

/** How threads share this run's stages, or why they cannot. */
export function sharingFor(execution: Execution): Sharing | string {
  const sharing = sharingOf(execution.stages)
  if (typeof sharing === 'string' || sharing.merges) return sharing
  const { pipeline, registry, destination } = execution.setup
  const seen = whyResultsAreSeen(execution)
  if (seen) return seen
  const { name } = chooseWriter(pipeline, registry, destination?.name)
  return execution.writer?.settled ? sharing : `the ${name} writer takes records in order`
}
