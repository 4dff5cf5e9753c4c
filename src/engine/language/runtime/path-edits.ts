/** What the code generated for `.a[].b = value` and `delete ..a` calls. */
import type { Segment, Selector, Step } from '../../model/path.ts'
import { placeFinder } from '../../paths/places.ts'
import { copyOf } from '../../values/copy.ts'
import { Draft } from './draft.ts'
import { quickEdit, type QuickEdit } from './quick-edit.ts'

/** A step of the text: whether `..` is before it, and its key, which `[]` lacks. */
type WrittenStep = readonly [descends: boolean, key?: unknown]

/** Gives the new value from the old and the assigned one. It sees none of the changes. */
type Combine = (old: unknown, value: unknown) => unknown

/** For an assignment whose keys are fixed and whose parents are copied, and whose right side changes nothing. */
export function quickMatcher(
  steps: readonly WrittenStep[],
  onward: readonly unknown[],
): (root: unknown) => Pick<Matches, 'any' | 'assign'> {
  const quick = quickEdit(steps.map(segmentOf), onward)
  return (root) => {
    const any = quick?.matchesIn(root)
    return any === undefined ? new Matches(root, steps, onward, true) : new QuickMatches(quick!, root, any)
  }
}

class QuickMatches {
  readonly any: boolean
  readonly #quick: QuickEdit
  readonly #root: unknown

  constructor(quick: QuickEdit, root: unknown, any: boolean) {
    this.any = any
    this.#quick = quick
    this.#root = root
  }

  assign(value: unknown, combine: Combine): unknown {
    this.#quick.edit(this.#root, (old) => combine(old, unshared(value)))
    return value
  }
}

export class Matches {
  readonly #draft: Draft
  readonly #places: readonly Step[][]

  /** `onward` are the keys after the last `[]` or `..name`, which an assignment makes. */
  constructor(root: unknown, steps: readonly WrittenStep[], onward: readonly unknown[], copies: boolean) {
    const draft = new Draft(root, copies)
    const found = placeFinder(steps.map(segmentOf))(root)
    // `..name` finds what it finds, and not all of that need have members.
    const needsHolders = onward.length > 0 && steps.at(-1)![0]
    const canHold = (value: unknown): boolean =>
      typeof value === 'object' && value !== null && Array.isArray(value) === (typeof onward[0] === 'number')
    this.#draft = draft
    this.#places = found
      .filter((place) => !needsHolders || canHold(draft.get(place)))
      .map((place) => draft.resolved([...place, ...onward.map(stepOf)]))
      .filter((place) => place !== undefined)
  }

  get any(): boolean {
    return this.#places.length > 0
  }

  assign(value: unknown, combine: Combine): unknown {
    const changes = this.#places.map((place) => {
      const old = this.#draft.get(place)
      return { place, old, result: combine(old, unshared(value)) }
    })
    for (const { place, old, result } of changes) if (!Object.is(old, result)) this.#draft.set(place, result)
    return value
  }

  remove(): boolean {
    this.#draft.remove(this.#places)
    return true
  }
}

function unshared(value: unknown): unknown {
  return typeof value === 'object' ? copyOf(value) : value
}

function stepOf(key: unknown): Step {
  return typeof key === 'number' ? key : String(key)
}

function segmentOf(step: WrittenStep): Segment {
  const [descendant, key] = step
  const name: Selector = { kind: 'name', name: String(key) }
  if (step.length === 1) return { descendant, selectors: [{ kind: 'wildcard' }] }
  return { descendant, selectors: typeof key === 'number' ? [{ kind: 'index', index: key }] : [name] }
}
