/** A first-stage path on JSON Lines: each line is built as far as the path can reach, and matched in memory. */
import type { Path, Segment } from '../../model/path.ts'
import type { FieldPath } from '../../model/traits.ts'
import type { Push } from '../../model/verb.ts'
import type { Strategy } from '../../plan/strategy.ts'
import type { TunedHost } from '../../run/tuned-path.ts'

export function strategiesForPath(path: Path): Strategy[] {
  const reach = reachOf(path)
  return [
    reach.length > 0
      ? { kind: 'prune', reads: [reach] }
      : { kind: 'whole', because: 'the path starts anywhere' },
  ]
}

/** The keys below which all of a path's matches lie. */
function reachOf({ segments }: Path): FieldPath {
  const selectors = segments.flatMap((segment) => segment.selectors)
  if (selectors.some((selector) => selector.kind === 'filter' && selector.rootQueries.length > 0)) return []
  const names = segments.map(plainName)
  const end = names.indexOf(undefined)
  return (end < 0 ? names : names.slice(0, end)) as FieldPath
}

function plainName({
  selectors,
  descendant,
  throughArrays,
  ancestors,
  measures,
}: Segment): string | undefined {
  const isPlain = selectors.length === 1 && !descendant && !throughArrays && !ancestors && !measures
  return isPlain && selectors[0].kind === 'name' ? selectors[0].name : undefined
}

/** Each match counts as a record that was read, as it does in the plain reader. */
export function matching(path: Path, run: TunedHost, push: Push): Push {
  const { place, chain } = run
  const found = (match: unknown): boolean => {
    // A key that the line lacks is built as `undefined`.
    if (match === undefined) return true
    place.index = run.counts.recordsRead++
    push(match)
    return !chain.stopped
  }
  return (value) => path.match(value, found)
}
