import type { Place } from '../../model/place.ts'
import { copyOf } from '../../values/copy.ts'
import { compareKeys, detachedKey, type Direction, type SortKey } from '../../values/order.ts'
import { KeyTable } from '../grouping/key-table.ts'
import type { Held } from './places.ts'
import { firstIndex } from './search.ts'

/** The number of the group for records whose key cannot be had. All are kept, for the next stage to report. */
const STRAYS = 0

/**
 * The records of a sort that are among the first N of their group so far. Groups and candidates are numbers that
 * index flat arrays, so that turning a record away touches little memory, however many groups there are.
 */
export class TopOfGroups {
  readonly #limit: number
  readonly #direction: Direction
  readonly #groupKeys = new KeyTable(false)
  /** For each group, its candidates in order. */
  readonly #groups: number[][] = [[]]
  /** For each full group, the key of its last candidate. `NaN`, which is no key, stands for none. */
  readonly #bars: SortKey[] = [NaN]
  readonly #keys: SortKey[] = []
  readonly #arrivals: number[] = []
  readonly #held: Held[] = []
  #arrived = 0

  constructor(limit: number, direction: Direction) {
    this.#limit = limit
    this.#direction = direction
  }

  /** The number of a record's group. */
  groupOf(groupKeyOf: (record: unknown) => unknown, record: unknown): number {
    try {
      const number = STRAYS + 1 + this.#groupKeys.numberOf(groupKeyOf(record))
      if (number === this.#groups.length) {
        this.#groups.push([])
        this.#bars.push(NaN)
      }
      return number
    } catch {
      return STRAYS
    }
  }

  /** A tie loses, having come later. */
  admits(number: number, key: SortKey): boolean {
    const bar = this.#bars[number]
    if (typeof bar === 'number' && typeof key === 'number')
      return !(key * this.#direction >= bar * this.#direction)
    return Number.isNaN(bar) || compareKeys(key, bar, this.#direction) < 0
  }

  add(number: number, key: SortKey, record: unknown, place: Readonly<Place>): void {
    if (!this.admits(number, key)) return
    const group = this.#groups[number]
    const keys = this.#keys
    const isLimited = number !== STRAYS
    const candidate = isLimited && group.length === this.#limit ? group.pop()! : keys.length
    keys[candidate] = detachedKey(key)
    this.#arrivals[candidate] = this.#arrived++
    this.#held[candidate] = { record: copyOf(record), place: { ...place } }
    let at = group.push(candidate) - 1
    if (!isLimited) return
    const rank = firstIndex(at, (index) => compareKeys(key, keys[group[index]], this.#direction) < 0)
    for (; at > rank; at--) group[at] = group[at - 1]
    group[rank] = candidate
    if (group.length === this.#limit) this.#bars[number] = keys[group[group.length - 1]]
  }

  sorted(): Held[] {
    const [keys, arrivals, direction] = [this.#keys, this.#arrivals, this.#direction]
    return [...keys.keys()]
      .sort((a, b) => compareKeys(keys[a], keys[b], direction) || arrivals[a] - arrivals[b])
      .map((candidate) => this.#held[candidate])
  }
}
