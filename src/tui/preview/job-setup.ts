/** What a job is given, and what follows from that for each of its passes. */
import { reloadRegistry } from '../../engine/extensions/user-module.ts'
import { bytesInput } from '../../engine/io/inputs.ts'
import type { Pipeline } from '../../engine/model/pipeline.ts'
import { findExtension, type Registry } from '../../engine/model/registry.ts'
import { resolveCalls } from '../../engine/plan/stages.ts'
import type { PreviewRequest, PreviewUpdate, Source } from '../model/protocol.ts'
import type { Memory } from './memory.ts'
import { whole, type Pass, type PassSetup } from './pass.ts'
import type { Part, Supply } from './supply.ts'

/** From this size on, the tuned path is worth a pass of its own, and one document is not read whole. */
export const LARGE = 2 ** 25

export interface JobSetup {
  readonly request: PreviewRequest
  readonly registry: Registry
  readonly supply: Supply
  readonly source: Source
  readonly signal: AbortSignal
  readonly memory: Memory
  publish(update: PreviewUpdate): void
  pulse(): void
}

/** What differs between the passes of one job. */
export type PassOrder = Omit<PassSetup, 'registry' | 'limit' | 'signal' | 'pulse'>

/** Runs a pass to its end, with its progress on the screen. */
export type StartPass = (order: PassOrder) => Promise<Pass>

/** With only its first `length` stages. */
export function upTo(pipeline: Pipeline, length: number): Pipeline {
  return { ...pipeline, stages: pipeline.stages.slice(0, length), with: length > 0 ? pipeline.with : 'id' }
}

export function needsAll({ stages }: Pipeline, registry: Registry): boolean {
  return stages.some(({ verb }) => verb !== undefined && findExtension(registry.verbs, verb)?.needsAll)
}

let firstGlobals: ReadonlySet<string> | undefined

/** Beside a user module, the variables that stages assign are global. */
function forgetVariables({ context }: Registry): void {
  const names = Object.getOwnPropertyNames(globalThis)
  firstGlobals ??= new Set([...names, ...Object.keys(context)])
  for (const name of names) if (!firstGlobals.has(name)) Reflect.deleteProperty(globalThis, name)
}

/** Stages and the user module may keep state, and each pass must start without it, as the command would. */
export async function freshRegistry({ registry, request }: JobSetup): Promise<Registry> {
  forgetVariables(registry)
  const code = JSON.stringify(request.pipeline.stages)
  const extensions = [registry.chunkers, registry.readers, registry.verbs, registry.writers].flat()
  const usesModule =
    extensions.some((each) => each.fromPlugin) ||
    Object.keys(registry.context).some((name) => code.includes(name))
  return usesModule && !request.trusted ? reloadRegistry(request.pipeline) : registry
}

/** The beginning of a huge document, unless the first stage is a path, which reads it piece by piece. */
export function outlineFor({ source, supply, registry }: JobSetup, pipeline: Pipeline): Part | undefined {
  if (!source.isOutline) return undefined
  if (startsWithPath(pipeline, registry)) return undefined
  return whole([{ ...bytesInput(supply.inputs[0].name, source.samples[0].json), format: 'json' }])
}

/** Whether the pipeline would have to hold a document that is too large for that. */
export function isOutOfReach(setup: JobSetup, pipeline: Pipeline): boolean {
  return (setup.supply.size > LARGE || setup.supply.isLive) && outlineFor(setup, pipeline) !== undefined
}

function startsWithPath(pipeline: Pipeline, registry: Registry): boolean {
  try {
    const [first] = resolveCalls(pipeline, registry)
    return first?.verb.pathIn?.(first.args, registry.context) !== undefined
  } catch {
    // The run reports it.
    return false
  }
}
