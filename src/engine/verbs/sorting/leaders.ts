/**
 * Stands before a sort of which only the first N records are wanted, or the first N of each group, and keeps the others
 * from it. It may let too many through, since the stage after the sort takes only what it wants.
 *
 * Candidates gather until they have doubled, and then each group is cut to its best N. The key of the last one kept is
 * the group's bar, which turns nearly every later record away. Workers get the bars as a hint, and cut each block's
 * candidates themselves. Only a group's bar is touched for each record, so many groups cost little more than few.
 */
import type { Place } from '../../model/place.ts'
import type { UserFunction } from '../../model/scope.ts'
import type { RecordText, Shift } from '../../model/sorting.ts'
import { Room } from '../../system/room.ts'
import type { Direction, SortKey } from '../../values/order.ts'
import { completed, type SavedGroups } from '../grouping/group-table.ts'
import { withRoom } from '../grouping/growth.ts'
import { FETCHED_TOGETHER, KeyTable, type SavedKeys } from '../grouping/key-table.ts'
import { BarRaiser, Bars, renumbered, type SavedBars } from './bars.ts'
import { Candidates, type SavedCandidates } from './candidates.ts'
import { markLosers } from './cut.ts'
import type { Sorter } from './sorter.ts'

export interface LeaderLimits {
  /** Fewer candidates are not worth a cut. */
  readonly leastCut: number
  /** If more than this is left after a cut, all records go to the sort, which can spill. */
  readonly keptBytes: number
  /** Fewer are never too large a share of the input. */
  readonly leastJudged: number
}

const DEFAULT_LIMITS: LeaderLimits = { leastCut: 64, keptBytes: 32 * 2 ** 20, leastJudged: 2 ** 14 }
/** Where the leaders are this share of the input, it is quicker to sort everything. */
const LARGEST_SHARE = 0.1
const SCRATCH_SIZE = 2 ** 15

/** No value is written as this. It is the key of `UNCUT_GROUP`: records whose own cannot be had, for the next stage to report. */
const STRAY_KEY = { number: 0, names: [] }
/** Without groups, all records are in this one. */
const ONLY_GROUP = 1
const UNKNOWN = -1

export interface Top {
  readonly count: number
  /** Gives a record's group. It is pure. */
  readonly group?: UserFunction
  readonly inputSize?: number
}

export interface SavedLeaders {
  readonly candidates: SavedCandidates
  readonly groups: NamedGroups | undefined
}

/** The group of each of some candidates, as `SavedGroups` names them. */
type NamedGroups = Pick<SavedGroups, 'targets' | 'keys'>

export interface LeadersHint {
  readonly bars: SavedBars
  readonly keys: SavedKeys | undefined
}

export class Leaders {
  /** Set once so many records lead that later ones should go straight to the sort. It then keeps none back. */
  isOverrun = false

  readonly #top: Top
  readonly #direction: Direction
  readonly #sorter: Sorter
  readonly #limits: LeaderLimits
  readonly #candidates: Candidates
  readonly #keys = new KeyTable(false)
  /** The keys of the latest candidates. They are looked up together, so that the processor waits for all at once. */
  readonly #coming = new KeyTable(false)
  #scratch: ArrayBuffer | undefined
  readonly #noBars: Bars
  #bars: Bars
  #hint: { readonly saved: LeadersHint; readonly bars: Bars } | undefined
  /** On a worker, by its own number of a group: the main thread's plus one, where a hint has told that. */
  #theirGroups = new Int32Array(0)
  /** How many were left after the last cut. */
  #kept = 0
  /** The group of the record that has just been admitted. */
  #admitted = UNKNOWN

  constructor(top: Top, direction: Direction, sorter: Sorter, limits = DEFAULT_LIMITS) {
    this.#top = top
    this.#direction = direction
    this.#sorter = sorter
    this.#limits = limits
    this.#candidates = new Candidates(direction)
    this.#bars = this.#noBars = new Bars(direction)
    this.#keys.object(STRAY_KEY)
    this.#keys.finish()
    if (!top.group) this.#keys.numberOf(null)
  }

  groupOf(record: unknown): number {
    this.#writeGroupKey(record, this.#keys)
    return this.#keys.finish()
  }

  /** After it has given true, that record must be the next that is added. */
  admits(key: SortKey, group = ONLY_GROUP): boolean {
    if (!this.#bars.admits(group, key)) return false
    this.#lookUpComing()
    this.#admitted = group
    return true
  }

  add(key: SortKey, record: unknown, place: Readonly<Place>, text: RecordText | undefined): void {
    const candidates = this.#candidates
    const group = this.#top.group ? this.#admitted : ONLY_GROUP
    this.#admitted = UNKNOWN
    const entry = candidates.begin(key, text)
    if (group === ONLY_GROUP && !this.#bars.admitsEntry(group, candidates.bytes.view, entry)) return
    candidates.finish(record, place, text)
    candidates.groups[candidates.size - 1] = group
    if (group === UNKNOWN) {
      this.#writeGroupKey(record, this.#coming)
      if (this.#coming.append() < FETCHED_TOGETHER - 1) return
      this.#lookUpComing()
    }
    this.#cutIfMany()
  }

  /** Gives the sort all that may lead. */
  finish(): void {
    this.#lookUpComing()
    this.#cut()
    this.#candidates.moveTo(this.#sorter)
  }

  /** Gives the sort all candidates, so that later records may follow them there. */
  overrun(): void {
    this.#lookUpComing()
    this.#candidates.moveTo(this.#sorter)
    this.isOverrun = true
  }

  /** For a worker that is not overrun. It forgets the bars too, since its next block may come earlier in the input. */
  save(room: Room): SavedLeaders | undefined {
    const candidates = this.#candidates
    this.#lookUpComing()
    if (candidates.size > this.#top.count * (this.#keys.size - 1)) this.#cut()
    this.#bars = this.#noBars
    this.#kept = 0
    if (candidates.size === 0) return undefined
    return { groups: this.#top.group && this.#namedGroups(room), candidates: candidates.save(room) }
  }

  merge({ candidates, groups }: SavedLeaders, shift: Shift): void {
    this.#lookUpComing()
    const first = this.#candidates.size
    this.#candidates.addSaved(candidates, shift)
    this.#sieve(first, groups)
    this.#cutIfMany()
  }

  /** The same object until the bars change. */
  hint(): LeadersHint {
    const bars = this.#bars
    if (this.#hint?.bars !== bars)
      this.#hint = { bars, saved: { bars: bars.saved, keys: this.#top.group && this.#keys.copy(new Room()) } }
    return this.#hint.saved
  }

  takeHint(saved: LeadersHint): void {
    if (this.#hint?.saved !== saved) {
      const groups = saved.keys && this.#keys.take(saved.keys, true)
      const bars = groups ? renumbered(saved.bars, groups, this.#keys.size) : saved.bars
      this.#theirGroups = new Int32Array(this.#keys.size)
      groups?.forEach((own, theirs) => (this.#theirGroups[own] = theirs + 1))
      this.#hint = { saved, bars: new Bars(this.#direction, bars) }
    }
    this.#bars = this.#hint.bars
  }

  #namedGroups(room: Room): NamedGroups {
    const { groups, size } = this.#candidates
    const theirGroups = (this.#theirGroups = withRoom(this.#theirGroups, this.#keys.size))
    const targets = room.array(groups, size)
    const unknown = room.array(groups, size)
    let count = 0
    for (let at = 0; at < size; at++) {
      targets[at] = theirGroups[groups[at]] - 1
      if (targets[at] < 0) unknown[count++] = groups[at]
    }
    return { targets, keys: this.#keys.copy(room, unknown.subarray(0, count)) }
  }

  #writeGroupKey(record: unknown, keys: KeyTable): void {
    try {
      keys.begin()
      keys.value(this.#top.group!.call(record), 0)
    } catch {
      keys.begin()
      keys.object(STRAY_KEY)
    }
  }

  #lookUpComing(): void {
    const coming = this.#coming
    if (coming.size === 0) return
    const room = new Room((this.#scratch ??= new ArrayBuffer(SCRATCH_SIZE)))
    const targets = room.array(this.#candidates.groups, coming.size).fill(-1)
    this.#sieve(this.#candidates.size - coming.size, { targets, keys: coming.copy(room) })
    coming.clear()
  }

  /** Gives the candidates from `first` on their groups, and drops those that do not beat the bar. */
  #sieve(first: number, named: NamedGroups | undefined): void {
    const candidates = this.#candidates
    const { groups, starts, bytes, size } = candidates
    const bars = this.#bars
    if (named) groups.set(completed(named.targets, this.#keys.take(named.keys, true)), first)
    else groups.fill(ONLY_GROUP, first, size)
    for (let at = first; at < size; at++)
      candidates.mark(starts[at], !bars.admitsEntry(groups[at], bytes.view, starts[at]))
    candidates.dropLosers(first)
  }

  /** New bars take time for every group, so the candidates must be at least as many. */
  #cutIfMany(): void {
    const candidates = this.#candidates
    const { leastCut, keptBytes, leastJudged } = this.#limits
    if (this.isOverrun) return this.overrun()
    const isMany = candidates.size >= Math.max(2 * this.#kept, this.#keys.size, leastCut)
    if (!isMany && candidates.weight < 2 * keptBytes) return
    const raiser = new BarRaiser(this.#direction, this.#keys.size)
    this.#cut(raiser)
    this.#bars = raiser.finish(this.#bars)
    const { inputSize = Infinity } = this.#top
    const mostBytes = Math.min(
      keptBytes,
      candidates.size < leastJudged ? Infinity : LARGEST_SHARE * inputSize,
    )
    if (candidates.weight > mostBytes) this.overrun()
    this.#kept = candidates.size
  }

  #cut(raiser?: BarRaiser): void {
    markLosers(this.#candidates, this.#top.count, this.#keys.size, raiser)
    this.#candidates.dropLosers()
  }
}
