/**
 * Follows a path through a document that is still being read. At the beginning of each value it says whether to
 * pass over it, to look into it, or to hold it whole. What is held is then searched in memory, so the cursor
 * itself only has to know when it cannot decide from keys and indices alone.
 */
import type { JsonElementsBoundary } from '../model/handover.ts'
import type { Filter, Root, Segment, Selector, Step } from '../model/path.ts'
import { type Found, Matcher, type State } from './matcher.ts'
import { Outliner } from './outline.ts'
import { withoutOverlap } from './overlap.ts'
import { countsFromEnd, soleName } from './selectors.ts'

/** `isHeldValue`: the match is the value just given to `take`, and not something inside it. */
export type CursorFound = (
  match: unknown,
  steps: readonly Step[],
  line: number,
  isHeldValue: boolean,
) => boolean

/** A `word` is a number, `true`, `false` or `null`. */
type Kind = 'object' | 'array' | 'string' | 'word'

type Action = 'skip' | 'enter' | 'hold'

interface Held {
  readonly value: unknown
  readonly state: State
  readonly line: number
}

interface Frame {
  readonly state: State
  readonly isArray: boolean
  readonly filters: readonly Filter[]
  /** For `['a','b']`, whose matches come in that order: the names, whose turn it is, and those that came early. */
  readonly turns: { readonly names: readonly string[]; next: number; readonly early: Held[] } | undefined
  boundary?: JsonElementsBoundary
}

const ANY_ARRAY: readonly unknown[] = []
/** A filter that uses `$` only ever runs inside a held value. */
const NO_ROOT: Root = { value: undefined }

export class PathCursor {
  readonly #segments: readonly Segment[]
  readonly #matcher: Matcher
  readonly #found: Found
  /** By segment: whether an array or an object must be held whole there, and the filters. */
  readonly #holdsArray: readonly boolean[]
  readonly #holdsObject: readonly boolean[]
  readonly #filters: readonly (readonly Filter[])[]
  readonly #names: readonly (readonly string[] | undefined)[]
  /** The keys down to the smallest value that holds all that filters with `$` look at. */
  readonly #anchor: readonly string[] | undefined
  readonly #frames: Frame[] = []
  readonly #steps: Step[] = []
  /** Of the value being held. Absent if a filter must see it first. */
  #state: State | undefined
  #outliner: Outliner | undefined
  #line = 0
  #foundLine = 0
  #heldDepth = -1

  constructor(segments: readonly Segment[], found: CursorFound) {
    this.#segments = segments
    this.#matcher = new Matcher(segments)
    this.#outliner = segments[0]?.seeOutline && new Outliner(segments, segments[0].seeOutline)
    this.#found = withoutOverlap(segments, (match, steps) =>
      found(match, steps, this.#foundLine, steps.length === this.#heldDepth),
    )
    this.#filters = segments.map(({ selectors }) => selectors.filter((each) => each.kind === 'filter'))
    this.#anchor = anchorOf(segments, this.#filters.flat())
    const isOrdered = (at: number): boolean => at < this.#matcher.firstDescendant
    this.#names = segments.map(({ selectors }, at) => (isOrdered(at) ? distinctNames(selectors) : undefined))
    this.#holdsArray = segments.map(
      ({ selectors, measures }, at) =>
        at === this.#anchor?.length ||
        measures ||
        selectors.some(countsFromEnd) ||
        (isOrdered(at) && !takeElementsInOrder(selectors)),
    )
    this.#holdsObject = segments.map(
      ({ selectors, ownKeys }, at) =>
        at === this.#anchor?.length ||
        ownKeys !== undefined ||
        (isOrdered(at) && !this.#names[at] && selectors.filter(canTakeMember).length > 1),
    )
  }

  /** After `enter`, each child is begun, and then `leave` is called. After `hold`, the value goes to `take`. */
  begin(kind: Kind, line: number): Action {
    const outliner = this.#outliner
    if (!outliner) return this.#begin(kind, line)
    const steps = [...this.#steps]
    const action = this.#begin(kind, line)
    outliner.begin(steps, kind === 'array', action === 'hold')
    if (outliner.isDone) this.#outliner = undefined
    return action
  }

  #begin(kind: Kind, line: number): Action {
    const frame = this.#frames.at(-1)
    this.#line = line
    this.#state = frame ? undefined : this.#matcher.start
    if (frame) {
      if (frame.isArray) (this.#steps[this.#steps.length - 1] as number)++
      if (frame.filters.some((filter) => kind !== 'array' || !filter.readsOnlyMembers)) return 'hold'
      this.#state = this.#matcher.advance(frame.state, this.#steps, ANY_ARRAY, Infinity, NO_ROOT)
    }
    const state = this.#state
    if (!state) return 'skip'
    if (this.#needsWhole(state, kind) || this.#earlyTurn() >= 0) return 'hold'
    if (kind !== 'array' && kind !== 'object') return 'skip'
    this.#enter(state, kind === 'array')
    return 'enter'
  }

  key(key: string): void {
    const { turns } = this.#frames.at(-1)!
    if (turns) {
      while (turns.early[turns.next]) this.#searchEarly(turns.next++)
      if (turns.names[turns.next] === key) turns.next++
    }
    this.#steps[this.#steps.length - 1] = key
  }

  take(value: unknown): void {
    const frame = this.#frames.at(-1)
    const state = this.#state ?? this.#matcher.advance(frame!.state, this.#steps, value, Infinity, NO_ROOT)
    if (!state) return
    const turn = this.#earlyTurn()
    if (turn >= 0) frame!.turns!.early[turn] = { value, state, line: this.#line }
    else this.#search(value, state, this.#line, this.#steps.length)
  }

  leave(): void {
    const { turns } = this.#frames.at(-1)!
    for (; turns && turns.next < turns.names.length; turns.next++)
      if (turns.early[turns.next]) this.#searchEarly(turns.next)
    this.#frames.pop()
    this.#steps.pop()
    if (this.#frames.length === 0) this.#outliner?.end()
  }

  /** Gives up the current document. */
  reset(): void {
    this.#frames.length = this.#steps.length = 0
  }

  /** Defined in an array whose every element has just one place where a match can be. */
  boundary(): JsonElementsBoundary | undefined {
    const frame = this.#frames.at(-1)
    if (!frame?.isArray || frame.boundary) return frame?.boundary
    const at = frame.state.findIndex((ways) => ways > 0)
    const { selectors } = this.#segments[at]
    const takesAll =
      at < this.#matcher.firstDescendant && selectors.length === 1 && selectors[0].kind === 'wildcard'
    const suffix = this.#segments.slice(at + 1).map(soleName)
    if (takesAll && suffix.every((name) => name !== undefined))
      frame.boundary = { kind: 'jsonElements', depth: this.#frames.length, suffix }
    return frame.boundary
  }

  /** Someone else has read this many elements, from a boundary. */
  skipElements(count: number): void {
    ;(this.#steps[this.#steps.length - 1] as number) += count
  }

  #needsWhole(state: State, kind: Kind): boolean {
    const last = this.#segments.length - 1
    if (state[last + 1] > 0) return true
    if (kind === 'word') return false
    if (kind === 'string') return state[last] > 0 && this.#segments[last].measures === true
    const holds = kind === 'array' ? this.#holdsArray : this.#holdsObject
    return holds.some((mustHold, at) => mustHold && state[at] > 0)
  }

  #enter(state: State, isArray: boolean): void {
    let filters: readonly Filter[] = []
    let names: readonly string[] | undefined
    for (let at = 0; at < this.#segments.length; at++) {
      if (state[at] === 0) continue
      if (this.#filters[at].length > 0) filters = [...filters, ...this.#filters[at]]
      if (!isArray) names ??= this.#names[at]
    }
    this.#frames.push({
      state,
      isArray,
      filters,
      turns: names && { names, next: 0, early: [] },
      boundary: undefined,
    })
    this.#steps.push(-1)
  }

  /** The place of the current key among its selectors, if it must wait for another. Else -1. */
  #earlyTurn(): number {
    const turns = this.#frames.at(-1)?.turns
    const turn = turns ? turns.names.indexOf(this.#steps.at(-1) as string) : -1
    return turns && turn >= turns.next ? turn : -1
  }

  #searchEarly(turn: number): void {
    const { names, early } = this.#frames.at(-1)!.turns!
    this.#steps[this.#steps.length - 1] = names[turn]
    this.#search(early[turn].value, early[turn].state, early[turn].line, -1)
  }

  #search(value: unknown, state: State, line: number, heldDepth: number): void {
    const root = this.#anchor
      ? { value: this.#anchor.reduceRight((inner, key) => ({ [key]: inner }), value) }
      : NO_ROOT
    this.#foundLine = line
    this.#heldDepth = heldDepth
    this.#matcher.search(value, state, this.#steps, root, this.#found)
  }
}

/** The leading names that the path shares with all its `$` queries. Nothing if it has none of those. */
function anchorOf(segments: readonly Segment[], filters: readonly Filter[]): string[] | undefined {
  const queries = filters.flatMap((filter) => filter.rootQueries)
  if (queries.length === 0) return undefined
  const names: string[] = []
  for (const [at, segment] of segments.entries()) {
    const name = soleName(segment)
    if (name === undefined || !queries.every((query) => query[at] && soleName(query[at]) === name)) break
    names.push(name)
  }
  return names
}

function canTakeMember(selector: Selector): boolean {
  return selector.kind !== 'index' && selector.kind !== 'slice'
}

/** The names of a segment that takes members by two or more different names, and in no other way. */
function distinctNames(selectors: readonly Selector[]): string[] | undefined {
  const names = new Set(selectors.flatMap((selector) => (selector.kind === 'name' ? [selector.name] : [])))
  return names.size > 1 && names.size === selectors.filter(canTakeMember).length ? [...names] : undefined
}

/** Whether each selector takes only elements that lie after all of the previous one's. */
function takeElementsInOrder(selectors: readonly Selector[]): boolean {
  let reached = 0
  for (const selector of selectors) {
    if (selector.kind === 'name') continue
    const first =
      selector.kind === 'index' ? selector.index : selector.kind === 'slice' ? (selector.start ?? 0) : 0
    if (first < reached) return false
    const end = selector.kind === 'index' ? first + 1 : selector.kind === 'slice' ? selector.end : undefined
    reached = Math.max(reached, end ?? Infinity)
  }
  return true
}
