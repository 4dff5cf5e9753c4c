import { isFunctionFile, readFunctionFile } from '../../engine/language/function-file.ts'
import { reachesOutside } from '../../engine/language/outside.ts'
import { ExpressionError } from '../../engine/model/expression-error.ts'
import type { Stage } from '../../engine/model/pipeline.ts'
import { findExtension, type Registry } from '../../engine/model/registry.ts'
import type { Fix } from '../../engine/model/watch.ts'
import type { Fault, PlacedWarning } from '../../engine/run/run-types.ts'
import { messageOf, UsageError } from '../../engine/system/errors.ts'
import { respelled } from '../code/respelling.ts'
import type { PreviewRequest, Problem, StageWarning } from '../model/protocol.ts'

const DENIED = /Access to this API has been restricted|ERR_ACCESS_DENIED|Cannot load native addon/
const NEEDS_TRUST = 'It tried to write a file or start a program, so it runs only on Ctrl+G'

/** The first stage that may not run before Ctrl+G. */
export function heldStage({ pipeline, stageIds }: PreviewRequest, registry: Registry): Problem | undefined {
  for (const [index, { verb, args }] of pipeline.stages.entries()) {
    const parameters = verb === undefined ? undefined : findExtension(registry.verbs, verb)?.parameters
    const functions = args.map(String).filter((_, at) => (parameters?.[at] ?? 'function') === 'function')
    const name = functions.map((text) => reachesOutside(codeOf(text))).find(Boolean)
    if (name)
      return {
        kind: 'held',
        stageId: stageIds[index],
        message: `${name} can reach outside, so this runs only on Ctrl+G`,
      }
  }
  return undefined
}

function codeOf(text: string): string {
  try {
    return isFunctionFile(text) ? readFunctionFile(text).text : text
  } catch {
    // The run reports it.
    return ''
  }
}

/** A stage that the permission model stopped. */
export function deniedStage(faults: readonly Fault[], { stageIds }: PreviewRequest): Problem | undefined {
  const fault = faults.find(({ message }) => DENIED.test(message))
  return (
    fault && { kind: 'held', stageId: fault.stage && stageIds[fault.stage.number - 1], message: NEEDS_TRUST }
  )
}

export function problemOf(error: unknown, { stageIds }: PreviewRequest): Problem {
  const stageId = error instanceof UsageError && error.stage !== undefined ? stageIds[error.stage] : undefined
  const text =
    error instanceof ExpressionError ? `Column ${error.column}: ${error.summary}` : messageOf(error)
  if (DENIED.test(text)) return { kind: 'held', stageId, message: NEEDS_TRUST }
  const message = text
    .split('\n')
    .filter((line) => !line.startsWith(' '))
    .join('. ')
  return { kind: error instanceof UsageError ? 'mistake' : 'stopped', stageId, message }
}

export function stageWarnings(
  warnings: readonly PlacedWarning[],
  { pipeline, stageIds }: PreviewRequest,
): StageWarning[] {
  return warnings.map(({ kind, message, fix, stage }) => {
    if (!stage) return { kind, message, fix }
    const judged = pipeline.stages[stage.number - 1]
    return { kind, message, fix: fix && inStages(fix, judged), stageId: stageIds[stage.number - 1], judged }
  })
}

function inStages(fix: Fix, judged: Stage | undefined): Fix | undefined {
  if (!fix.before && !fix.field) return fix
  const mended = judged && fix.field ? respelled(judged, fix.field) : judged
  return mended && { stages: fix.before ? [fix.before, mended] : [mended] }
}
