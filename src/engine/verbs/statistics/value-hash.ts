/** 53-bit hashes of values, by which they are counted. Each function leaves its result in `hash`. */
import type { RawText } from '../../system/bytes.ts'
import { double, halves } from '../grouping/key-words.ts'

/** A high word, which is never 0, and a low one. */
export const hash = new Int32Array(2)

// What starts each kind's hash.
export const OF_TEXT = 0x811c9dc5 | 0
/** Of the text of `identityOf`. */
export const OF_IDENTITY = 0x3c6ef372
const OF_NUMBER = 0x1b873593
const NOT_ZERO = 1 << 21

export function hashBytes({ bytes: { view }, start, end }: RawText, kind: number): void {
  let high = kind
  let low = end - start
  for (let at = start; at < end; at += 4) {
    // The shift drops what lies after the end.
    const word = view.getInt32(at, true) << (8 * Math.max(0, at + 4 - end))
    high = stepped(high ^ word, 0x85ebca6b)
    low = stepped(low + word, 0x9e3779b1)
  }
  finish(high, low)
}

/** Not for NaN, which has many patterns of bits. */
export function hashNumber(number: number): void {
  // Adding zero turns -0 into 0.
  double[0] = number + 0
  const [first, second] = [halves[0], halves[1]]
  finish(
    stepped(stepped(OF_NUMBER ^ first, 0x85ebca6b) ^ second, 0x85ebca6b),
    stepped(second, 0x9e3779b1) + first,
  )
}

function stepped(word: number, factor: number): number {
  const product = Math.imul(word, factor)
  return product ^ (product >>> 15)
}

/** Stirs each word, so that every bit depends on all of the value. */
function finish(high: number, low: number): void {
  hash[0] = (stepped(stepped(high, 0xc2b2ae35), 0x85ebca6b) >>> 11) | NOT_ZERO
  hash[1] = stepped(stepped(stepped(low, 0x85ebca6b), 0xc2b2ae35), 0x9e3779b1)
}
