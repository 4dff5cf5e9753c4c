/** A worker takes about as long to boot as the main thread does to plan a run, so the two are best done at once. */
import { chooseReader, chooseVerb } from '../../plan/choices.ts'
import { SIZES } from '../../plan/sizes.ts'
import { threadCount } from '../../plan/threads.ts'
import type { RunSetup } from '../../run/run-types.ts'
import { allowFlags } from './optimiser.ts'
import { Thread } from './thread.ts'
import { isSurelyLarge, mayStopSoon } from './worth.ts'

/** For a process that ends with this run. Starts the workers that it will most likely want. */
export function dedicateProcess({
  pipeline,
  registry,
  inputs,
}: Pick<RunSetup, 'pipeline' | 'registry' | 'inputs'>): void {
  allowFlags()
  const { options, stages } = pipeline
  if (options.noOptimize || !isSurelyLarge(inputs, SIZES.threadsFrom)) return
  try {
    const isScanned = chooseReader(pipeline, registry, inputs[0]).scannable !== undefined
    const verbs = stages.flatMap(({ verb }) => (verb === undefined ? [] : chooseVerb(verb, registry)))
    if (!isScanned || mayStopSoon(verbs)) return
    for (let thread = 1; thread < threadCount(options); thread++) Thread.startAhead()
  } catch {
    // The run itself reports a wrong name, and does without threads.
  }
}
