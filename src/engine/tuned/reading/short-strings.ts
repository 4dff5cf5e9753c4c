export const LONGEST_RECALLED = 12
const WORDS = LONGEST_RECALLED / 4
const INDEX_BITS = 10
/** Only one new string in so many is kept. Those that come often soon are, and keeping the others costs time. */
const KEPT_ONE_IN = 8

/** For each length, the bits of each word that belong to the string. */
const MASKS = Int32Array.from({ length: (LONGEST_RECALLED + 1) * WORDS }, (_, index) => {
  const bytes = Math.floor(index / WORDS) - 4 * (index % WORDS)
  return bytes >= 4 ? -1 : bytes <= 0 ? 0 : (1 << (8 * bytes)) - 1
})

/**
 * Recalls recent short strings by their bytes, which hold no zero. Levels, names and codes come again and again,
 * and one that is recalled needs no allocation and has been hashed already when it is used as a key.
 */
export class ShortStrings {
  readonly #view: DataView
  readonly #make: (start: number, end: number) => string
  readonly #words = new Int32Array(WORDS << INDEX_BITS)
  readonly #strings = Array.from({ length: 1 << INDEX_BITS }, () => '')
  #misses = 0

  constructor(bytes: Buffer, make: (start: number, end: number) => string) {
    this.#view = new DataView(bytes.buffer)
    this.#make = make
  }

  at(start: number, end: number): string {
    const view = this.#view
    const words = this.#words
    const masks = (end - start) * WORDS
    const first = view.getInt32(start, true) & MASKS[masks]
    const second = view.getInt32(start + 4, true) & MASKS[masks + 1]
    const third = view.getInt32(start + 8, true) & MASKS[masks + 2]
    const index =
      Math.imul(first + Math.imul(second + Math.imul(third, 31), 0x2c1b3c6d), 0x9e3779b1) >>>
      (32 - INDEX_BITS)
    const at = index * WORDS
    if (words[at] === first && words[at + 1] === second && words[at + 2] === third)
      return this.#strings[index]
    this.#misses = (this.#misses + 1) % KEPT_ONE_IN
    if (this.#misses !== 0) return this.#make(start, end)
    words[at] = first
    words[at + 1] = second
    words[at + 2] = third
    return (this.#strings[index] = this.#make(start, end))
  }
}
