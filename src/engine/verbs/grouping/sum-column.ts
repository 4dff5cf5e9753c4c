/**
 * The first two parts of an `ExactSum` for each group, which hold any ordinary sum, and for a mean a count.
 *
 * Terms are first only noted, since a loop that does nothing else adds them three times as fast. Where the groups have
 * only a term or two each, the notes themselves are saved, and so each term is added just once. The column that merges
 * them waits for those of many blocks: reading a block pushes the sums out of the cache.
 */
import type { Room } from '../../system/room.ts'
import type { Numeric } from '../../values/decimal.ts'
import { errorOfAdding, ExactSum, NEAR_OVERFLOW, type SavedSum } from '../../values/exact-sum.ts'
import { takeAll, type Column, type SavedColumn } from './columns.ts'
import { withRoom, withZeros } from './growth.ts'

/** More than most blocks have records. */
const USUAL_NOTES = 2 ** 15
const MOST_MERGED = 2 ** 17
/** From this many terms for each group, their sums are quicker to merge than they are. */
const TERMS_WORTH_ADDING = 3

export class SumColumn implements Column<Numeric> {
  readonly bytesPerGroup: number
  readonly #stride: number
  #parts: Float64Array = new Float64Array(0)
  /** What the two parts could not hold. */
  readonly #rests = new Map<number, ExactSum>()
  #notedGroups = new Int32Array(USUAL_NOTES)
  #notedTerms = new Float64Array(USUAL_NOTES)
  #noted = 0
  #groups = 0
  /** Whether the notes are all that it has. */
  #hasOnlyNotes = true

  constructor(isMean: boolean) {
    this.#stride = isMean ? 3 : 2
    this.bytesPerGroup = 8 * this.#stride
  }

  reserve(groups: number, before: number): void {
    this.#groups = groups
    this.#parts = withZeros(this.#parts, before * this.#stride, groups * this.#stride)
  }
  add(group: number, term: Numeric): void {
    if (typeof term !== 'number') return this.#addBigInteger(group, term)
    this.#notedGroups[this.#noted] = group
    this.#notedTerms[this.#noted] = term
    if (++this.#noted === this.#notedGroups.length) this.#whenNotesAreFull()
  }
  addAll(groups: Int32Array, terms: Float64Array, count: number): void {
    const stride = this.#stride
    this.#hasOnlyNotes = false
    for (let row = 0; (row = addOrdinary(this.#parts, stride, groups, terms, row, count)) < count; row++) {
      if (stride === 3) this.#parts[3 * groups[row] + 2]++
      this.#addTerm(groups[row], terms[row], 0)
    }
  }
  result(group: number): Numeric | null {
    this.#addNoted()
    const at = group * this.#stride
    const parts = this.#parts
    const count = this.#stride === 3 ? parts[at + 2] : undefined
    if (count === 0) return null
    const rest = this.#rests.size > 0 ? this.#rests.get(group) : undefined
    if (!rest) return (parts[at] + parts[at + 1]) / (count ?? 1)
    rest.add(parts[at])
    rest.add(parts[at + 1])
    parts[at] = parts[at + 1] = 0
    return count === undefined ? rest.total() : rest.dividedBy(count)
  }
  /** For a mean. */
  countOf(group: number): number {
    this.#addNoted()
    return this.#parts[3 * group + 2]
  }
  addTo(sum: ExactSum, group: number): ExactSum {
    this.#addNoted()
    sum.add(this.#parts[group * this.#stride])
    sum.add(this.#parts[group * this.#stride + 1])
    if (this.#rests.size > 0 && this.#rests.has(group)) sum.merge(this.#restOf(group).save())
    return sum
  }
  addBigProduct(group: number, a: Numeric, b: Numeric): void {
    this.#hasOnlyNotes = false
    this.#restOf(group).addProduct(a, b)
  }
  save(groups: number, room: Room): SavedColumn {
    const noted = this.#noted
    if (this.#hasOnlyNotes && noted < TERMS_WORTH_ADDING * groups) {
      this.#noted = 0
      return { arrays: [room.copy(this.#notedTerms, noted), room.copy(this.#notedGroups, noted)] }
    }
    this.#addNoted()
    const values = [...this.#rests].map(([group, rest]) => [group, rest.save()])
    this.#rests.clear()
    this.#hasOnlyNotes = true
    return { arrays: [takeAll(this.#parts, groups * this.#stride, room)], values }
  }
  merge({ arrays: [numbers, groups], values }: SavedColumn, targets: Int32Array): void {
    this.#hasOnlyNotes = false
    if (groups) return this.#mergeNotes(groups as Int32Array, numbers as Float64Array, targets)
    this.#mergeParts(numbers as Float64Array, targets)
    for (const [from, rest] of values as [number, SavedSum][])
      if (targets[from] >= 0) this.#restOf(targets[from]).merge(rest)
  }

  #whenNotesAreFull(): void {
    if (this.#noted >= Math.min(MOST_MERGED, TERMS_WORTH_ADDING * this.#groups)) this.#addNoted()
    else this.#reserveNotes(this.#noted + 1)
  }

  #reserveNotes(count: number): void {
    this.#notedGroups = withRoom(this.#notedGroups, count)
    this.#notedTerms = withRoom(this.#notedTerms, count)
  }

  #addNoted(): void {
    if (this.#noted === 0) return
    this.addAll(this.#notedGroups, this.#notedTerms, this.#noted)
    this.#noted = 0
  }

  #mergeNotes(groups: Int32Array, terms: Float64Array, targets: Int32Array): void {
    const first = this.#noted
    this.#noted += terms.length
    this.#reserveNotes(this.#noted)
    renumber(groups, targets, this.#notedGroups.subarray(first))
    this.#notedTerms.set(terms, first)
    if (this.#noted >= MOST_MERGED) this.#addNoted()
  }

  #addBigInteger(group: number, integer: bigint): void {
    this.#hasOnlyNotes = false
    if (this.#stride === 3) this.#parts[3 * group + 2]++
    this.#restOf(group).add(integer)
  }

  #mergeParts(parts: Float64Array, targets: Int32Array): void {
    const stride = this.#stride
    for (let from = 0, at = 0; from < targets.length; from++, at += stride) {
      const group = targets[from]
      if (group < 0) continue
      this.#addTerm(group, parts[at], parts[at + 1])
      if (stride === 3) this.#parts[3 * group + 2] += parts[at + 2]
    }
  }

  /** `small` is a second term, like the error of a sum. */
  #addTerm(group: number, term: number, small: number): void {
    const parts = this.#parts
    const at = group * this.#stride
    const high = parts[at] + term
    if (!(Math.abs(high) < NEAR_OVERFLOW)) return this.#addRests(group, term, small)
    const error = errorOfAdding(parts[at], term, high)
    const errors = error + small
    const middle = parts[at + 1] + errors
    const firstRest = errorOfAdding(error, small, errors)
    const secondRest = errorOfAdding(parts[at + 1], errors, middle)
    parts[at] = high
    parts[at + 1] = middle
    if (firstRest !== 0 || secondRest !== 0) this.#addRests(group, firstRest, secondRest)
  }

  #addRests(group: number, first: number, second: number): void {
    const rest = this.#restOf(group)
    rest.add(first)
    rest.add(second)
  }

  #restOf(group: number): ExactSum {
    let rest = this.#rests.get(group)
    if (!rest) this.#rests.set(group, (rest = new ExactSum()))
    return rest
  }
}

function renumber(groups: Int32Array, targets: Int32Array, result: Int32Array): void {
  for (let row = 0; row < groups.length; row++) result[row] = targets[groups[row]]
}

/** Gives the first row whose term the two parts cannot hold, or `count`. With no call in it, V8 checks each array only once. */
function addOrdinary(
  parts: Float64Array,
  stride: number,
  groups: Int32Array,
  terms: Float64Array,
  row: number,
  count: number,
): number {
  for (; row < count; row++) {
    if (groups[row] < 0) continue
    const at = groups[row] * stride
    const high = parts[at] + terms[row]
    const error = errorOfAdding(parts[at], terms[row], high)
    const middle = parts[at + 1] + error
    if (errorOfAdding(parts[at + 1], error, middle) !== 0 || !(Math.abs(high) < NEAR_OVERFLOW)) break
    parts[at] = high
    parts[at + 1] = middle
    if (stride === 3) parts[at + 2]++
  }
  return row
}
