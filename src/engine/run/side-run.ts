/**
 * Reads a large FILE of a join as a run of its own, and so on the tuned path. That run reports nothing: at the first
 * thing to report it gives up, and the caller reads the file again in the plain way.
 */
import fs from 'node:fs'
import { sideInput } from '../io/inputs.ts'
import type { RecordTaker, VerbDefinition } from '../model/verb.ts'
import { announcedReader } from '../plan/choices.ts'
import { sharedOptions } from '../plan/read-records.ts'
import { SIZES } from '../plan/sizes.ts'
import type { Outcome, RunSetup } from './run-types.ts'

/** A second run pays only for so many times the input that pays for the kernel. */
const WORTH_A_RUN = 16

export async function readQuickly(
  file: string,
  taker: RecordTaker,
  { pipeline, registry, sizes = SIZES }: RunSetup,
  run: (setup: RunSetup) => Promise<Outcome>,
): Promise<boolean> {
  const reader = announcedReader(file, registry)
  if (pipeline.options.noOptimize || !reader || reader.fromPlugin || reader.binary) return false
  const controller = new AbortController()
  const giveUp = (): void => controller.abort()
  const verb = verbFor(taker, giveUp)
  try {
    const stats = fs.statSync(file)
    // Only a regular file can be read twice.
    if (!stats.isFile() || stats.size < WORTH_A_RUN * sizes.tunedFrom) return false
    const options = { ...sharedOptions(pipeline, registry), threads: 1 }
    const { ending, readFailures } = await run({
      pipeline: { inputs: [file], stages: [{ verb: verb.name, args: [] }], by: 'auto', options },
      registry: { ...registry, verbs: [verb, ...registry.verbs] },
      inputs: [{ ...sideInput(file), size: stats.size }],
      listener: { fault: giveUp, note: giveUp, printError: giveUp },
      signal: controller.signal,
      sizes,
    })
    return ending === 'complete' && readFailures.length === 0
  } catch {
    return false
  }
}

function verbFor({ traits, takesRawText, take }: RecordTaker, giveUp: () => void): VerbDefinition {
  return {
    name: 'FILE',
    description: 'Hands each record to the stage that reads this file',
    parameters: [],
    memory: 'FILE',
    needsAll: true,
    prepare: () => ({
      traits,
      takesRawText,
      // It copies what it keeps, as a stage that merges does.
      state: 'mergeable',
      start: () => ({ push: (record) => void (take(record) || giveUp()) }),
    }),
  }
}
