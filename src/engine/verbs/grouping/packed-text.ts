/** Short ASCII text as words that are ordered as the texts are: four characters each, the first in the highest byte. */
import type { FieldAccess, KeySink } from '../../model/gathering.ts'
import { MINUS, NINE, ZERO } from '../../system/ascii.ts'

/** Enough for a time with nanoseconds and an offset. */
export const TEXT_WORDS = 9

const { charCodeAt } = String.prototype

export class PackedText implements KeySink {
  readonly words = new Int32Array(TEXT_WORDS)
  length = 0

  /** Gives whether it fits. */
  takes(text: string): boolean {
    const { words } = this
    const { length } = text
    if (length > 4 * TEXT_WORDS) return false
    let [word, bits] = [0, 0]
    for (let index = 0; index < length; index++) {
      const code = charCodeAt.call(text, index)
      bits |= code
      words[index >> 2] = (word = (word << 8) | code) << (24 - 8 * (index & 3))
    }
    this.#endAt(length)
    return bits < 0x80
  }

  /** Gives whether the field starts as an ISO date does. Such text is surely no number. */
  takesDate(field: FieldAccess, row: number): boolean {
    this.length = 0
    return field.writeKey(row, this, 0) && this.length > 0
  }

  value(): void {}

  text(view: DataView, start: number, end: number, isWide: boolean): void {
    const { words } = this
    const length = end - start
    if (isWide || length < 5 || length > 4 * TEXT_WORDS || view.getUint8(start + 4) !== MINUS) return
    if (view.getUint8(start + 3) < ZERO || view.getUint8(start + 3) > NINE) return
    for (let at = 0; at < length; at += 4) words[at >> 2] = view.getInt32(start + at)
    if (length & 3) words[length >> 2] &= -1 << (32 - 8 * (length & 3))
    this.#endAt(length)
  }

  #endAt(length: number): void {
    for (let at = (length + 3) >> 2; at < TEXT_WORDS; at++) this.words[at] = 0
    this.length = length
  }
}

const codesByLength: number[][] = []

export function textAt(words: Int32Array, start: number, length: number): string {
  const codes = (codesByLength[length] ??= [])
  for (let index = 0; index < length; index++)
    codes[index] = (words[start + (index >> 2)] >> (24 - 8 * (index & 3))) & 0xff
  return String.fromCharCode(...codes)
}
