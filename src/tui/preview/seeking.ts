/**
 * Reaches any place in a result. The pipeline runs as the command would, on all threads, and its output goes through
 * a window of lines. For records that output is JSON Lines, which the tuned path mostly copies from the input.
 */
import { parseJson } from '../../engine/formats/json/parse.ts'
import { jsonWriter } from '../../engine/formats/json/writer.ts'
import type { Pipeline } from '../../engine/model/pipeline.ts'
import { planWriter } from '../../engine/plan/writer.ts'
import { messageOf } from '../../engine/system/errors.ts'
import { outputNameOf } from '../model/output-name.ts'
import type { Goal, MatchGoal, PreviewRequest, Reached, Seek } from '../model/protocol.ts'
import { holdsMatch, patternOf, TOO_SLOW, within } from '../sheets/search.ts'
import { LONGEST_SAMPLE, sampleFrom } from './collector.ts'
import { isOutOfReach, upTo, type JobSetup, type StartPass } from './job-setup.ts'
import { decoded, LineWindow, type Block, type Finder } from './line-window.ts'
import { sieveFor } from './sieve.ts'

const MATCHING_MS = 3000

export function stagesBefore({ stageId }: Seek, { stageIds }: PreviewRequest): number {
  return stageId === undefined ? stageIds.length : stageIds.indexOf(stageId) + 1
}

export async function reach(setup: JobSetup, seek: Seek, start: StartPass): Promise<Reached> {
  const { request, registry, supply, signal } = setup
  const { serial, stageId, unit, goal } = seek
  const staged =
    stageId === undefined ? request.pipeline : upTo(request.pipeline, stagesBefore(seek, request))
  const pipeline = unit === 'lines' ? staged : asJsonLines(staged)
  if (isOutOfReach(setup, pipeline))
    return {
      serial,
      isWhole: false,
      failure: 'Only the beginning of this document is read. > on a list reads it all',
    }
  try {
    const window = new LineWindow(finderFor(goal))
    const destination = unit === 'lines' ? { name: outputNameOf(pipeline) } : undefined
    const pass = await start({
      pipeline: { ...pipeline, options: { ...pipeline.options, noWarnings: true, exitStatus: false } },
      writer: planWriter({ pipeline, registry, destination, showsResults: false }),
      input: supply.soFar(),
      takeBytes: (bytes) => window.add(bytes),
    })
    const found = window.finish(pass.ending !== 'limit')
    if (!found) return { serial, isWhole: pass.isTrue }
    const samples = found.lines.map((line) =>
      unit === 'lines' ? { json: line.slice(0, LONGEST_SAMPLE) } : sampleFrom(line),
    )
    const stretch = { unit, start: found.start, samples, more: found.more || pass.ending !== 'complete' }
    return { serial, isWhole: pass.isTrue, place: { index: found.index, stretch } }
  } catch (error) {
    signal.throwIfAborted()
    return { serial, isWhole: false, failure: messageOf(error).split('\n')[0] }
  }
}

function asJsonLines(pipeline: Pipeline): Pipeline {
  const shaping = [
    'output',
    'inPlace',
    'diff',
    'keepLayout',
    'S',
    ...jsonWriter.options!.map(({ name }) => name),
  ]
  const options = Object.entries(pipeline.options).filter(([key]) => !shaping.includes(key))
  return { ...pipeline, to: jsonWriter.name, options: Object.fromEntries(options) }
}

function finderFor(goal: Goal): Finder {
  if (goal.kind === 'match') return matchFinder(goal)
  const wanted = goal.kind === 'index' ? goal.index : Infinity
  return ({ first, count }) => ({
    index: Math.min(wanted, first + count - 1),
    isSettled: wanted < first + count,
  })
}

/** A match on the wrong side of `from` is held in case the search must go round. */
function matchFinder(goal: MatchGoal): Finder {
  const { from, direction } = goal
  const matchIn = matcherFor(goal)
  let hasMatch = false
  return (block) => {
    const end = block.first + block.count
    if (direction > 0) {
      const index = matchIn(block, from, end)
      const earlier = index === undefined && !hasMatch ? matchIn(block, 0, from) : undefined
      hasMatch ||= earlier !== undefined
      return { index: index ?? earlier, isSettled: index !== undefined }
    }
    const index = matchIn(block, 0, from)
    hasMatch ||= index !== undefined
    return hasMatch
      ? { index, isSettled: end >= from }
      : { index: matchIn(block, from, end), isSettled: false }
  }
}

/** Gives the first match among a block's lines from one index up to another, or going backwards the last. */
function matcherFor(goal: MatchGoal): (block: Block, from: number, to: number) => number | undefined {
  const pattern = patternOf(goal.pattern)
  const sieve = sieveFor(pattern, goal.searched)
  const mayMatch = (text: string): boolean => !sieve || text.search(sieve) >= 0
  const matches = (line: string): boolean =>
    goal.searched === 'lines'
      ? line.replace(/^\ufeff|\r$/g, '').search(pattern) >= 0
      : holdsMatch({ value: parseJson(line) }, pattern, goal.searched)
  return ({ text, first, count }, from, to) => {
    if (Math.max(from, first) >= Math.min(to, first + count) || !mayMatch(text)) return undefined
    const isWanted = (line: string, at: number): boolean =>
      first + at >= from && first + at < to && mayMatch(line) && matches(decoded(line))
    const lines = text.slice(0, -1).split('\n')
    const at = within(MATCHING_MS, () =>
      goal.direction > 0 ? lines.findIndex(isWanted) : lines.findLastIndex(isWanted),
    )
    if (at === 'tooSlow') throw new Error(TOO_SLOW)
    return at < 0 ? undefined : first + at
  }
}
