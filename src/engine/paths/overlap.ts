/** Each match is a record of its own, so an edit to one must not show in another, or change what is found. */
import type { Segment } from '../model/path.ts'
import { copyOf } from '../values/copy.ts'
import type { Found } from './matcher.ts'

/** Hands `found` copies, if the path can reach one part of a value twice. */
export function withoutOverlap(segments: readonly Segment[], found: Found): Found {
  const overlaps = segments.some(
    ({ descendant, selectors }) =>
      descendant ||
      selectors.length > 1 ||
      selectors.some((selector) => selector.kind === 'filter' && selector.rootQueries.length > 0),
  )
  return overlaps ? (match, steps) => found(copyOf(match), steps) : found
}
