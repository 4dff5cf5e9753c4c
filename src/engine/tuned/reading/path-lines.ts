/**
 * A first-stage path on JSON Lines. The kernel follows one that leads to the items of an array. For any other, each
 * line is built as far as the path can reach, and matched in memory.
 */
import type { Path } from '../../model/path.ts'
import type { FieldPath } from '../../model/traits.ts'
import type { Push } from '../../model/verb.ts'
import type { Strategy } from '../../plan/strategy.ts'
import { soleName, soleSelector } from '../../paths/selectors.ts'
import type { TunedHost } from '../../run/tuned-path.ts'

/** Keys, then every item, then keys: `.order.lines[].price`. */
export interface ItemsPath {
  readonly prefix: FieldPath
  readonly suffix: FieldPath
}

export function itemsPathOf({ segments }: Path): ItemsPath | undefined {
  const names = segments.map(soleName)
  const at = names.indexOf(undefined)
  const isUsable = at >= 0 && names.every((name, index) => index === at || name?.isWellFormed())
  if (!isUsable || soleSelector(segments[at])?.kind !== 'wildcard') return undefined
  return { prefix: names.slice(0, at) as FieldPath, suffix: names.slice(at + 1) as FieldPath }
}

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
  const names = segments.map(soleName)
  const end = names.indexOf(undefined)
  return (end < 0 ? names : names.slice(0, end)) as FieldPath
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
