/**
 * `min` and `max`. While a group has only numbers, only dates or only short ASCII texts such as times, the best lies in
 * typed arrays. A group that meets anything else gets an accumulator.
 */
import type { Room } from '../../system/room.ts'
import type { Direction } from '../../values/order.ts'
import { Extreme, type Ranked } from '../aggregation/accumulators.ts'
import { takeAll, type Column, type SavedColumn } from './columns.ts'
import { withRoom, withZeros } from './growth.ts'
import { PackedText, TEXT_WORDS, textAt } from './packed-text.ts'

// What is known of a group.
const NO_VALUE = 0
const ONLY_NUMBERS = 1
const ONLY_DATES = 2
const ONLY_TEXTS = 3
const OTHER_VALUES = 4

const packed = new PackedText()

export class ExtremeColumn implements Column<Ranked | PackedText> {
  readonly #direction: Direction
  /** For each group: what is known, and the best number or the length of the best text. */
  #pairs: Float64Array = new Float64Array(0)
  #texts = new Int32Array(0)
  #others: Extreme[] = []

  constructor(direction: Direction) {
    this.#direction = direction
  }

  get bytesPerGroup(): number {
    return 16 + (this.#texts.length > 0 ? 4 * TEXT_WORDS : 0)
  }

  reserve(groups: number, before: number): void {
    this.#pairs = withZeros(this.#pairs, 2 * before, 2 * groups)
  }
  /** Short, so that V8 puts it into the loop over rows. Most numbers change nothing. */
  add(group: number, value: Ranked | PackedText): void {
    const pairs = this.#pairs
    if (typeof value !== 'number' || pairs[2 * group] !== ONLY_NUMBERS) this.#addAny(group, value)
    else if (value * this.#direction < pairs[2 * group + 1] * this.#direction) pairs[2 * group + 1] = value
  }
  result(group: number): unknown {
    const known = this.#pairs[2 * group]
    if (known === ONLY_NUMBERS) return this.#pairs[2 * group + 1]
    if (known === ONLY_DATES) return new Date(this.#pairs[2 * group + 1])
    if (known === ONLY_TEXTS) return this.#bestOf(group)
    return known === NO_VALUE ? null : this.#others[group].result()
  }
  save(groups: number, room: Room): SavedColumn {
    const values = this.#others.flatMap((other) => [other.save()])
    this.#others = []
    const texts = room.copy(this.#texts, Math.min(this.#texts.length, TEXT_WORDS * groups))
    return { arrays: [takeAll(this.#pairs, 2 * groups, room), texts], values }
  }
  merge({ arrays: [pairs, texts], values }: SavedColumn, targets: Int32Array): void {
    for (let from = 0, other = 0; from < targets.length; from++) {
      const group = targets[from]
      const known = pairs[2 * from]
      if (known === OTHER_VALUES) other++
      if (known === NO_VALUE || group < 0) continue
      if (known === OTHER_VALUES) this.add(group, (values as Ranked[])[other - 1])
      else if (known !== ONLY_TEXTS) this.#addNumber(group, known, pairs[2 * from + 1])
      else this.#addText(group, texts as Int32Array, TEXT_WORDS * from, pairs[2 * from + 1])
    }
  }

  #addAny(group: number, value: Ranked | PackedText): void {
    if (typeof value === 'number') this.#addNumber(group, ONLY_NUMBERS, value)
    else if (value instanceof PackedText) this.#addText(group, value.words, 0, value.length)
    else if (typeof value === 'string' && packed.takes(value)) this.#addAny(group, packed)
    else if (typeof value === 'object' && value.value?.constructor === Date)
      this.#addNumber(group, ONLY_DATES, value.key as number)
    else this.#addOther(group, value)
  }

  #addNumber(group: number, kind: number, number: number): void {
    const pairs = this.#pairs
    const known = pairs[2 * group]
    if (known !== kind && known !== NO_VALUE) return this.#addOther(group, rankedOf(kind, number))
    if (known === kind && !(number * this.#direction < pairs[2 * group + 1] * this.#direction)) return
    pairs[2 * group] = kind
    pairs[2 * group + 1] = number
  }

  #addText(group: number, words: Int32Array, start: number, length: number): void {
    const pairs = this.#pairs
    const known = pairs[2 * group]
    if (known !== ONLY_TEXTS && known !== NO_VALUE) return this.#addOther(group, textAt(words, start, length))
    const at = TEXT_WORDS * group
    if (at + TEXT_WORDS > this.#texts.length) this.#texts = withRoom(this.#texts, at + TEXT_WORDS)
    const texts = this.#texts
    let same = 0
    if (known === ONLY_TEXTS) {
      while (same < TEXT_WORDS && texts[at + same] === words[start + same]) same++
      const order = same < TEXT_WORDS ? words[start + same] - texts[at + same] : length - pairs[2 * group + 1]
      if (order * this.#direction >= 0) return
    }
    for (; same < TEXT_WORDS; same++) texts[at + same] = words[start + same]
    pairs[2 * group] = ONLY_TEXTS
    pairs[2 * group + 1] = length
  }

  #addOther(group: number, value: Ranked): void {
    const other = (this.#others[group] ??= new Extreme(this.#direction))
    const known = this.#pairs[2 * group]
    if (known !== NO_VALUE && known !== OTHER_VALUES) other.add(this.#bestOf(group))
    this.#pairs[2 * group] = OTHER_VALUES
    other.add(value)
  }

  #bestOf(group: number): Ranked {
    const [known, number] = [this.#pairs[2 * group], this.#pairs[2 * group + 1]]
    return known === ONLY_TEXTS ? textAt(this.#texts, TEXT_WORDS * group, number) : rankedOf(known, number)
  }
}

function rankedOf(kind: number, number: number): Ranked {
  return kind === ONLY_DATES ? { key: number, value: new Date(number) } : number
}
