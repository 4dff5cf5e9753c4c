/** `first` and `last`. Scalars are kept as words (key-words.ts), which pass between threads as they are. */
import type { Room } from '../../system/room.ts'
import { copyOf } from '../../values/copy.ts'
import type { Column, SavedColumn } from './columns.ts'
import { withRoom } from './growth.ts'
import { KeyReader } from './key-words.ts'
import { KeyWriter } from './key-writer.ts'
import { isScalar } from './record-words.ts'
import { TextInRow } from './text-in-row.ts'

// A group's fields: where its words start, how many they are, and how many would fit there.
const START = 0
const LENGTH = 1
const ROOM = 2
const STRIDE = 3
// In the place of a length.
const NO_VALUE = 0
const OTHER_VALUE = -1

const written = new KeyWriter()

export class EndColumn implements Column {
  readonly #keepsFirst: boolean
  #spans = new Int32Array(0)
  #words = new Int32Array(0)
  #used = 0
  #groups = 0
  readonly #others = new Map<number, unknown>()
  #reader: KeyReader | undefined

  constructor(keepsFirst: boolean) {
    this.#keepsFirst = keepsFirst
  }

  get bytesPerGroup(): number {
    return 4 * STRIDE + (4 * this.#used + 100 * this.#others.size) / Math.max(1, this.#groups)
  }

  reserve(groups: number): void {
    this.#groups = groups
    this.#spans = withRoom(this.#spans, STRIDE * groups)
  }
  add(group: number, value: unknown): void {
    if (!this.#wants(group)) return
    written.at = 0
    if (value instanceof TextInRow) value.writeTo(written)
    else if (!isScalar(value) || !written.write(value)) return this.#putOther(group, copyOf(value))
    this.#put(group, written.words, 0, written.at)
  }
  result(group: number): unknown {
    const start = this.#spans[STRIDE * group + START]
    const length = this.#spans[STRIDE * group + LENGTH]
    if (length <= NO_VALUE) return length === NO_VALUE ? null : this.#others.get(group)
    return (this.#reader ??= new KeyReader(this.#words)).values(start, start + length)[0]
  }
  save(groups: number, room: Room): SavedColumn {
    const arrays = [room.copy(this.#spans, STRIDE * groups), room.copy(this.#words, this.#used)]
    const values = [...this.#others]
    this.#spans.fill(0, 0, STRIDE * groups)
    this.#used = 0
    this.#others.clear()
    return { arrays, values }
  }
  merge({ arrays, values }: SavedColumn, targets: Int32Array): void {
    const [spans, words] = arrays as Int32Array[]
    const others = new Map(values as [number, unknown][])
    for (let from = 0; from < targets.length; from++) {
      const group = targets[from]
      const length = spans[STRIDE * from + LENGTH]
      if (length === NO_VALUE || group < 0 || !this.#wants(group)) continue
      if (length === OTHER_VALUE) this.#putOther(group, others.get(from))
      else this.#put(group, words, spans[STRIDE * from + START], length)
    }
  }

  #wants(group: number): boolean {
    return !this.#keepsFirst || this.#spans[STRIDE * group + LENGTH] === NO_VALUE
  }

  /** A group that outgrows its room gets at least twice as much, so little is left behind. */
  #put(group: number, source: Int32Array, start: number, length: number): void {
    const spans = this.#spans
    const span = STRIDE * group
    if (spans[span + LENGTH] === OTHER_VALUE) this.#others.delete(group)
    if (length > spans[span + ROOM]) {
      spans[span + START] = this.#used
      this.#used += spans[span + ROOM] = Math.max(length, 2 * spans[span + ROOM])
      this.#words = withRoom(this.#words, this.#used)
    }
    const words = this.#words
    for (let at = 0, to = spans[span + START]; at < length; at++) words[to + at] = source[start + at]
    spans[span + LENGTH] = length
    this.#reader = undefined
  }

  #putOther(group: number, value: unknown): void {
    this.#spans[STRIDE * group + LENGTH] = OTHER_VALUE
    this.#others.set(group, value)
  }
}
