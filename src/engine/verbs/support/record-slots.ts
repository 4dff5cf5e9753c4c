import { copyOf } from '../../values/copy.ts'
import { withRoom } from '../grouping/growth.ts'
import { NO_SHAPE, RecordReader, RecordWriter } from '../grouping/record-words.ts'

// A slot's fields.
const SHAPE = 0
const START = 1
const END = 2
const ROOM_END = 3
const SLOT_SIZE = 4

/** Beyond this, records are kept as objects, whose memory is watched. */
const MOST_WORDS = 2 ** 28

/** Copies of records in numbered slots, where many are replaced again. Flat ones leave no garbage. */
export class RecordSlots {
  size = 0

  readonly #writer = new RecordWriter()
  readonly #objects: unknown[] = []
  #slots = new Int32Array(0)
  #reader: RecordReader | undefined

  /** `slot` is at most `size`. */
  set(slot: number, record: unknown): void {
    const writer = this.#writer
    const at = slot * SLOT_SIZE
    if (slot === this.size) this.#slots = withRoom(this.#slots, ++this.size * SLOT_SIZE)
    const slots = this.#slots
    const start = writer.at
    const shape = start < MOST_WORDS ? writer.record(record) : NO_SHAPE
    if (shape === NO_SHAPE || slots[at + SHAPE] === NO_SHAPE)
      this.#objects[slot] = shape === NO_SHAPE ? copyOf(record) : undefined
    slots[at + SHAPE] = shape
    this.#reader = undefined

    const length = writer.at - start
    if (slots[at + START] + length <= slots[at + ROOM_END]) {
      const { words } = writer
      for (let from = start, to = slots[at + START]; from < writer.at;) words[to++] = words[from++]
      writer.at = start
    } else {
      // The spare room bounds what is left behind when a slot's records grow.
      writer.skip(1 + (length >> 3))
      slots[at + START] = start
      slots[at + ROOM_END] = writer.at
    }
    slots[at + END] = slots[at + START] + length
  }

  get(slot: number): unknown {
    const slots = this.#slots
    const at = slot * SLOT_SIZE
    if (slots[at + SHAPE] === NO_SHAPE) return this.#objects[slot]
    this.#reader ??= new RecordReader(this.#writer.words, this.#writer.shapes)
    return this.#reader.record(slots[at + SHAPE], slots[at + START], slots[at + END])
  }
}
