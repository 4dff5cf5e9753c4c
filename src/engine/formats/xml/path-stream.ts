/** Follows a route through a document's events, and builds only the elements at its end. */
import type { Step } from '../../model/path.ts'
import { type Found, Matcher } from '../../paths/matcher.ts'
import { withoutOverlap } from '../../paths/overlap.ts'
import { takes } from '../../paths/selectors.ts'
import { copyOf } from '../../values/copy.ts'
import type { ElementBuilder } from './builder.ts'
import type { Attributes } from './parser.ts'
import type { Route } from './route.ts'

const NO_ROOT = { value: undefined }

/** Gives false once no more matches are wanted. */
export type MatchSink = (match: unknown, line: number, steps: readonly Step[]) => boolean

/** An element that has been entered. */
interface Frame {
  /** The index of the leg that its children are tried against. */
  readonly leg: number
  readonly steps: readonly Step[]
  /** Its children so far, by name. */
  counts: Map<string, number> | undefined
  group: Group | undefined
}

/** Elements of one name in one parent. */
interface Group {
  readonly values: unknown[]
  readonly line: number
  /** To the parent, and from there to the first of them. */
  readonly parentSteps: readonly Step[]
  readonly ownSteps: readonly Step[]
  isComplete: boolean
}

export class PathStream {
  readonly #route: Route
  readonly #builder: ElementBuilder
  readonly #matcher: Matcher
  readonly #found: Found
  readonly #frames: Frame[] = [{ leg: 0, steps: [], counts: undefined, group: undefined }]
  /** In the order in which they began, which is the order of their matches. */
  #waiting: Group[] = []
  /** The one whose element is being built, and the one that is being searched. */
  #building: Group | undefined
  #searched: Group | undefined
  #skippedDepth = 0

  constructor(route: Route, builder: ElementBuilder, sink: MatchSink) {
    this.#route = route
    this.#builder = builder
    this.#matcher = new Matcher(route.tail)
    this.#found = withoutOverlap(route.tail, (match, steps) => {
      const { line, parentSteps, ownSteps } = this.#searched!
      const below = steps.slice(!route.gathers && typeof steps[1] === 'number' ? 2 : 1)
      return sink(match, line, [...parentSteps, ...ownSteps, ...below])
    })
  }

  /** Whether it has values in memory. */
  get isHolding(): boolean {
    return this.#building !== undefined || this.#waiting.length > 0
  }

  open(name: string, attributes: Attributes, line: number): void {
    if (this.#building) return this.#builder.open(name, attributes)
    if (this.#skippedDepth > 0) return void this.#skippedDepth++
    const { legs, gathers } = this.#route
    const frame = this.#frames[this.#frames.length - 1]
    const leg = legs[frame.leg]
    const isNamed = name === leg.name
    const index = isNamed || leg.atAnyDepth ? countChild(frame, name) : -1
    if (index < 0 || (leg.picks && !takes(leg.picks, index, undefined, Infinity, NO_ROOT))) {
      this.#skippedDepth = 1
      return
    }
    // Whether a first element is one of many cannot be known yet.
    const isItem = index > 0 || (isNamed && leg.isIndexed) || this.#builder.isList(name)
    const ownSteps = isItem ? [name, index] : [name]
    if (!isNamed || frame.leg < legs.length - 1)
      return this.#enter(frame.leg + Number(isNamed), [...frame.steps, ...ownSteps], attributes, line)
    this.#building = gathers
      ? (frame.group ??= this.#startGroup(frame.steps, [name], line))
      : { values: [], line, parentSteps: frame.steps, ownSteps, isComplete: false }
    this.#builder.open(name, attributes)
  }

  text(text: string): void {
    if (this.#building) this.#builder.text(text)
  }

  close(): void {
    const group = this.#building
    if (this.#skippedDepth > 0) this.#skippedDepth--
    else if (!group) this.#leave()
    else {
      const value = this.#builder.close()
      if (this.#builder.isBuilding) return
      this.#building = undefined
      // A value that waits must not keep the whole block of input from which it was cut.
      group.values.push(this.#route.gathers ? copyOf(value) : value)
      if (!this.#route.gathers) this.#search(group)
    }
  }

  /** The document is over. */
  end(): void {
    this.#leave()
  }

  #enter(leg: number, steps: readonly Step[], attributes: Attributes, line: number): void {
    this.#frames.push({ leg, steps, counts: undefined, group: undefined })
    const { name } = this.#route.legs[leg]
    const value = name[0] === '@' ? attributes[name.slice(1)] : undefined
    if (value !== undefined)
      this.#search({ values: [value], line, parentSteps: steps, ownSteps: [name], isComplete: true })
  }

  #startGroup(parentSteps: readonly Step[], ownSteps: readonly Step[], line: number): Group {
    const group: Group = { values: [], line, parentSteps, ownSteps, isComplete: false }
    this.#waiting.push(group)
    return group
  }

  #leave(): void {
    const { group } = this.#frames.pop()!
    if (!group) return
    group.isComplete = true
    const firstOpen = this.#waiting.findIndex(({ isComplete }) => !isComplete)
    for (const each of this.#waiting.splice(0, firstOpen < 0 ? Infinity : firstOpen)) this.#search(each)
  }

  #search(group: Group): void {
    this.#searched = group
    const holder = this.#builder.holderOf(this.#route.legs.at(-1)!.name, group.values)
    this.#matcher.search(holder, this.#matcher.start, [], NO_ROOT, this.#found)
  }
}

function countChild(frame: Frame, name: string): number {
  const index = (frame.counts ??= new Map()).get(name) ?? 0
  frame.counts.set(name, index + 1)
  return index
}
