/**
 * A record in a sort is an entry: a header, its key's bytes, and a body. The body is the packed record, or the text
 * that it was read from. An entry is the same bytes in memory, between threads and on disk. The kernel compiles this
 * file too.
 */

// The header's fields. Line and index are doubles, and the others 32-bit integers.
export const KEY_LENGTH = 0
export const BODY_LENGTH = 4
/** Twice the number of the record's file, plus `IS_TEXT` if its body is that. */
export const ORIGIN = 8
export const LINE = 12
export const INDEX = 20
export const HEADER_SIZE = 28

export const IS_TEXT = 1
