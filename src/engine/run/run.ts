/** The top of the engine: inputs are read in order, through the stages, into the writer. */
import { DELIMITED_READERS } from '../formats/delimited/index.ts'
import type { ByteSource, Input } from '../input/source.ts'
import { LARGEST_BLOCK } from '../tuned/abi.ts'
import { whyNotTuned } from '../tuned/conditions.ts'
import { explain } from '../tuned/explain.ts'
import { TunedPath } from '../tuned/intake.ts'
import { chooseChunker, chooseReader } from './choices.ts'
import { Execution } from './execution.ts'
import { feed, type Fed, type Feeding } from './feed.ts'
import { plainIntake } from './intake.ts'
import type { Outcome, RunSetup, Sizes } from './run-types.ts'

export const SIZES: Sizes = {
  plainBlock: 64 * 1024,
  tunedBlock: LARGEST_BLOCK,
  tunedFrom: 64 * 1024,
  threadsFrom: 24 * 1024 * 1024,
}

export async function runPipeline(setup: RunSetup): Promise<Outcome> {
  const execution = await prepare(setup)
  const abort = (): void => execution.halt('aborted')
  if (setup.signal?.aborted) abort()
  setup.signal?.addEventListener('abort', abort)
  const writeHeld = (): void => execution.writeHeld()
  if (setup.writesAtExit) process.on('exit', writeHeld)
  try {
    const fed = execution.options.nullInput ? feedNull(execution) : await feedInputs(execution)
    await endStages(execution)
    await endOutput(execution)
    if (execution.failure) throw execution.failure
    return outcomeOf(execution, fed)
  } finally {
    setup.signal?.removeEventListener('abort', abort)
    process.off('exit', writeHeld)
    execution.chain.dispose()
    execution.output.flush()
  }
}

export async function explainPipeline(setup: RunSetup): Promise<string> {
  const execution = await prepare(setup)
  execution.chain.dispose()
  return explain(execution, SIZES)
}

function prepare(setup: RunSetup): Promise<Execution> {
  const { pipeline, registry, inputs } = setup
  chooseChunker(pipeline, registry)
  for (const input of inputs) chooseReader(pipeline, registry, input).check?.(pipeline.options)
  return Execution.prepare(setup)
}

function feedNull(execution: Execution): Fed[] {
  execution.place.index = execution.recordsRead++
  if (!execution.stopped) execution.chain.entrance(0)(null)
  return []
}

async function feedInputs(execution: Execution): Promise<Fed[]> {
  const sizes = execution.setup.sizes ?? SIZES
  const tuned =
    !execution.stopped && whyNotTuned(execution) === undefined ? new TunedPath(execution, sizes) : undefined
  execution.seeksHeader = wantsOnlyHeader(execution)
  const fed: Fed[] = []
  try {
    for (const input of execution.setup.inputs) {
      const intake: Feeding['intake'] = (reader, firstStage) =>
        tuned?.intake(input, reader, firstStage) ?? plainIntake(reader, sizes.plainBlock)
      let source: ByteSource | undefined = execution.stopped ? undefined : input.open()
      while (source) {
        const last = await feed(execution, { input, source, intake })
        fed.push(last)
        source = execution.stopped || last.failure ? undefined : input.reopen?.()
      }
    }
  } finally {
    tuned?.close()
  }
  return fed
}

/** `head 0` wants no record, but the header is still written. */
function wantsOnlyHeader({ stopped, ending, writer, keepsColumns, setup }: Execution): boolean {
  const { pipeline, registry, inputs } = setup
  const isDelimited = (input: Input): boolean =>
    DELIMITED_READERS.includes(chooseReader(pipeline, registry, input))
  return stopped && !ending && writer !== undefined && keepsColumns && inputs.some(isDelimited)
}

/** Lets each stage that is still wanted yield what it held back, from the first to the last. */
async function endStages(execution: Execution): Promise<void> {
  const { chain } = execution
  for (const [index, stage] of chain.stages.entries()) {
    await execution.settle()
    if (chain.isWanted(index)) stage.flush?.()
    if (chain.isWanted(index)) await stage.end?.()
  }
  await execution.settle()
}

async function endOutput(execution: Execution): Promise<void> {
  const { ending, writer } = execution
  if (ending !== 'aborted' && ending !== 'readerLeft') {
    writer?.flush?.()
    await writer?.end?.()
  }
  execution.output.flush()
  await execution.drainOutput()
}

function outcomeOf(execution: Execution, fed: readonly Fed[]): Outcome {
  const { ending, exitStatus, recordsRead, results, faults, lastResult } = execution
  return {
    ending: ending ?? 'complete',
    exitStatus,
    recordsRead,
    results,
    faults,
    lastWasFalse: lastResult === false || lastResult === null,
    readFailures: fed.flatMap(({ failure }) => failure ?? []),
    inputs: fed.map(({ summary }) => summary),
  }
}
