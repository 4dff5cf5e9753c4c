/**
 * A path that is matched while a document is read has no record in which to look for a misspelt name. An outline
 * stands in for one: it has the keys beside those that the path begins with, and no values.
 */
import type { Path, Segment, Step } from '../model/path.ts'
import type { Watch } from '../model/watch.ts'
import { setField, type Fields } from '../values/layout.ts'
import { soleName } from './selectors.ts'

const MOST_KEYS = 10_000

/** The same path, with the names that it begins with told to the watch, and outlines sent there. */
export function watchedPath(path: Path, watch: Watch, see: (outline: unknown) => void): Path {
  const names = leadingNames(path.segments)
  if (names.length === 0) return path
  watch.expect([{ path: names }])
  return { ...path, segments: path.segments.with(0, { ...path.segments[0], seeOutline: see }) }
}

function leadingNames(segments: readonly Segment[]): string[] {
  const names = segments.map(soleName)
  const end = names.indexOf(undefined)
  return names.slice(0, end < 0 ? undefined : end) as string[]
}

export class Outliner {
  /** True once a document has had all the names. No more need be drawn then. */
  isDone = false
  readonly #names: readonly string[]
  readonly #see: (outline: unknown) => void
  /** The objects along the names, from the root down. */
  #holders: Fields[] = []
  #keys = 0

  constructor(segments: readonly Segment[], see: (outline: unknown) => void) {
    this.#names = leadingNames(segments)
    this.#see = see
  }

  /** A value begins. One that `isHeld` is searched unseen, so it must count as having the names. */
  begin(steps: readonly Step[], isArray: boolean, isHeld: boolean): void {
    const depth = steps.length
    if (depth === 0) [this.#holders, this.#keys] = [[], 0]
    const holder = this.#holders[depth - 1]
    const key = steps[depth - 1]
    if (depth > 0 && (!holder || typeof key !== 'string')) return
    const isOnPath = depth === 0 || key === this.#names[depth - 1]
    if (isOnPath && (isHeld || depth === this.#names.length)) {
      this.isDone = true
      return this.#see(this.#names.reduceRight<unknown>((inner, name) => ({ [name]: inner }), true))
    }
    const value = isOnPath ? (isArray ? [{}] : {}) : true
    if (holder && (isOnPath || this.#keys++ < MOST_KEYS)) setField(holder, key as string, value)
    if (isOnPath) this.#holders[depth] = value as Fields
  }

  /** The document has ended. */
  end(): void {
    this.#see(this.#holders[0])
  }
}
