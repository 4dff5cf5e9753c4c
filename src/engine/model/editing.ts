/** What a format promises so that its files can be edited as patches, with all other text left as it is. */
import type { Options } from './pipeline.ts'
import type { Warning } from './watch.ts'

/** Offsets into a text, from `start` up to but not including `end`. */
export interface Span {
  readonly start: number
  readonly end: number
}

export interface Edit extends Span {
  readonly text: string
}

/** The change cannot be made in this text. The message says why, as a clause: "a key cannot hold a line end". */
export class CannotPatch extends Error {}

export type Editing = DocumentEditing | RowEditing

/** Delimited text, which is patched cell by cell under one header. */
export interface RowEditing {
  readonly unit: 'row'
}

/** Gives nothing for a result that has no text, such as a function. */
export type Printer = (result: unknown) => string | undefined

export interface DocumentEditing {
  /** What one record is: a whole file, a run of whole lines, or a value that may stand anywhere in a line. */
  readonly unit: 'file' | 'lines' | 'value'
  /**
   * Gives one record's text with the edits that turn `before`, which it reads as, into `after`, which differs.
   * Lines end in LF, and so does the text unless the unit is `value`. `after` is plain data of the patcher's own.
   * The caller reads the result again and compares it with `after`, so a patcher whose text rightly reads
   * otherwise amends `after` to say so. Throws `CannotPatch`, or what the format's writer would.
   * `opensFile` says that a comment at the top of the text is the file's first, and so belongs to no key.
   */
  patch(
    text: string,
    before: unknown,
    after: unknown,
    warn: (warning: Warning) => void,
    opensFile: boolean,
  ): string
  /** The text of the collection in a record that equals `part`, as a record of its own. Lines end in LF. */
  extract?(text: string, part: unknown): string | undefined
  /** Whether the format has a say in the order of keys, so that the check must pass over it. */
  readonly imposesOrder?: boolean
  /** If `text` is just what some way of writing `value` gives, that way. It then patches without comparing. */
  printerOf?(text: string, value: unknown): Printer | undefined
  /** A record's value without the cost of a reader, or `undefined` to leave it to one. */
  quickRead?(text: string, options: Options): unknown
  /** The length of the part of a first record's text that belongs to the file, such as a licence. */
  openingOf?(text: string): number
  /** What must stand between two records that may not have been neighbours. */
  separator?(previous: string, next: string): string
  /** Whether a file that ends in this text would mean something else without its last line end. */
  needsLineEnd?(text: string): boolean
}
