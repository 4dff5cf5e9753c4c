/** The top of the engine: inputs are read in order, through the stages, into the writer. */
import type { Reader } from '../model/format.ts'
import type { ByteSource } from '../model/source.ts'
import { explain } from '../plan/explain.ts'
import { keepsColumns } from '../plan/plan.ts'
import type { Scan } from '../plan/scan.ts'
import { SIZES, type Sizes } from '../plan/sizes.ts'
import { Execution } from './execution.ts'
import { feed, type Fed } from './feed.ts'
import { plainIntake, type Intake } from './intake.ts'
import type { Outcome, RunSetup } from './run-types.ts'
import { readQuickly } from './side-run.ts'
import type { StartTunedPath, TunedPath } from './tuned-path.ts'

const MANY_RECORDS = 10_000

export async function runPipeline(setup: RunSetup, startTunedPath?: StartTunedPath): Promise<Outcome> {
  const runAside = (side: RunSetup): Promise<Outcome> => runPipeline(side, startTunedPath)
  const execution = await Execution.prepare({
    ...setup,
    readQuickly: startTunedPath && ((file, taker) => readQuickly(file, taker, setup, runAside)),
  })
  const abort = (): void => execution.halt('aborted')
  if (setup.signal?.aborted) abort()
  setup.signal?.addEventListener('abort', abort)
  const writeHeld = (): void => execution.writeHeld()
  if (setup.writesAtExit) process.on('exit', writeHeld)
  const { sizes = SIZES } = setup
  const tunedPath = execution.stopped ? undefined : startTunedPath?.(execution, sizes)
  execution.onDrain = () => tunedPath?.speedUpWriter()
  try {
    const { nullInput } = setup.pipeline.options
    const fed = nullInput ? feedNull(execution) : await feedInputs(execution, sizes, tunedPath)
    tunedPath?.endInput()
    await (mayWriteBehind(execution)
      ? execution.output.writingBehind(() => endStages(execution))
      : endStages(execution))
    await endOutput(execution)
    return {
      ...execution.outcome(),
      readFailures: fed.flatMap(({ failure }) => failure ?? []),
      inputs: fed.map(({ summary }) => summary),
    }
  } finally {
    tunedPath?.close()
    setup.signal?.removeEventListener('abort', abort)
    process.off('exit', writeHeld)
    execution.chain.dispose()
    execution.output.buffer.flush()
  }
}

export async function explainPipeline(setup: RunSetup): Promise<string> {
  const { plan, chain } = await Execution.prepare(setup)
  chain.dispose()
  return explain(plan)
}

function feedNull({ place, counts, chain }: Execution): Fed[] {
  place.index = counts.recordsRead++
  if (!chain.stopped) chain.entrance(0)(null)
  return []
}

async function feedInputs(
  execution: Execution,
  sizes: Sizes,
  tunedPath: TunedPath | undefined,
): Promise<Fed[]> {
  execution.headers.sought = wantsOnlyHeader(execution)
  const fed: Fed[] = []
  for (const scan of execution.plan.scans) {
    const intake = (reader: Reader, actual: Scan = scan): Intake =>
      tunedPath && 'strategies' in actual.tuned
        ? tunedPath.intake(actual, reader)
        : plainIntake(reader, sizes.plainBlock)
    const withoutIntake = (): void => tunedPath?.speedUpWriter()
    let source: ByteSource | undefined = execution.stopped ? undefined : scan.input.open()
    while (source) {
      const feeding = { scan, source, intake, withoutIntake }
      const last = await feed(execution, feeding)
      fed.push(last)
      source = execution.stopped || last.failure ? undefined : scan.input.reopen?.()
    }
  }
  return fed
}

/** `head 0` wants no record, but the header is still written. */
function wantsOnlyHeader({ stopped, ending, plan }: Execution): boolean {
  const hasHeader = plan.scans.some(({ reader }) => reader.hasHeader)
  return stopped && !ending && plan.writer !== undefined && keepsColumns(plan) && hasHeader
}

/** Stages that end leave the other cores little to do. But one with effects may print, or end the process. */
function mayWriteBehind({ plan: { stages, writer, options }, counts }: Execution): boolean {
  if (counts.recordsRead < MANY_RECORDS || !writer?.style || options.noOptimize || options.threads === 1)
    return false
  return stages.every(({ prepared }) => !prepared.traits.impureBecause && !prepared.endsWithEffects)
}

/** Lets each stage that is still wanted yield what it held back, from the first to the last. */
async function endStages({ chain, pacer }: Execution): Promise<void> {
  const settle = (): Promise<void> => pacer.waitWhile(() => chain.busy)
  for (const [index, stage] of chain.stages.entries()) {
    await settle()
    if (chain.isWanted(index)) stage.flush?.()
    if (chain.isWanted(index)) await stage.end?.()
  }
  await settle()
}

async function endOutput({ ending, output, pacer, warnings, plan, headers }: Execution): Promise<void> {
  if (ending !== 'aborted' && ending !== 'readerLeft') {
    output.writer?.flush?.()
    await output.writer?.end?.()
  }
  output.buffer.flush()
  await pacer.drainOutput()
  if (ending !== 'readerLeft') warnings.judgeFields(plan, headers)
}
