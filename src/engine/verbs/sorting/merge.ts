/**
 * The entries of sorted runs in one order. Of equal keys, the earlier run's comes first.
 *
 * The runs play a tournament. Each node of its tree keeps the loser of the match there, so when the winner moves to
 * its next entry, only the matches on its way to the root are played again. Nearly every match is decided by the
 * twelve bytes of each key that are kept beside the tree: those after the start that all keys share.
 */
import { compareFrom, keyLengthAt } from './entries.ts'
import { HEADER_SIZE } from './entry-layout.ts'
import { Cursor, type Run } from './run-file.ts'

const WORDS = 3
/** For each run: the words, and then the length of what is left of the key. */
const STRIDE = 4
const ENDED = -1
const LARGEST_WORD = 0x7fffffff

export class Merge {
  readonly #cursors: Cursor[]
  readonly #shared: number
  readonly #heads: Int32Array
  readonly #losers: Int32Array
  #winner: number
  #isStarted = false

  /** All keys start with the same `shared` bytes. */
  constructor(runs: readonly Run[], shared: number) {
    this.#cursors = runs.map((run) => new Cursor(run))
    this.#shared = shared
    this.#heads = new Int32Array(Math.max(1, runs.length) * STRIDE).fill(ENDED)
    this.#losers = new Int32Array(runs.length)
    runs.forEach((_, run) => this.#advance(run))
    this.#winner = runs.length > 0 ? this.#play(1) : 0
  }

  /** The cursor that stands on the next entry. */
  next(): Cursor | undefined {
    if (this.#isStarted) {
      const losers = this.#losers
      let winner = this.#winner
      this.#advance(winner)
      for (let node = (winner + losers.length) >> 1; node > 0; node >>= 1) {
        const other = losers[node]
        if (!this.#beats(other, winner)) continue
        losers[node] = winner
        winner = other
      }
      this.#winner = winner
    }
    this.#isStarted = true
    return this.#heads[this.#winner * STRIDE + WORDS] === ENDED ? undefined : this.#cursors[this.#winner]
  }

  /** Gives the winner below a node. The runs are the nodes after the last match. */
  #play(node: number): number {
    const { length } = this.#losers
    if (node >= length) return node - length
    const [left, right] = [this.#play(2 * node), this.#play(2 * node + 1)]
    const leftWins = this.#beats(left, right)
    this.#losers[node] = leftWins ? right : left
    return leftWins ? left : right
  }

  #advance(run: number): void {
    const cursor = this.#cursors[run]
    const heads = this.#heads
    const head = run * STRIDE
    if (!cursor.advance()) {
      heads.fill(LARGEST_WORD, head, head + WORDS)[head + WORDS] = ENDED
      return
    }
    const { view } = cursor.bytes
    const key = cursor.start + HEADER_SIZE + this.#shared
    const length = keyLengthAt(view, cursor.start) - this.#shared
    for (let word = 0; word < WORDS; word++) {
      let bits = 0
      if (4 * word + 4 <= length) bits = view.getInt32(key + 4 * word)
      else for (let at = 4 * word; at < length; at++) bits |= view.getUint8(key + at) << (24 - 8 * (at & 3))
      // Signed words then compare as the bytes do.
      heads[head + word] = bits ^ 0x80000000
    }
    heads[head + WORDS] = length
  }

  #beats(run: number, other: number): boolean {
    const heads = this.#heads
    const a = run * STRIDE
    const b = other * STRIDE
    if (heads[a] !== heads[b]) return heads[a] < heads[b]
    if (heads[a + 1] !== heads[b + 1]) return heads[a + 1] < heads[b + 1]
    if (heads[a + 2] !== heads[b + 2]) return heads[a + 2] < heads[b + 2]
    const length = heads[a + WORDS]
    if (length === ENDED || heads[b + WORDS] === ENDED) return length !== ENDED
    return (length > 4 * WORDS ? this.#compareRest(run, other) || run - other : run - other) < 0
  }

  #compareRest(run: number, other: number): number {
    const left = this.#cursors[run]
    const right = this.#cursors[other]
    return compareFrom(this.#shared + 4 * WORDS, left.bytes.view, left.start, right.bytes.view, right.start)
  }
}
