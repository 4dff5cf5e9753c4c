/** Records that may be among the first of a sort, as entries (entry-layout.ts) in the order of their arrival. */
import type { Held, Place } from '../../model/place.ts'
import type { RecordText, Shift } from '../../model/sorting.ts'
import { Bytes, copyBytes, copyLong } from '../../system/bytes.ts'
import type { Room } from '../../system/room.ts'
import { copyOf } from '../../values/copy.ts'
import type { Direction, SortKey } from '../../values/order.ts'
import { pack, unpack } from '../../values/pack.ts'
import { withRoom } from '../grouping/growth.ts'
import { endOf, keyLengthAt } from './entries.ts'
import { BODY_LENGTH, HEADER_SIZE, INDEX, KEY_LENGTH, LINE, ORIGIN } from './entry-layout.ts'
import { mostKeyBytes, writeKey, WrittenKey } from './key-bytes.ts'
import type { Sorter } from './sorter.ts'

/** The file of a record whose text is its entry's body, or else the record itself. Most are dropped, so none is packed. */
type Source = string | Held

/** About what a candidate takes beside its entry. */
const TEXT_WEIGHT = 16
const RECORD_WEIGHT = 400

export interface SavedCandidates {
  readonly bytes: Uint8Array
  readonly sources: string
}

export class Candidates {
  size = 0
  bytes = Bytes.ofSize(0)
  /** Where each entry starts, and last where they end. */
  starts = new Int32Array(1)
  /** A number for each, which the owner sets. */
  groups = new Int32Array(1)

  readonly #direction: Direction
  readonly #sources: Source[] = []

  constructor(direction: Direction) {
    this.#direction = direction
  }

  get byteLength(): number {
    return this.starts[this.size]
  }

  /** About what they take in all, in bytes. */
  get weight(): number {
    return (
      this.byteLength + this.size * (typeof this.#sources.at(-1) === 'string' ? TEXT_WEIGHT : RECORD_WEIGHT)
    )
  }

  /** Writes the next entry as far as its key, and gives where it starts. It counts only once it is finished. */
  begin(key: SortKey, text: RecordText | undefined): number {
    const entry = this.byteLength
    const bytes = this.#withRoom(HEADER_SIZE + mostKeyBytes(key) + (text ? text.end - text.start : 0))
    const body = writeKey(bytes, entry + HEADER_SIZE, key, this.#direction)
    bytes.view.setInt32(entry + KEY_LENGTH, body - entry - HEADER_SIZE, true)
    return entry
  }

  finish(record: unknown, place: Readonly<Place>, text: RecordText | undefined): void {
    const { bytes, byteLength: entry } = this
    const { view } = bytes
    if (text)
      copyBytes(text.bytes, text.start, text.end, bytes, entry + HEADER_SIZE + keyLengthAt(view, entry))
    view.setInt32(entry + BODY_LENGTH, text ? text.end - text.start : 0, true)
    view.setInt32(entry + ORIGIN, 0)
    view.setFloat64(entry + LINE, place.line, true)
    view.setFloat64(entry + INDEX, place.index, true)
    this.#append(text ? place.file : { record: copyOf(record), place: { ...place } })
  }

  /** Drops those from `first` on that are marked. */
  dropLosers(first = 0): void {
    const { bytes, starts, groups, size } = this
    const sources = this.#sources
    let kept = first
    // Entries that stay one after another are moved together.
    let [unmoved, gap] = [starts[first], 0]
    for (let at = first, start = unmoved; at < size; at++) {
      const end = starts[at + 1]
      if (bytes.view.getInt32(start + ORIGIN) === 0) {
        groups[kept] = groups[at]
        sources[kept] = sources[at]
        starts[++kept] = end - gap
      } else {
        if (gap > 0) copyBytes(bytes, unmoved, start, bytes, unmoved - gap)
        gap += end - start
        unmoved = end
      }
      start = end
    }
    if (gap > 0) copyBytes(bytes, unmoved, starts[kept] + gap, bytes, unmoved - gap)
    this.size = sources.length = kept
  }

  /** An entry's origin has no other use here. */
  mark(entry: number, isLoser: boolean): void {
    this.bytes.view.setInt32(entry + ORIGIN, Number(isLoser))
  }

  /** Gives them all, and forgets them. Throws `CannotPack` for some records. */
  save(room: Room): SavedCandidates {
    const bytes = room.copyBytes(this.bytes.buffer.subarray(0, this.byteLength))
    this.size = 0
    return { bytes, sources: pack(this.#sources.splice(0)) }
  }

  addSaved({ bytes, sources }: SavedCandidates, { file, line, index }: Shift): void {
    const { buffer, view } = this.#withRoom(bytes.length)
    copyLong(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), buffer, this.byteLength)
    for (const source of unpack(sources) as Source[]) {
      const entry = this.byteLength
      view.setFloat64(entry + LINE, view.getFloat64(entry + LINE, true) + line, true)
      view.setFloat64(entry + INDEX, view.getFloat64(entry + INDEX, true) + index, true)
      if (typeof source !== 'string') source.place.file = file
      this.#append(typeof source === 'string' ? file : source)
    }
  }

  moveTo(sorter: Sorter): void {
    const { bytes } = this
    for (const [at, source] of this.#sources.splice(0).entries()) {
      const entry = this.starts[at]
      const start = entry + HEADER_SIZE + keyLengthAt(bytes.view, entry)
      const key = new WrittenKey(bytes, entry + HEADER_SIZE, start)
      const line = bytes.view.getFloat64(entry + LINE, true)
      const index = bytes.view.getFloat64(entry + INDEX, true)
      if (typeof source !== 'string') sorter.add(key, source.record, { ...source.place, line, index })
      else sorter.addText(key, { bytes, start, end: this.starts[at + 1] }, { file: source, line, index })
    }
    this.size = 0
    this.bytes = Bytes.ofSize(0)
  }

  #withRoom(length: number): Bytes {
    const used = this.byteLength
    return (this.bytes = this.bytes.withRoom(used + length, used))
  }

  /** Counts the entry that has been written behind the others. */
  #append(source: Source): void {
    const end = endOf(this.bytes.view, this.byteLength)
    if (++this.size === this.starts.length) {
      this.starts = withRoom(this.starts, this.size + 1)
      this.groups = withRoom(this.groups, this.size + 1)
    }
    this.starts[this.size] = end
    this.#sources.push(source)
  }
}
