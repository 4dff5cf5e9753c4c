/**
 * Makes the plan of a run, before any input is read:
 *
 *   scan → parallel stages → exchange → serial stages → writer
 *
 * It follows from what readers, stages and writers declare, and never from their names. The run, the threads,
 * the explorer's preview and `--explain` all read this one value.
 */
import { printingAsWritten } from '../language/as-written.ts'
import { createScope } from '../language/scope.ts'
import type { Options, Pipeline } from '../model/pipeline.ts'
import type { Registry } from '../model/registry.ts'
import type { ScopeSetup } from '../model/scope.ts'
import type { Input } from '../model/source.ts'
import type { VerbSetup } from '../model/verb.ts'
import type { Watch } from '../model/watch.ts'
import { chooseChunker, chooseReader } from './choices.ts'
import { readBatches } from './read-records.ts'
import { planScan, type Scan } from './scan.ts'
import { functionsOf, prepareStages, resolveCalls, type Call, type PlannedStage } from './stages.ts'
import { planThreads, type Threads } from './threads.ts'
import { planWriter, type Outlook, type PlannedWriter } from './writer.ts'

export interface Plan {
  readonly request: Pick<PlanRequest, 'pipeline' | 'registry'>
  readonly options: Options
  /** One for each input, in order. */
  readonly scans: readonly Scan[]
  /** For an input that is found, or whose format is told, only when it is opened. */
  scanFor(input: Input): Scan
  readonly stages: readonly PlannedStage[]
  readonly threads: Threads
  /** Absent if the caller takes the results as values. */
  readonly writer: PlannedWriter | undefined
  /** Whether each record's original text is needed. */
  readonly keepsText: boolean
  /** Whether a function may use `$key` or `$path`. */
  readonly usesPaths: boolean
}

export interface PlanRequest {
  readonly pipeline: Pipeline
  readonly registry: Registry
  readonly inputs: readonly Input[]
  readonly destination: Outlook | undefined
  /** Whether the caller is shown each result, or each record as it enters each stage. */
  readonly showsResults: boolean
  readonly showsStages: boolean
  /** For a worker: each stage's `shared`, as the main thread prepared it. */
  readonly prepared?: readonly unknown[]
  readonly readQuickly?: VerbSetup['readQuickly']
}

/** What the stages' functions can reach of the run that they will be part of. */
export interface Surroundings extends Pick<ScopeSetup, 'place' | 'print' | 'printError'> {
  note(message: string, file: string): void
  watchFor(call: Call): Watch
}

/** Throws a `UsageError` for a pipeline that cannot run. */
export async function makePlan(request: PlanRequest, surroundings: Surroundings): Promise<Plan> {
  const { pipeline, registry, inputs } = request
  const { options } = pipeline
  // Preparing a stage may run the user's code, so mistakes in the options come first.
  chooseChunker(pipeline, registry)
  for (const input of inputs) chooseReader(pipeline, registry, input).check?.(options)

  // Helpers such as `ago` must agree on the time, on whichever thread they run.
  const timed = { ...request, pipeline: { ...pipeline, options: { startedAt: Date.now(), ...options } } }
  const { stages: planned, usesPaths } = await planStages(timed, surroundings)
  const writer = planWriter(request)
  const printsRaw =
    (options.raw || options.nul) && writer?.definition.options?.some(({ name }) => name === 'raw')
  const stages = printsRaw ? withLastAsWritten(planned) : planned
  const scanFor = (input: Input): Scan => planScan(input, { ...request, stages, writer, usesPaths })
  return {
    request,
    options,
    scans: inputs.map(scanFor),
    scanFor,
    stages,
    threads: planThreads({ ...timed, stages, writer }),
    writer,
    keepsText: options.rejects !== undefined || Boolean(options.keepLayout) || (options.verbose ?? 0) >= 2,
    usesPaths,
  }
}

async function planStages(
  { pipeline, registry, inputs, prepared, readQuickly }: PlanRequest,
  { note, watchFor, ...reachable }: Surroundings,
): Promise<Pick<Plan, 'stages' | 'usesPaths'>> {
  const calls = resolveCalls(pipeline, registry)
  const shared = {
    options: pipeline.options,
    context: registry.context,
    readBatches: (file: string) => readBatches(file, pipeline, registry, note),
  }
  const scope = createScope({
    ...shared,
    ...reachable,
    readRecords: (file) => [...shared.readBatches(file)].flat(),
    readsCells: (inputs.length > 0 ? inputs : [undefined]).every((input) =>
      chooseReader(pipeline, registry, input).options?.some(({ name }) => name === 'numbers'),
    ),
    modulePath: registry.modulePath,
    functions: functionsOf(calls),
    verbs: registry.verbs.map((verb) => verb.name),
  })
  const inputSize = inputs.reduce((sum, { size }) => sum + (size ?? Infinity), 0) || Infinity
  const stages = await prepareStages(calls, { ...shared, scope, readQuickly, inputSize }, watchFor, prepared)
  return { stages, usesPaths: scope.usesPaths() }
}

/** The last stage is the last that looks at its records, as `head` does not. */
function withLastAsWritten(stages: readonly PlannedStage[]): readonly PlannedStage[] {
  const last = stages.findLastIndex(
    ({ prepared: { traits } }) => traits.yields !== 'record' || traits.reads.length > 0,
  )
  return stages.map((stage, index) =>
    index === last
      ? { ...stage, prepared: printingAsWritten(stage.prepared, stage.path !== undefined) }
      : stage,
  )
}

/** Whether the stages only drop or reorder rows, so that the input's header suits the output. */
export function keepsColumns({ stages }: Plan): boolean {
  return stages.every(({ prepared }) => prepared.traits.yields === 'record')
}
