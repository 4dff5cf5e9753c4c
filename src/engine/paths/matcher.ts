/**
 * A path as an automaton. The state of a value says, for each segment, in how many ways the path has reached that
 * segment there: with `..` it can be at several at once, and JSONPath counts a match once for each way.
 * A child's state follows from its parent's and its key, so one automaton serves a value in memory and a stream.
 *
 * Up to the first `..`, children are visited in the order of the selectors, as RFC 9535 has it. From there on
 * they are visited in the order of the document.
 *
 * In XML, one element or many makes no difference: a lone one counts as an array of one, and a name that meets
 * repeated ones applies to each.
 */
import type { Root, Segment, Step } from '../model/path.ts'
import { type Fields, isFields, keysOf, layoutOf } from '../values/layout.ts'
import { stepsTaken, takes, takesMembers } from './selectors.ts'

/** By segment. The entry after the last segment's counts the matches. */
export type State = readonly number[]

/** `steps` is changed after the call. Returning false ends the search. */
export type Found = (match: unknown, steps: readonly Step[]) => boolean | void

interface Visit {
  readonly holder: Fields
  readonly state: State
  /** Absent for all the indices of an array. */
  readonly steps: readonly Step[] | undefined
  readonly length: number
  /** The state of each child, where `steps` holds only those that were selected. */
  readonly selected?: State
  /** Whether the holder is an array of XML's repeated elements. */
  readonly repeats: boolean
  next: number
}

/** A value that holds itself gets deeper than this soon enough, so shallower ones need no check. */
const UNCHECKED_DEPTH = 64

export class Matcher {
  readonly start: State
  /** The segments before this one keep the order of their selectors. */
  readonly firstDescendant: number
  readonly #segments: readonly Segment[]
  readonly #nowhere: State
  /** For each segment, the state of having reached only that one, in one way. */
  readonly onlyAt: readonly State[]

  constructor(segments: readonly Segment[]) {
    const first = segments.findIndex((segment) => segment.descendant)
    this.firstDescendant = first < 0 ? segments.length : first
    this.#segments = segments
    this.#nowhere = [0, ...segments.map(() => 0)]
    this.onlyAt = this.#nowhere.map((_, at) => this.#nowhere.with(at, 1))
    this.start = this.onlyAt[0]
  }

  /** The state of the child that `steps` leads to, if the path can go on there. Only filters look at `child`. */
  advance(
    state: State,
    steps: readonly Step[],
    child: unknown,
    length: number,
    root: Root,
    repeats = false,
  ): State | undefined {
    const step = steps[steps.length - 1]
    let next: number[] | undefined
    for (let at = 0; at < this.#segments.length; at++) {
      if (state[at] === 0) continue
      const { selectors, descendant, throughArrays, ancestors } = this.#segments[at]
      const passes = repeats && this.#passesRepeats(at)
      if (descendant || passes || (throughArrays && typeof step === 'number'))
        (next ??= this.#nowhere.slice())[at] += state[at]
      if (passes) continue
      for (const selector of selectors) {
        if (!takes(selector, step, child, length, root)) continue
        if (ancestors && !ancestors((key) => steps.length > 1 && steps.lastIndexOf(key, -2) >= 0)) continue
        ;(next ??= this.#nowhere.slice())[at + 1] += state[at]
      }
    }
    return next
  }

  /** Finds the matches at and below `value`, which `steps` leads to. Gives false if `found` ended the search. */
  search(value: unknown, state: State, from: readonly Step[], root: Root, found: Found): boolean {
    const steps = [...from]
    const visits: Visit[] = []
    let deepHolders: Set<object> | undefined
    let isElement = false
    for (;;) {
      if (isElement && !Array.isArray(value)) state = this.#asOnlyItem(state, value, root)
      state = this.#afterOwnKeys(state, value)
      if (!this.#report(value, state, steps, found)) return false
      const visit =
        typeof value === 'object' && value !== null ? this.#visit(value, state, root, isElement) : undefined
      if (visit && visits.push(visit) > UNCHECKED_DEPTH) {
        if ((deepHolders ??= new Set()).has(visit.holder))
          throw new TypeError('a circular value cannot be searched')
        deepHolders.add(visit.holder)
      }
      if (visit) steps.push(0)

      let next: State | undefined
      while (!next) {
        const open = visits.at(-1)
        if (!open) return true
        if (open.next === (open.steps?.length ?? open.length)) {
          deepHolders?.delete(open.holder)
          visits.pop()
          steps.pop()
          continue
        }
        const step = open.steps ? open.steps[open.next++] : open.next++
        steps[steps.length - 1] = step
        value = open.holder[step]
        if (value !== undefined)
          next = open.selected ?? this.advance(open.state, steps, value, open.length, root, open.repeats)
        isElement = layoutOf(open.holder)?.loneItems === true
      }
      state = next
    }
  }

  #passesRepeats(at: number): boolean {
    const { descendant, selectors } = this.#segments[at]
    return !descendant && selectors.length > 0 && selectors.every(takesMembers)
  }

  /** Takes each segment that asks for items, as if the value were alone in an array. */
  #asOnlyItem(state: State, value: unknown, root: Root): State {
    for (let at = this.#segments.length - 1; at >= 0; at--) {
      const { descendant, selectors } = this.#segments[at]
      if (state[at] === 0 || descendant || selectors.length === 0 || selectors.some(takesMembers)) continue
      const ways = state[at] * selectors.filter((each) => takes(each, 0, value, 1, root)).length
      state = state.with(at, 0).with(at + 1, state[at + 1] + ways)
    }
    return state
  }

  #afterOwnKeys(state: State, value: unknown): State {
    for (let at = 0; at < this.#segments.length; at++) {
      const { ownKeys } = this.#segments[at]
      if (!ownKeys || state[at] === 0 || !isFields(value)) continue
      const ways = ownKeys((key) => Object.hasOwn(value, key)) ? state[at] : 0
      state = state.with(at, 0).with(at + 1, state[at + 1] + ways)
    }
    return state
  }

  #report(value: unknown, state: State, steps: readonly Step[], found: Found): boolean {
    const last = this.#segments.length - 1
    for (let ways = state[last + 1]; ways > 0; ways--) if (found(value, steps) === false) return false
    if (!this.#segments[last]?.measures || !(typeof value === 'string' || Array.isArray(value))) return true
    for (let ways = state[last]; ways > 0; ways--)
      if (found(value.length, [...steps, 'length']) === false) return false
    return true
  }

  #visit(value: object, state: State, root: Root, isElement: boolean): Visit | undefined {
    const at = state.findIndex((ways) => ways > 0)
    if (at < 0 || at === this.#segments.length) return undefined
    const holder = value as Fields
    const isArray = Array.isArray(value)
    const length = isArray ? value.length : 0
    const { selectors, throughArrays } = this.#segments[at]
    const kind = selectors.length === 1 ? selectors[0].kind : undefined
    const repeats = isArray && isElement
    const passes = (isArray && throughArrays) || (repeats && this.#passesRepeats(at))
    if (at >= this.firstDescendant || passes || kind === 'wildcard' || kind === 'filter')
      return {
        holder,
        state,
        steps: isArray ? undefined : keysOf(value),
        length,
        selected: undefined,
        repeats,
        next: 0,
      }
    const steps = kind
      ? stepsTaken(selectors[0], value, root)
      : selectors.flatMap((each) => stepsTaken(each, value, root))
    return { holder, state, steps, length, selected: this.onlyAt[at + 1], repeats, next: 0 }
  }
}
