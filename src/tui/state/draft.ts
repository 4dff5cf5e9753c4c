/** Between the draft, in which a stage is one line that may be empty or switched off, and a `Pipeline`. */
import type { Pipeline, Stage } from '../../engine/model/pipeline.ts'
import { findExtension, type Registry } from '../../engine/model/registry.ts'
import type { VerbDefinition } from '../../engine/model/verb.ts'
import { READER, type PreviewRequest } from '../model/protocol.ts'
import type { Draft, DraftStage, State } from './state.ts'

const DEFAULT_LIMIT = 100
const FIRST_WORD = /^\s*("(?:[^"\\]|\\.)*"|'[^']*'|\S+)\s*(.*)$/s

export function draftOf({ stages, ...settings }: Pipeline): Draft {
  const drafts = stages.map(({ verb, args }, index) => ({ id: index + 1, verb, text: textOfArguments(args) }))
  if (drafts.length === 0) drafts.push({ id: 1, verb: undefined, text: '' })
  return { settings, stages: drafts, selected: drafts.length - 1, cursor: drafts.at(-1)!.text.length }
}

/** Only the last argument may hold spaces, so any other that does is quoted. */
export function textOfArguments(args: Stage['args']): string {
  const quoted = (text: string): string => (/^[^\s"']+$/.test(text) ? text : JSON.stringify(text))
  return args.map((arg, index) => (index < args.length - 1 ? quoted(String(arg)) : String(arg))).join(' ')
}

function argumentsOf(text: string, count: number): string[] {
  if (text.trim() === '') return []
  if (count < 2) return [text.trim()]
  const [, word, rest] = FIRST_WORD.exec(text)!
  return [unquoted(word), ...argumentsOf(rest, count - 1)]
}

function unquoted(word: string): string {
  try {
    return /^'.*'$/s.test(word)
      ? word.slice(1, -1)
      : word.startsWith('"')
        ? (JSON.parse(word) as string)
        : word
  } catch {
    return word
  }
}

export function verbOf({ verb }: DraftStage, registry: Registry): VerbDefinition | undefined {
  return verb === undefined ? undefined : findExtension(registry.verbs, verb)
}

/** `undefined` for a stage that does not run. */
export function stageOf(stage: DraftStage, registry: Registry): Stage | undefined {
  if (stage.off) return undefined
  const text = stage.text.trim()
  // A verb that takes nothing needs no space after it.
  const isLoneVerb = !stage.verb && findExtension(registry.verbs, text)?.parameters.length === 0
  if (isLoneVerb && !Object.hasOwn(registry.context, text)) return { verb: text, args: [] }
  const count = verbOf(stage, registry)?.parameters.length ?? 1
  if (text === '' && count > 0) return undefined
  const args = argumentsOf(text, count)
  return stage.verb === undefined ? { args } : { verb: stage.verb, args }
}

export function runningStages(stages: readonly DraftStage[], registry: Registry): DraftStage[] {
  return stages.filter((stage) => stageOf(stage, registry))
}

export function pipelineOf({ settings, stages }: Draft, registry: Registry): Pipeline {
  return { ...settings, stages: stages.flatMap((stage) => stageOf(stage, registry) ?? []) }
}

/** Text that tells one pipeline from another. */
export function pipelineKey({ draft, registry }: Pick<State, 'draft' | 'registry'>): string {
  return JSON.stringify(pipelineOf(draft, registry))
}

/** The id of the stage whose records enter `stages[index]`. */
export function feederOf({ stages }: Draft, index: number, registry: Registry): number {
  return runningStages(stages.slice(0, index), registry).at(-1)?.id ?? READER
}

export function firstLimitOf({ settings }: Draft): number {
  return settings.options.preview ?? DEFAULT_LIMIT
}

/** What is asked of the preview before the user has touched anything. */
export function plainRequestOf(draft: Draft, registry: Registry): PreviewRequest {
  return {
    pipeline: pipelineOf(draft, registry),
    stageIds: runningStages(draft.stages, registry).map((stage) => stage.id),
    limit: firstLimitOf(draft),
    profiled: [],
    trusted: false,
    revision: 0,
  }
}
