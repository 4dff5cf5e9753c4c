/** The kinds of value in a key's words (key-words.ts). The kernel compiles this file too. */

// A head's low bits. The others are a length, or the index of a word.
export const TEXT = 0
export const INTEGER = 1
export const DOUBLE = 2
export const WORD = 3
export const DATE = 4
export const LIST = 5
/** The text of `identityOf`. */
export const IDENTITY = 6
/** Text beyond ASCII. */
export const WIDE_TEXT = 7
export const KIND_BITS = 3
export const KIND = (1 << KIND_BITS) - 1
