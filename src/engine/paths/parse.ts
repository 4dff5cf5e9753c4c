import type { Path, Segment } from '../model/path.ts'
import { UsageError } from '../system/errors.ts'
import { parseDotPath } from './dot-path.ts'
import { parseJsonPath } from './json-path.ts'
import { Matcher } from './matcher.ts'
import { withoutOverlap } from './overlap.ts'
import { simpleWalk } from './simple-walk.ts'

/** Gives nothing for text that is no path stage. Throws a `UsageError` for a `$` path with a mistake. */
export function parsePath(text: string): Path | undefined {
  const trimmed = text.trim()
  if (trimmed.startsWith('$.') || trimmed.startsWith('$[')) return pathOf(text, parseJsonPath(trimmed))
  if (!trimmed.startsWith('.') || !/\[\s*\]|\.\./.test(trimmed)) return undefined
  const segments = parseDotPath(trimmed)
  // Without one of these it has one result, and is an ordinary expression.
  const fansOut = segments?.some(
    ({ descendant, selectors }) => descendant || selectors[0].kind === 'wildcard',
  )
  return fansOut ? pathOf(text, segments!) : undefined
}

/** For the library, where `$` alone and a path with a single result, such as `.meta`, are paths too. */
export function parseSegments(text: string): readonly Segment[] {
  const trimmed = text.trim()
  if (trimmed === '$' || trimmed === '.') return []
  const segments = trimmed.startsWith('$')
    ? parseJsonPath(trimmed)
    : trimmed.startsWith('.') && parseDotPath(trimmed)
  if (!segments) throw new UsageError(`${JSON.stringify(text)} is not a path, such as .rows[] or $..id`)
  return segments
}

export function pathOf(text: string, segments: readonly Segment[]): Path {
  const matcher = new Matcher(segments)
  const walk = simpleWalk(segments, matcher)
  return {
    text,
    segments,
    match(value, found) {
      if (walk) walk(value, [], { value }, found)
      else matcher.search(value, matcher.start, [], { value }, withoutOverlap(segments, found))
    },
  }
}
