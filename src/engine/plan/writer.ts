import type { WriterConditions, WriterDefinition, WriterTraits } from '../model/format.ts'
import type { Pipeline } from '../model/pipeline.ts'
import type { Registry } from '../model/registry.ts'
import { chooseWriter } from './choices.ts'

/** What is known of the place where the output goes. */
export interface Outlook {
  /** The file being written, whose extension announces the format. */
  readonly name?: string
  readonly color?: boolean
  readonly terminal?: boolean
}

export interface PlannedWriter extends WriterTraits {
  readonly definition: WriterDefinition
  readonly conditions: WriterConditions
  /** Set if every result must be a value on the main thread, since more than the writer wants to see it. */
  readonly seenBecause: string | undefined
}

export const RESULTS_ARE_KEPT = 'each result is also kept or handed on'

interface WriterRequest {
  readonly pipeline: Pipeline
  readonly registry: Registry
  readonly destination: Outlook | undefined
  readonly showsResults: boolean
}

export function planWriter({
  pipeline,
  registry,
  destination,
  showsResults,
}: WriterRequest): PlannedWriter | undefined {
  if (!destination) return undefined
  const { options } = pipeline
  const definition = chooseWriter(pipeline, registry, destination.name)
  const conditions = { options, color: destination.color ?? false, terminal: destination.terminal ?? false }
  const traits = definition.traits?.(conditions) ?? { holds: 0, settles: false }
  const seenBecause = options.exitStatus
    ? '--exit-status looks at each result'
    : showsResults
      ? RESULTS_ARE_KEPT
      : undefined
  return { ...traits, definition, conditions, seenBecause, style: seenBecause ? undefined : traits.style }
}
