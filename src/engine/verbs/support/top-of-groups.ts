import type { Held, Place } from '../../model/place.ts'
import type { PlacedText, RecordText } from '../../model/sorting.ts'
import { Room } from '../../system/room.ts'
import { compareKeys, detachedKey, type Direction, type SortKey } from '../../values/order.ts'
import { withRoom } from '../grouping/growth.ts'
import { KeyTable, type SavedKeys } from '../grouping/key-table.ts'
import { RecordSlots } from './record-slots.ts'

/** The number of the group for records whose key cannot be had. All are kept, for the next stage to report. */
const STRAYS = 0
const NONE = -1

// A group's fields. Its candidates are a list from the worst to the best.
const COUNT = 0
const WORST = 1
const GROUP_SIZE = 2

// A candidate's fields.
/** NaN for a key that is no number. */
const KEY = 0
const BETTER = 1
const ARRIVAL = 2
const LINE = 3
const INDEX = 4
const CANDIDATE_SIZE = 5

/** What a record must beat in each group, for another thread. */
export interface Bars {
  readonly keys: SavedKeys
  readonly bars: Float64Array
}

/**
 * The records of a sort that are among the first N of their group so far. Groups and candidates are numbers that
 * index typed arrays, so that a record touches little memory, however many groups there are.
 */
export class TopOfGroups {
  readonly #limit: number
  readonly #direction: Direction
  readonly #groupKeys = new KeyTable(false)
  #groups = new Int32Array([0, NONE])
  /** For each group: its worst key, if it is full and that is a number, or else NaN. Most records touch only this. */
  #bars = new Float64Array([NaN])
  #groupCount = 1
  #candidates = new Float64Array(0)
  readonly #records = new RecordSlots()
  readonly #otherKeys: SortKey[] = []
  /** Neighbouring records mostly share all of their place but its line and index. */
  readonly #places: Place[] = []
  #latestPlace: Place | undefined
  #arrived = 0
  /** The latest that were given or taken. */
  #shared: Bars | undefined
  #nextBarsAt = 0

  constructor(limit: number, direction: Direction) {
    this.#limit = limit
    this.#direction = direction
  }

  /** The number of a record's group. */
  groupOf(groupKeyOf: (record: unknown) => unknown, record: unknown): number {
    try {
      const group = STRAYS + 1 + this.#groupKeys.numberOf(groupKeyOf(record))
      if (group === this.#groupCount) this.#addGroup()
      return group
    } catch {
      return STRAYS
    }
  }

  /** A tie loses, having come later. */
  admits(group: number, key: SortKey): boolean {
    const at = group * GROUP_SIZE
    const bar = this.#bars[group]
    if (typeof key === 'number' && bar === bar) return key * this.#direction < bar * this.#direction
    return this.#groups[at + COUNT] < this.#limit || this.#beats(key, this.#groups[at + WORST])
  }

  add(group: number, key: SortKey, record: unknown, place: Readonly<Place>, text?: RecordText): void {
    if (group === STRAYS) return this.#keep(this.#records.size, key, record, place, text)
    if (!this.admits(group, key)) return
    const groups = this.#groups
    const at = group * GROUP_SIZE
    let candidate = this.#records.size
    if (groups[at + COUNT] < this.#limit) groups[at + COUNT]++
    else {
      candidate = groups[at + WORST]
      groups[at + WORST] = this.#candidates[candidate * CANDIDATE_SIZE + BETTER]
    }
    this.#keep(candidate, key, record, place, text)

    const candidates = this.#candidates
    let worse = NONE
    let better = groups[at + WORST]
    while (better !== NONE && this.#beats(key, better))
      better = candidates[(worse = better) * CANDIDATE_SIZE + BETTER]
    candidates[candidate * CANDIDATE_SIZE + BETTER] = better
    if (worse === NONE) groups[at + WORST] = candidate
    else candidates[worse * CANDIDATE_SIZE + BETTER] = candidate
    if (groups[at + COUNT] === this.#limit)
      this.#bars[group] = candidates[groups[at + WORST] * CANDIDATE_SIZE + KEY]
  }

  /** They are gathered anew only after about as many records as there are groups have entered, which bounds the cost. */
  bars(): Bars | undefined {
    if (this.#arrived <= this.#nextBarsAt) return this.#shared
    this.#nextBarsAt = this.#arrived + this.#groupCount
    const bars = this.#bars.slice(STRAYS + 1, this.#groupCount)
    return (this.#shared = { keys: this.#groupKeys.copy(new Room()), bars })
  }

  /** For one to which nothing is added: it then admits only what beats these. */
  takeBars(given: Bars): void {
    if (given === this.#shared) return
    this.#shared = given
    const numbers = this.#groupKeys.take(given.keys, true)
    while (this.#groupCount <= this.#groupKeys.size) this.#addGroup()
    numbers.forEach((number, key) => (this.#bars[STRAYS + 1 + number] = given.bars[key]))
  }

  *sorted(): Generator<Held | PlacedText> {
    for (const candidate of this.#order()) {
      const { file, path, text } = this.#places[candidate]
      const line = this.#candidates[candidate * CANDIDATE_SIZE + LINE]
      const index = this.#candidates[candidate * CANDIDATE_SIZE + INDEX]
      const held = this.#records.textAt(candidate)
      yield held
        ? { bytes: held.bytes, start: held.start, end: held.end, file, line, index }
        : { record: this.#records.get(candidate), place: { file, line, index, path, text } }
    }
  }

  #order(): number[] {
    // The sort reads these at random, so they should lie close together.
    const keys = this.#places.map((_, candidate) => this.#keyOf(candidate))
    const arrivals = this.#places.map(
      (_, candidate) => this.#candidates[candidate * CANDIDATE_SIZE + ARRIVAL],
    )
    const direction = this.#direction
    return [...keys.keys()].sort(
      (a, b) => compareKeys(keys[a], keys[b], direction) || arrivals[a] - arrivals[b],
    )
  }

  #addGroup(): void {
    const group = this.#groupCount++
    this.#groups = withRoom(this.#groups, this.#groupCount * GROUP_SIZE)
    this.#groups[group * GROUP_SIZE + WORST] = NONE
    this.#bars = withRoom(this.#bars, this.#groupCount)
    this.#bars[group] = NaN
  }

  #keep(candidate: number, key: SortKey, record: unknown, place: Readonly<Place>, text?: RecordText): void {
    const at = candidate * CANDIDATE_SIZE
    const candidates = (this.#candidates = withRoom(this.#candidates, at + CANDIDATE_SIZE))
    candidates[at + KEY] = typeof key === 'number' ? key : NaN
    candidates[at + ARRIVAL] = this.#arrived++
    candidates[at + LINE] = place.line
    candidates[at + INDEX] = place.index
    if (typeof key !== 'number') this.#otherKeys[candidate] = detachedKey(key)
    const latest = this.#latestPlace
    const isAlike = latest?.file === place.file && latest.path === place.path && latest.text === place.text
    this.#places[candidate] = isAlike ? latest : (this.#latestPlace = { ...place })
    this.#records.set(candidate, record, text)
  }

  #keyOf(candidate: number): SortKey {
    const number = this.#candidates[candidate * CANDIDATE_SIZE + KEY]
    return number === number ? number : this.#otherKeys[candidate]
  }

  #beats(key: SortKey, candidate: number): boolean {
    return compareKeys(key, this.#keyOf(candidate), this.#direction) < 0
  }
}
