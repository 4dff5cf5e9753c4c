/** Lets a partial answer grow during a long scan, if the last stage can tell what it has gathered so far. */
import { stringifyJson } from '../../engine/formats/json/stringify.ts'
import { bytesInput } from '../../engine/io/inputs.ts'
import type { Pipeline } from '../../engine/model/pipeline.ts'
import type { Registry } from '../../engine/model/registry.ts'
import type { RunningStage, VerbDefinition } from '../../engine/model/verb.ts'
import { resolveCalls } from '../../engine/plan/stages.ts'
import type { Answer } from '../model/protocol.ts'
import { Pass, whole, type PassSetup } from './pass.ts'

const EVERY_MS = 150
/** With many groups a look is dear, so the scan gets this many times as long between two. */
const SCAN_SHARE = 20

/** The same pass, which also gives `show` an answer now and then. */
export function peeking(setup: PassSetup, show: (answer: Answer, bytes: number) => void): PassSetup {
  let last: RunningStage | undefined
  let due = performance.now() + EVERY_MS
  const peek = async ({ bytes }: Pass): Promise<void> => {
    const start = performance.now()
    const results = last?.peek?.(setup.limit + 1) ?? []
    if (results.length > 0) show((await written(results, setup)).answer(), bytes)
    due = performance.now() + Math.max(EVERY_MS, SCAN_SHARE * (performance.now() - start))
  }
  return {
    ...setup,
    // Stages are started from the last to the first.
    registry: watchingLastVerb(setup.pipeline, setup.registry, (stage) => (last ??= stage)),
    betweenReads: (pass) => (performance.now() < due ? undefined : peek(pass)),
  }
}

function watchingLastVerb(
  pipeline: Pipeline,
  registry: Registry,
  see: (stage: RunningStage) => void,
): Registry {
  const verb = resolveCalls(pipeline, registry).at(-1)?.verb
  if (!verb?.needsAll) return registry
  const watched: VerbDefinition = {
    ...verb,
    async prepare(args, setup) {
      const prepared = await verb.prepare(args, setup)
      return {
        ...prepared,
        start(next, flow) {
          const stage = prepared.start(next, flow)
          see(stage)
          return stage
        },
      }
    },
  }
  return { ...registry, verbs: registry.verbs.map((each) => (each === verb ? watched : each)) }
}

/** Takes results through the pipeline's writer. */
function written(
  results: readonly unknown[],
  { pipeline, registry, writer, limit, signal }: PassSetup,
): Promise<Pass> {
  const text = results.map((result) => stringifyJson(result)).join('\n')
  const options = { ...pipeline.options, encoding: undefined, skipLines: undefined, nullInput: false }
  return new Pass({
    pipeline: { inputs: pipeline.inputs, stages: [], by: 'auto', with: 'id', to: pipeline.to, options },
    input: whole([{ ...bytesInput('-', text), format: 'json' }]),
    ...{ registry, writer, limit, signal },
  }).run()
}
