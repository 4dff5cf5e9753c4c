/**
 * Splits a path into the part that can be followed while a document is read, and the part that is matched in
 * memory. A leg leads to the elements of one name. Those of the last leg are built, each on its own.
 */
import type { Segment, Selector } from '../../model/path.ts'
import { countsFromEnd, soleName } from '../../paths/selectors.ts'
import { isElementKey, TEXT_KEY } from './names.ts'

export interface Leg {
  readonly name: string
  /** `..name`. Only the last leg can be one. */
  readonly atAnyDepth: boolean
  /** An index or slice that follows the name. */
  readonly picks: Selector | undefined
  /** Whether the path speaks of the elements as an array. */
  readonly isIndexed: boolean
}

export interface Route {
  readonly legs: readonly Leg[]
  /** The path from the last leg's name on, for an object that holds one of its elements. */
  readonly tail: readonly Segment[]
  /** The path ends in `..name`, whose matches are all the elements of that name in one parent, or an attribute. */
  readonly gathers: boolean
}

const EVERY_ITEM: Segment = { selectors: [{ kind: 'wildcard' }] }

/** Nothing if the whole document must be held. */
export function routeOf(segments: readonly Segment[]): Route | undefined {
  const looksAtRoot = segments.some(({ selectors }) =>
    selectors.some((each) => each.kind === 'filter' && each.rootQueries.length > 0),
  )
  if (looksAtRoot) return undefined
  const legs: Leg[] = []
  let route: Route | undefined
  for (let at = 0; at < segments.length;) {
    const [segment, next] = [segments[at], segments[at + 1]]
    const name = nameOf(segment)
    if (name === undefined) break
    const atAnyDepth = segment.descendant === true
    if (atAnyDepth && !next && name !== TEXT_KEY)
      return {
        legs: [...legs, { name, atAnyDepth, picks: undefined, isIndexed: false }],
        tail: [segment],
        gathers: true,
      }
    const items = next && itemSelectorOf(next)
    const picks = items?.kind === 'index' || items?.kind === 'slice' ? items : undefined
    const takesEach = items !== undefined || (next !== undefined && appliesToEach(next))
    if (!takesEach || !isElementKey(name) || (atAnyDepth && picks)) break
    legs.push({ name, atAnyDepth, picks, isIndexed: items !== undefined })
    const tail = picks ? [segment, EVERY_ITEM, ...segments.slice(at + 2)] : segments.slice(at)
    route = { legs: [...legs], tail, gathers: false }
    if (atAnyDepth || items?.kind === 'filter') break
    at += items ? 2 : 1
  }
  return route
}

function nameOf(segment: Segment): string | undefined {
  return segment.ancestors ? undefined : soleName({ ...segment, descendant: false })
}

/** The selector of a segment that takes items of an array without knowing its length. */
function itemSelectorOf({ selectors, descendant, throughArrays }: Segment): Selector | undefined {
  const [selector] = selectors
  if (selectors.length !== 1 || descendant || throughArrays || countsFromEnd(selector)) return undefined
  return selector.kind === 'name' || (selector.kind === 'wildcard' && selector.dotted) ? undefined : selector
}

function appliesToEach(segment: Segment): boolean {
  const [selector, another] = segment.selectors
  const takesChildren = selector?.kind === 'wildcard' && selector.dotted === true && !segment.descendant
  return nameOf(segment) !== undefined || (takesChildren && !another)
}
