/** Resolves a pipeline's stages into prepared ones. Everything that can be wrong with them is found here. */
import { UsageError } from '../errors.ts'
import type { Scope } from '../language/language.ts'
import { parsePath } from '../paths/parse.ts'
import type { Path } from '../paths/path.ts'
import type { Pipeline, StageArgument } from '../pipeline/pipeline.ts'
import type { Registry } from '../pipeline/registry.ts'
import { preparePath } from '../verbs/path.ts'
import type { PreparedStage, VerbDefinition, VerbSetup } from '../verbs/verb.ts'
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
  readonly path?: Path
  /** The N of a `head N` that directly follows a `map`, which therefore needs no more calls than that. */
  readonly resultsWanted?: number
}

export function resolveCalls(pipeline: Pipeline, registry: Registry): Call[] {
  const applier = chooseApplier(pipeline, registry)
  if (pipeline.stages.length === 0) {
    return isBuiltIn(applier, 'map') || isBuiltIn(applier, 'id')
      ? []
      : [{ position: 0, verb: applier, args: [] }]
  }
  // Under these two, a run of functions does just what its functions do one by one.
  const joinsRuns = !isBuiltIn(applier, 'map') && !isBuiltIn(applier, 'filter')
  const calls: { position: number; verb: VerbDefinition; args: StageArgument[] }[] = []
  pipeline.stages.forEach(({ verb, args }, position) => {
    const continuesRun =
      verb === undefined && position > 0 && pipeline.stages[position - 1].verb === undefined
    if (joinsRuns && continuesRun) calls[calls.length - 1].args.push(...args)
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
  context: Registry['context'],
  setup: Omit<VerbSetup, 'followingLimit'> & { readonly scope: Scope },
): Promise<PlannedStage[]> {
  const stages: PlannedStage[] = []
  for (const [index, call] of calls.entries()) {
    try {
      checkArgumentCount(call)
      const path = pathOf(call, context)
      const followingLimit = limitOf(calls[index + 1])
      const prepared = path
        ? preparePath(path)
        : await call.verb.prepare(call.args, { ...setup, followingLimit })
      const resultsWanted = isBuiltIn(call.verb, 'map') ? followingLimit : undefined
      stages.push({ ...call, prepared, path, resultsWanted })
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

function pathOf({ verb, args: [text] }: Call, context: Registry['context']): Path | undefined {
  if (!isBuiltIn(verb, 'map') || typeof text !== 'string') return undefined
  return Object.hasOwn(context, '$') && text.trimStart().startsWith('$') ? undefined : parsePath(text)
}

function limitOf(call: Call | undefined): number | undefined {
  const text = call && isBuiltIn(call.verb, 'head') ? call.args[0] : undefined
  return typeof text === 'string' && /^\d+$/.test(text) ? Number(text) : undefined
}

function isBuiltIn(verb: VerbDefinition, name: string): boolean {
  return verb.name === name && !verb.fromPlugin
}
