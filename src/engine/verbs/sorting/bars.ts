/** For each group of a sort, the key that a record must beat to be among its first. A tie loses, having come later. */
import { Bytes, copyBytes } from '../../system/bytes.ts'
import type { Direction, SortKey } from '../../values/order.ts'
import { keyLengthAt } from './entries.ts'
import { HEADER_SIZE } from './entry-layout.ts'
import { mostKeyBytes, numberIn, writeKey } from './key-bytes.ts'

export interface SavedBars {
  readonly keys: Uint8Array
  /** For each group, where its key starts and ends. Both are 0 if it has none. */
  readonly spans: Int32Array
  /** The keys that are numbers, and NaN for all else. Most records touch only these. */
  readonly numbers: Float64Array
}

const NONE: SavedBars = { keys: new Uint8Array(0), spans: new Int32Array(0), numbers: new Float64Array(0) }

let scratch = Bytes.ofSize(0)

/** It never changes. */
export class Bars {
  readonly saved: SavedBars
  readonly #direction: Direction
  readonly #keys: Bytes
  readonly #spans: Int32Array
  readonly #numbers: Float64Array

  constructor(direction: Direction, saved = NONE) {
    this.saved = saved
    this.#direction = direction
    this.#keys = new Bytes(Buffer.from(saved.keys.buffer))
    this.#spans = saved.spans
    this.#numbers = saved.numbers
  }

  admits(group: number, key: SortKey): boolean {
    if (group >= this.#numbers.length) return true
    const bar = this.#numbers[group]
    if (typeof key === 'number' && bar === bar) return key * this.#direction < bar * this.#direction
    scratch = scratch.withRoom(mostKeyBytes(key), 0)
    return this.#admitsBytes(group, scratch.view, 0, writeKey(scratch, 0, key, this.#direction))
  }

  admitsEntry(group: number, view: DataView, entry: number): boolean {
    if (group >= this.#numbers.length) return true
    const start = entry + HEADER_SIZE
    const lead = (numberIn(view, start, this.#direction) - this.#numbers[group]) * this.#direction
    return lead === lead ? lead < 0 : this.#admitsBytes(group, view, start, start + keyLengthAt(view, entry))
  }

  /** No key's bytes begin with another's, so a bar of another length differs before either ends. */
  #admitsBytes(group: number, view: DataView, start: number, end: number): boolean {
    if (this.#spans[2 * group + 1] === 0) return true
    const offset = this.#spans[2 * group] - start
    const bars = this.#keys.view
    while (start < end && view.getUint8(start) === bars.getUint8(start + offset)) start++
    return start < end && view.getUint8(start) < bars.getUint8(start + offset)
  }
}

/** Makes the bars that follow on others. */
export class BarRaiser {
  readonly #direction: Direction
  readonly #spans: Int32Array
  readonly #numbers: Float64Array
  #keys = Bytes.ofSize(0)
  #end = 0

  constructor(direction: Direction, groupCount: number) {
    this.#direction = direction
    this.#spans = new Int32Array(2 * groupCount)
    this.#numbers = new Float64Array(groupCount).fill(NaN)
  }

  /** The group's bar is the key that lies there. */
  set(group: number, source: Bytes, start: number, end: number): void {
    this.#keys = this.#keys.withRoom(this.#end + end - start, this.#end)
    this.#spans[2 * group] = this.#end
    this.#spans[2 * group + 1] = this.#end = copyBytes(source, start, end, this.#keys, this.#end)
    this.#numbers[group] = numberIn(source.view, start, this.#direction)
  }

  /** A group that has got no bar keeps its old one. */
  finish({ saved: { keys, spans } }: Bars): Bars {
    const old = new Bytes(Buffer.from(keys.buffer))
    for (let at = 0; at < spans.length; at += 2)
      if (this.#spans[at + 1] === 0 && spans[at + 1] > 0) this.set(at / 2, old, spans[at], spans[at + 1])
    return new Bars(this.#direction, { keys: this.#keys.buffer, spans: this.#spans, numbers: this.#numbers })
  }
}

/** `groups` has a new number for each group, below `count`. */
export function renumbered(saved: SavedBars, groups: Int32Array, count: number): SavedBars {
  const spans = new Int32Array(2 * count)
  const numbers = new Float64Array(count).fill(NaN)
  for (let old = 0; old < saved.numbers.length; old++) {
    spans[2 * groups[old]] = saved.spans[2 * old]
    spans[2 * groups[old] + 1] = saved.spans[2 * old + 1]
    numbers[groups[old]] = saved.numbers[old]
  }
  return { keys: saved.keys, spans, numbers }
}
