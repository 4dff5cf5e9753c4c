/** Writes values as words (key-words.ts), so that two get the same words exactly if they are equal in a `ValueMap`. */
import { layoutOf, type Fields } from '../../values/layout.ts'
import { comparedFormOf, identityOf } from '../../values/value-map.ts'
import { withRoom } from './growth.ts'
import type { KeyShape, KeyShapes } from './key-shapes.ts'
import { double, halves, WORDS } from './key-words.ts'
import { DATE, DOUBLE, IDENTITY, INTEGER, KIND_BITS, LIST, TEXT, WIDE_TEXT, WORD } from './word-kinds.ts'

const { charCodeAt } = String.prototype

export class KeyWriter {
  words: Int32Array
  /** Where the next value goes. */
  at = 0
  /** With these, objects are written much sooner, but as words that only this thread can compare and none can read. */
  keyShapes: KeyShapes | undefined
  #bytes: Buffer

  /** With an empty `SharedArrayBuffer`, its words can be given to other threads. */
  constructor(memory: ArrayBufferLike = new ArrayBuffer(0)) {
    this.words = new Int32Array(memory)
    this.#bytes = Buffer.from(memory)
  }

  /** Gives whether the words would give back this very value. Throws for one that cannot be compared. */
  write(value: unknown): boolean {
    if (typeof value === 'number') return this.#number(value)
    if (typeof value !== 'string') return this.#value(value, false)
    this.#string(value, TEXT)
    return true
  }

  /** Leaves so many words for the caller, and gives where they start. */
  skip(count: number): number {
    this.room(count)
    return (this.at += count) - count
  }

  text(view: DataView, start: number, end: number, isWide: boolean): void {
    const length = end - start
    const words = this.room(2 + (length >> 2))
    let at = this.at
    words[at++] = (length << KIND_BITS) | (isWide ? WIDE_TEXT : TEXT)
    for (; start + 4 <= end; start += 4) words[at++] = view.getInt32(start, true)
    if (start < end) words[at++] = view.getInt32(start, true) & ((1 << (8 * (end - start))) - 1)
    this.at = at
  }

  integer(integer: number): void {
    const words = this.room(2)
    words[this.at++] = INTEGER
    words[this.at++] = integer
  }

  /** So many values must follow. */
  list(length: number): void {
    this.room(1)[this.at++] = (length << KIND_BITS) | LIST
  }

  /** The values of its names must follow. */
  object({ number }: KeyShape): void {
    this.room(1)[this.at++] = ((WORDS.length + number) << KIND_BITS) | WORD
  }

  protected room(count: number): Int32Array {
    if (this.at + count > this.words.length) {
      this.words = withRoom(this.words, this.at + count)
      this.#bytes = Buffer.from(this.words.buffer)
    }
    return this.words
  }

  /** Inside a list, a date equals its text. */
  #value(value: unknown, isInside: boolean): boolean {
    if (typeof value === 'string') this.#string(value, TEXT)
    else if (typeof value === 'number') return this.#number(value)
    else if (value === undefined || value === null || typeof value === 'boolean') {
      this.room(1)[this.at++] = (WORDS.indexOf(value ?? null) << KIND_BITS) | WORD
      return value !== undefined || !isInside
    } else if (value instanceof Date && !isInside) {
      this.#double(value.getTime(), DATE)
      return value.constructor === Date
    } else if (Array.isArray(value)) {
      this.list(value.length)
      let isExact = value.constructor === Array && !layoutOf(value) && !('input' in value)
      for (let index = 0; index < value.length; index++) isExact = this.#value(value[index], true) && isExact
      return isExact
    } else {
      const form = simplerFormOf(value)
      if (form !== value && (isInside || typeof value === 'bigint' || Array.isArray(form)))
        this.#value(form, isInside)
      else if (!this.#fields(form)) this.#string(identityOf(value), IDENTITY)
      return false
    }
    return true
  }

  /** Gives whether it has written the object by its shape. */
  #fields(form: unknown): boolean {
    const shape = this.keyShapes && isComparedByFields(form) && this.keyShapes.of(form)
    if (!shape) return false
    this.object(shape)
    for (const name of shape.names) this.#value(form[name], true)
    return true
  }

  #number(number: number): boolean {
    if ((number | 0) === number) this.integer(number)
    else this.#double(number, DOUBLE)
    return !Object.is(number, -0)
  }

  #double(number: number, kind: number): void {
    const words = this.room(3)
    double[0] = number
    words[this.at++] = kind
    // NaN has many patterns of bits.
    words[this.at++] = number === number ? halves[0] : -1
    words[this.at++] = number === number ? halves[1] : -1
  }

  #string(text: string, kind: number): void {
    const { length } = `${text}`
    const words = this.room(2 + length)
    const head = this.at
    let at = head + 1
    let word = 0
    for (let index = 0; index < length; index++) {
      const code = charCodeAt.call(text, index)
      if (code > 0x7f) return this.#wideString(text, kind)
      word |= code << (8 * (index & 3))
      if ((index & 3) < 3) continue
      words[at++] = word
      word = 0
    }
    if (length & 3) words[at++] = word
    words[head] = (length << KIND_BITS) | kind
    this.at = at
  }

  /** Half a surrogate pair has no UTF-8, so such text goes by its identity, in which it is escaped. */
  #wideString(text: string, kind: number): void {
    const isWellFormed = text.isWellFormed()
    const written = isWellFormed ? text : identityOf(text)
    const words = this.room(2 + written.length)
    const start = 4 * (this.at + 1)
    const length = this.#bytes.write(written, start)
    this.#bytes.fill(0, start + length, start + ((length + 3) & ~3))
    words[this.at] = (length << KIND_BITS) | (isWellFormed && kind === TEXT ? WIDE_TEXT : IDENTITY)
    this.at += 1 + ((length + 3) >> 2)
  }
}

function isComparedByFields(form: unknown): form is Fields {
  if (typeof form !== 'object' || form === null || Array.isArray(form)) return false
  return (
    !(form instanceof Map || form instanceof Set || form instanceof RegExp) && simplerFormOf(form) === form
  )
}

/** A value that is equal to this one as a key, and that words can hold. Otherwise the value itself. */
function simplerFormOf(value: unknown): unknown {
  if (typeof value === 'bigint')
    return Number.isFinite(Number(value)) && BigInt(Number(value)) === value ? Number(value) : value
  if (typeof value !== 'object' || value instanceof Map || value instanceof Set || value instanceof RegExp)
    return value
  return comparedFormOf(value!)
}
