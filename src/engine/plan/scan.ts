/** How one input is read: by which reader, for which fields, and whether the tuned path may take over. */
import type { ChunkerDefinition, ReaderDefinition } from '../model/format.ts'
import type { Scannable } from '../model/handover.ts'
import { limitsOf } from '../model/limits.ts'
import type { Path } from '../model/path.ts'
import type { Pipeline } from '../model/pipeline.ts'
import type { Registry } from '../model/registry.ts'
import type { Input } from '../model/source.ts'
import type { FieldPath, Unnesting } from '../model/traits.ts'
import { chooseChunker, chooseReader } from './choices.ts'
import { SIZES } from './sizes.ts'
import type { PlannedStage } from './stages.ts'
import { pruning, strategiesAfter, strategiesFor, type Situation, type Strategy } from './strategy.ts'
import type { PlannedWriter } from './writer.ts'

export interface Scan {
  readonly input: Input
  readonly reader: ReaderDefinition
  readonly chunker: ChunkerDefinition
  /** The first stage's path, where the reader matches it while it reads. */
  readonly path: Path | undefined
  /** The stage that the reader's records enter: 1 if it matches the path, and otherwise 0. */
  readonly firstStage: number
  /** The only values that the stages look at. Absent if they need whole records. */
  readonly fields: readonly FieldPath[] | undefined
  /** The most records that the stages take. */
  readonly limit: number | undefined
  /** What the tuned path is to try, best first, or why the input stays on the plain path. */
  readonly tuned: Tuning | { readonly notBecause: string }
}

export interface Tuning {
  readonly strategies: readonly Strategy[]
  /** Set if the scanner can do the first stage's work on JSON Lines. These strategies are for the later stages. */
  readonly unnested?: { readonly how: Unnesting; readonly strategies: readonly Strategy[] }
}

interface ScanRequest {
  readonly pipeline: Pipeline
  readonly registry: Registry
  readonly stages: readonly PlannedStage[]
  readonly writer: PlannedWriter | undefined
  readonly usesPaths: boolean
  readonly showsStages: boolean
}

export function planScan(input: Input, request: ScanRequest): Scan {
  const { pipeline, registry, writer, showsStages } = request
  const reader = chooseReader(pipeline, registry, input)
  const chunker = chooseChunker(pipeline, registry, input)
  const path = reader.streamsPaths && chunker.defersToReader ? request.stages[0]?.path : undefined
  const firstStage = path ? 1 : 0
  const stages = request.stages.slice(firstStage)
  const needed = pruning(stages)
  const scannable = scannableIn(reader, chunker, request)
  const lossy = Boolean(pipeline.options.lossy)
  return {
    input,
    reader,
    chunker,
    path,
    firstStage,
    fields: needed.kind === 'prune' && !showsStages ? needed.reads : undefined,
    limit: stages[0]?.limit,
    tuned:
      'notBecause' in scannable
        ? scannable
        : tuningFor({
            stages,
            firstStage,
            input: scannable.as === 'lines' && scannable.parser ? 'parsed' : scannable.as,
            output: writer?.style,
            lossy,
          }),
  }
}

function tuningFor(situation: Situation): Tuning {
  const { stages, firstStage, input } = situation
  const strategies = strategiesFor(situation)
  const how = input === 'json' && firstStage === 0 ? stages[0]?.prepared.unnests?.how : undefined
  const later = how ? strategiesAfter(how, { ...situation, stages: stages.slice(1), firstStage: 1 }) : []
  return how && later.length > 0 ? { strategies, unnested: { how, strategies: later } } : { strategies }
}

function scannableIn(
  reader: ReaderDefinition,
  chunker: ChunkerDefinition,
  { pipeline: { options }, showsStages, usesPaths }: ScanRequest,
): Scannable {
  if (options.noOptimize) return { notBecause: '--no-optimize is given' }
  if (showsStages) return { notBecause: 'every record is shown as it enters each stage' }
  if (usesPaths) return { notBecause: 'only the plain reader tracks $key and $path' }
  if (limitsOf(options).maxRecord < SIZES.tunedBlock)
    return { notBecause: 'only the plain reader checks so small a --max-record' }
  if (!chunker.defersToReader)
    return { notBecause: `the ${chunker.name} chunker is used; --by auto is faster` }
  if (reader.binary) return { notBecause: 'it has a decoder of its own, on one thread' }
  if (reader.fromPlugin) return { notBecause: 'it is a plugin' }
  return reader.scannable?.(options) ?? { notBecause: 'the scanner does not read this format' }
}
