import type { RecordText } from '../../model/sorting.ts'
import { Bytes } from '../../system/bytes.ts'
import { copyOf } from '../../values/copy.ts'
import { withRoom } from '../grouping/growth.ts'
import { NO_SHAPE, RecordReader, RecordWriter } from '../grouping/record-words.ts'
import { KIND_BITS } from '../grouping/word-kinds.ts'

// A slot's fields.
const SHAPE = 0
const START = 1
const END = 2
const SLOT_SIZE = 3

/** In place of a shape: the slot holds the record's text. */
const TEXT = NO_SHAPE - 1

const FEWEST_WORDS_COMPACTED = 2 ** 22
/** Beyond this, records are kept as objects, whose memory is watched. */
const MOST_WORDS = 2 ** 28

class OwnText implements RecordText {
  readonly bytes: Bytes
  readonly start = 0
  readonly end: number

  constructor({ bytes, start, end }: RecordText) {
    this.bytes = new Bytes(Buffer.from(bytes.buffer.subarray(start, end)))
    this.end = end - start
  }
}

/**
 * Copies of records in numbered slots, where many are replaced again. Texts and flat records are written one behind another,
 * which misses no cache, and the replaced ones are squeezed out now and then.
 */
export class RecordSlots {
  size = 0

  readonly #writer = new RecordWriter()
  readonly #objects: unknown[] = []
  #slots = new Int32Array(0)
  #reader: RecordReader | undefined
  #bytes: Bytes | undefined
  #compactAt: number

  constructor(compactAt = FEWEST_WORDS_COMPACTED) {
    this.#compactAt = compactAt
  }

  /** `slot` is at most `size`. With a `text`, only that is kept. */
  set(slot: number, record: unknown, text?: RecordText): void {
    const writer = this.#writer
    if (writer.at >= this.#compactAt) this.#compact()
    if (slot === this.size) this.#slots = withRoom(this.#slots, ++this.size * SLOT_SIZE)
    const slots = this.#slots
    const at = slot * SLOT_SIZE
    const hasRoom = writer.at < MOST_WORDS
    slots[at + START] = writer.at
    if (text && hasRoom) writer.text(text.bytes.view, text.start, text.end, false)
    const shape = !hasRoom ? NO_SHAPE : text ? TEXT : writer.record(record)
    slots[at + SHAPE] = shape
    slots[at + END] = writer.at
    if (shape === NO_SHAPE) this.#objects[slot] = text ? new OwnText(text) : copyOf(record)
    this.#reader = undefined
  }

  /** Where the slot holds no text. */
  get(slot: number): unknown {
    const slots = this.#slots
    const at = slot * SLOT_SIZE
    if (slots[at + SHAPE] === NO_SHAPE) return this.#objects[slot]
    this.#reader ??= new RecordReader(this.#writer.words, this.#writer.shapes)
    return this.#reader.record(slots[at + SHAPE], slots[at + START], slots[at + END])
  }

  /** Only once all have been set. */
  textAt(slot: number): RecordText | undefined {
    const shape = this.#slots[slot * SLOT_SIZE + SHAPE]
    if (shape !== TEXT)
      return shape === NO_SHAPE && this.#objects[slot] instanceof OwnText ? this.#objects[slot] : undefined
    const { words } = this.#writer
    const head = this.#slots[slot * SLOT_SIZE + START]
    const bytes = (this.#bytes ??= new Bytes(Buffer.from(words.buffer)))
    return { bytes, start: 4 * head + 4, end: 4 * head + 4 + (words[head] >>> KIND_BITS) }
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
