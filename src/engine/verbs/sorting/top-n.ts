/**
 * The first N records of a sort. Candidates gather until there are twice N, and then the worse half goes. The
 * key of the last one kept is the bar, and one comparison with it turns nearly every later record away.
 */
import type { Held, Place } from '../../model/place.ts'
import { copyOf } from '../../values/copy.ts'
import { compareKeys, detachedKey, type Direction, type SortKey } from '../../values/order.ts'
import { pack, unpack } from '../../values/pack.ts'

interface Candidate extends Held {
  readonly key: SortKey
}

export class TopN {
  readonly #limit: number
  readonly #direction: Direction
  /** Those with equal keys are in the order of their arrival. */
  #candidates: Candidate[] = []
  #bar: SortKey | undefined

  constructor(limit: number, direction: Direction) {
    this.#limit = limit
    this.#direction = direction
  }

  /** A tie with the bar loses, having come later. */
  admits(key: SortKey): boolean {
    return this.#bar === undefined || compareKeys(key, this.#bar, this.#direction) < 0
  }

  add(key: SortKey, record: unknown, place: Readonly<Place>): void {
    if (this.admits(key)) this.#enter({ key: detachedKey(key), record: copyOf(record), place: { ...place } })
  }

  #enter(candidate: Candidate): void {
    if (this.#candidates.push(candidate) >= 2 * this.#limit) this.#cut()
  }

  #cut(): void {
    this.#candidates.sort((a, b) => compareKeys(a.key, b.key, this.#direction))
    if (this.#candidates.length < this.#limit) return
    this.#candidates.length = this.#limit
    this.#bar = this.#candidates.at(-1)?.key
  }

  sorted(): readonly Held[] {
    this.#cut()
    return this.#candidates
  }

  get bar(): SortKey | undefined {
    return this.#bar
  }

  /** N records from before are known to reach `bar`. */
  raiseBar(bar: SortKey | undefined): void {
    if (bar !== undefined && this.#candidates.length === 0 && this.admits(bar)) this.#bar = bar
  }

  takePartial(): string {
    const partial = pack(this.sorted())
    this.#candidates = []
    this.#bar = undefined
    return partial
  }

  merge(partial: string, file: string, lineOffset: number, indexOffset: number): void {
    for (const { key, record, place } of unpack(partial) as Candidate[]) {
      if (!this.admits(key)) return
      const moved = { ...place, file, line: place.line + lineOffset, index: place.index + indexOffset }
      this.#enter({ key, record, place: moved })
    }
  }
}
