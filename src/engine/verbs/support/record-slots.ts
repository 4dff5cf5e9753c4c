import { copyOf } from '../../values/copy.ts'
import { withRoom } from '../grouping/growth.ts'
import { NO_SHAPE, RecordReader, RecordWriter } from '../grouping/record-words.ts'

// A slot's fields.
const SHAPE = 0
const START = 1
const END = 2
const SLOT_SIZE = 3

const FEWEST_WORDS_COMPACTED = 2 ** 22
/** Beyond this, records are kept as objects, whose memory is watched. */
const MOST_WORDS = 2 ** 28

/**
 * Copies of records in numbered slots, where many are replaced again. Flat ones are written one behind another,
 * which misses no cache, and the replaced ones are squeezed out now and then.
 */
export class RecordSlots {
  size = 0

  readonly #writer = new RecordWriter()
  readonly #objects: unknown[] = []
  #slots = new Int32Array(0)
  #reader: RecordReader | undefined
  #compactAt: number

  constructor(compactAt = FEWEST_WORDS_COMPACTED) {
    this.#compactAt = compactAt
  }

  /** `slot` is at most `size`. */
  set(slot: number, record: unknown): void {
    const writer = this.#writer
    if (writer.at >= this.#compactAt) this.#compact()
    if (slot === this.size) this.#slots = withRoom(this.#slots, ++this.size * SLOT_SIZE)
    const slots = this.#slots
    const at = slot * SLOT_SIZE
    slots[at + START] = writer.at
    const shape = writer.at < MOST_WORDS ? writer.record(record) : NO_SHAPE
    slots[at + SHAPE] = shape
    slots[at + END] = writer.at
    if (shape === NO_SHAPE) this.#objects[slot] = copyOf(record)
    this.#reader = undefined
  }

  get(slot: number): unknown {
    const slots = this.#slots
    const at = slot * SLOT_SIZE
    if (slots[at + SHAPE] === NO_SHAPE) return this.#objects[slot]
    this.#reader ??= new RecordReader(this.#writer.words, this.#writer.shapes)
    return this.#reader.record(slots[at + SHAPE], slots[at + START], slots[at + END])
  }

  #compact(): void {
    const writer = this.#writer
    const slots = this.#slots
    const { words } = writer
    const old = words.slice(0, writer.at)
    let to = 0
    for (let at = 0; at < this.size * SLOT_SIZE; at += SLOT_SIZE) {
      let from = slots[at + START]
      slots[at + START] = to
      while (from < slots[at + END]) words[to++] = old[from++]
      slots[at + END] = to
    }
    writer.at = to
    this.#compactAt = Math.max(this.#compactAt, 2 * to)
  }
}
