/** What the plain readers and writers tell the tuned path, so that it can give their result. All plain data. */

/** What the tuned path may scan in a reader's place, under some options. */
export type Scannable =
  | { readonly as: 'json' | 'rows' }
  /** Each line is a record: the line itself, or what the parser makes of it. */
  | { readonly as: 'lines'; parser?(): LineParser }
  /** Each line is a record of key=value pairs, as in logfmt. */
  | { readonly as: 'pairs'; parser(): LineParser }
  /** Each line is a request in an access log. `unescaped` reads a field that has escapes. */
  | { readonly as: 'requests'; readonly columns: readonly string[]; unescaped(text: string): string }
  | { readonly notBecause: string }

/** Pure. Takes a line without its end, and gives its record, a `BadLine`, or nothing if it is blank. */
export type LineParser = (text: string) => unknown

/** A place in the input where a record starts and the reader holds nothing back, and what follows there. */
export type Boundary = JsonLinesBoundary | JsonElementsBoundary | RowsBoundary | LinesBoundary

/** The start of a line, where lines end with LF or CRLF. */
export interface LinesBoundary {
  readonly kind: 'lines' | 'pairs' | 'requests'
  /** The built-in reader whose `Scannable` says what a line means. */
  readonly reader: string
  /** Set if every record has just these fields. */
  readonly columns?: readonly string[]
}

/** The start of a line, between JSON values. */
export interface JsonLinesBoundary {
  readonly kind: 'jsonLines'
}

/**
 * Directly after a comma in an array, where the path matches the value at `suffix` in every further element
 * and nothing else in it. A stretch that is skipped ends directly after a later comma of the same array.
 */
export interface JsonElementsBoundary {
  readonly kind: 'jsonElements'
  /** How many arrays and objects are open. */
  readonly depth: number
  /** Keys: none for `.rows[]`, and `user`, `id` for `.rows[].user.id`. */
  readonly suffix: readonly string[]
}

/**
 * The start of a row, under a settled header, where a row with one cell for each column becomes an object of
 * strings and no option alters them. The quote is `"` and escapes itself.
 */
export interface RowsBoundary {
  readonly kind: 'rows'
  /** One ASCII character. */
  readonly delimiter: string
  /** After renaming, so no two are the same. */
  readonly columns: readonly string[]
  /** `--types`. */
  readonly typed: boolean
  /** `--numbers`. */
  readonly numbers?: boolean
  /** Rows are arrays, and `columns` their indices. */
  readonly asArrays?: boolean
}

export type RowStyle = JsonStyle | DelimitedStyle

/** Compact JSON without colour, then a newline. */
export interface JsonStyle {
  readonly kind: 'json'
  /** A record that is a string is written bare. */
  readonly raw: boolean
  /** Each record comes after `ITEM_LEAD` instead, as the later items of an array do. */
  readonly isItem?: boolean
}

export const ITEM_LEAD = ',\n'

/**
 * Objects go under these columns by dotted name, a missing key or `null` is an empty cell, a cell is quoted
 * with `"` only for a delimiter, quote, CR or LF or as a lone empty cell, and rows end with LF.
 */
export interface DelimitedStyle {
  readonly kind: 'delimited'
  /** One ASCII character. */
  readonly delimiter: string
  readonly columns: readonly string[]
  /** Set where there are no columns, and arrays of this length are the rows. */
  readonly width?: number
}
