/**
 * The check of an edit as a whole. Each patch is checked alone, but texts can also go wrong where they meet, and
 * the start of a table decides how all of it is read. So the new text is read again, as far as that costs little.
 */
import type { Codec, Reading } from './codec.ts'

/** In characters. */
const MOST_REREAD = 2 ** 20

export class Rereading<Expected> {
  readonly #expected: Expected[] = []
  #text = ''
  #isCut = false

  /** Called before a record's text is added. The text is cut before the first record that starts past the limit. */
  expect(record: Expected): void {
    this.#isCut ||= this.#text.length >= MOST_REREAD
    if (!this.#isCut) this.#expected.push(record)
  }

  add(text: string): void {
    if (!this.#isCut) this.#text += text
  }

  /** Nothing, if one long record is all there is: its own check has read the same. */
  read(codec: Codec, skipLines: number): (Reading & { readonly expected: readonly Expected[] }) | undefined {
    if (this.#expected.length === 1 && this.#text.length >= MOST_REREAD) return undefined
    const skipped = new RegExp(String.raw`^(?:[^\r\n]*(?:\r\n?|\n)){0,${skipLines}}`)
    const text = this.#text.replace(skipped, '') + (this.#isCut ? '\n' : '')
    return { ...codec.read(text), expected: this.#expected }
  }
}
