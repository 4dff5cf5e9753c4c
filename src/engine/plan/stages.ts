/** Resolves a pipeline's stages into prepared ones. Everything that can be wrong with them is found here. */
import type { Path } from '../model/path.ts'
import type { Pipeline, StageArgument } from '../model/pipeline.ts'
import type { Registry } from '../model/registry.ts'
import type { PreparedStage, VerbDefinition, VerbSetup } from '../model/verb.ts'
import type { Watch } from '../model/watch.ts'
import { watchedPath } from '../paths/outline.ts'
import { UsageError } from '../system/errors.ts'
import { chooseApplier, chooseVerb } from './choices.ts'

/** A verb with its arguments. */
export interface Call {
  /** Its index in `Pipeline.stages`; of the first, for a run of functions. */
  readonly position: number
  readonly verb: VerbDefinition
  readonly args: readonly StageArgument[]
}

export interface PlannedStage extends Call {
  readonly prepared: PreparedStage
  /** Set if the stage is a path, which a reader may match in its place. */
  readonly path: Path | undefined
  /** The most records that it takes. */
  readonly limit: number | undefined
}

export function resolveCalls(pipeline: Pipeline, registry: Registry): Call[] {
  const applier = chooseApplier(pipeline, registry)
  if (pipeline.stages.length === 0)
    return applier.idleWithoutFunctions ? [] : [{ position: 0, verb: applier, args: [] }]
  const calls: { position: number; verb: VerbDefinition; args: StageArgument[] }[] = []
  pipeline.stages.forEach(({ verb, args }, position) => {
    const continuesRun =
      verb === undefined && position > 0 && pipeline.stages[position - 1].verb === undefined
    if (continuesRun && !applier.splitsRuns) calls[calls.length - 1].args.push(...args)
    else
      calls.push({
        position,
        verb: verb === undefined ? applier : chooseVerb(verb, registry),
        args: [...args],
      })
  })
  return calls
}

/** The arguments that are expressions. */
export function functionsOf(calls: readonly Call[]): StageArgument[] {
  return calls.flatMap(({ verb, args }) =>
    args.filter((_, index) => verb.applier || verb.parameters[index] === 'function'),
  )
}

export async function prepareStages(
  calls: readonly Call[],
  setup: Omit<VerbSetup, 'followingLimit' | 'watch'>,
  watchFor: (call: Call) => Watch,
  shared: readonly unknown[] = [],
): Promise<PlannedStage[]> {
  const stages: PlannedStage[] = []
  for (const [index, call] of calls.entries()) {
    try {
      checkArgumentCount(call)
      const { verb, args } = call
      const next = calls.at(index + 1)
      const watch = watchFor(call)
      const given = verb.pathIn?.(args, setup.context)
      const path = given && watchedPath(given, watch, (outline) => watch.enter(outline))
      const prepared = await verb.prepare(args, {
        ...setup,
        scope: setup.scope.watchedBy(watch),
        watch,
        shared: shared[index],
        followingLimit: limitOf(next),
        followingGroupLimit: next?.verb.groupLimitIn?.(next.args),
      })
      stages.push({ ...call, prepared, path, limit: limitOf(call) })
    } catch (error) {
      if (error instanceof UsageError) error.stage ??= call.position
      throw error
    }
  }
  return stages
}

/** How messages name a stage. */
export function textOf({ verb, args }: Call): string {
  const words = args.map((arg) => (typeof arg === 'string' ? arg : arg.name || String(arg)))
  const text = (verb.applier && words.length > 0 ? words : [verb.name, ...words])
    .join(' ')
    .replace(/\s+/g, ' ')
  return text.length > 100 ? `${text.slice(0, 99)}…` : text
}

function checkArgumentCount({ verb, args }: Call): void {
  if (verb.applier || args.length === verb.parameters.length) return
  const wanted = verb.parameters.length === 0 ? 'no argument' : verb.parameters.join(' and ')
  throw new UsageError(`${verb.name} takes ${wanted}, but was given ${args.length}`)
}

function limitOf(call: Call | undefined): number | undefined {
  return call?.verb.limitIn?.(call.args)
}
