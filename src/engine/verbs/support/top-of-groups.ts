import type { Place } from '../../model/place.ts'
import { copyOf } from '../../values/copy.ts'
import { compareKeys, detachedKey, type Direction, type SortKey } from '../../values/order.ts'
import { ValueMap } from '../../values/value-map.ts'
import type { Held } from './places.ts'

interface Candidate extends Held {
  readonly key: SortKey
  readonly arrival: number
}

interface Group {
  readonly candidates: Candidate[]
  /** The key of its Nth record so far, which a later one must beat. */
  bar: SortKey | undefined
}

/** The records of a sort that can be among the first N of their group. */
export class TopOfGroups {
  readonly #limit: number
  readonly #direction: Direction
  readonly #byKey = new ValueMap<Group>()
  readonly #groups: Group[] = []
  /** Records without a group. The next stage will report them. */
  readonly #strays: Candidate[] = []
  #arrivals = 0

  constructor(limit: number, direction: Direction) {
    this.#limit = limit
    this.#direction = direction
  }

  admits(groupKey: unknown, key: SortKey): boolean {
    const bar = this.#byKey.get(groupKey)?.bar
    return bar === undefined || compareKeys(key, bar, this.#direction) < 0
  }

  add(groupKeyOf: (record: unknown) => unknown, key: SortKey, record: unknown, place: Readonly<Place>): void {
    const group = this.#groupOf(groupKeyOf, record)
    if (group?.bar !== undefined && compareKeys(key, group.bar, this.#direction) >= 0) return
    const candidates = group?.candidates ?? this.#strays
    candidates.push({
      key: detachedKey(key),
      record: copyOf(record),
      place: { ...place },
      arrival: this.#arrivals++,
    })
    // Some slack spreads the cost of sorting a large group.
    if (!group || candidates.length < this.#limit + (this.#limit >> 2)) return
    candidates.sort(this.#compare).length = this.#limit
    group.bar = candidates[this.#limit - 1].key
  }

  sorted(): Held[] {
    return this.#groups
      .flatMap(({ candidates }) => candidates)
      .concat(this.#strays)
      .sort(this.#compare)
  }

  readonly #compare = (a: Candidate, b: Candidate): number =>
    compareKeys(a.key, b.key, this.#direction) || a.arrival - b.arrival

  #groupOf(groupKeyOf: (record: unknown) => unknown, record: unknown): Group | undefined {
    try {
      const groupKey = groupKeyOf(record)
      let group = this.#byKey.get(groupKey)
      if (!group) {
        this.#byKey.add(groupKey, (group = { candidates: [], bar: undefined }))
        this.#groups.push(group)
      }
      return group
    } catch {
      return undefined
    }
  }
}
