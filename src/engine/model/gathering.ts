/** How a stage that groups takes its keys and numbers straight from the input's bytes. A row is an address. */
import type { Traits } from './traits.ts'

export interface RowAccess {
  /** The row's record, with only the fields that the stage reads. */
  readonly build: (row: number) => unknown
  /** Set if every record has just these fields. */
  readonly columns?: readonly string[]
  /** For a function that only gives a field. */
  fieldFor(traits: Traits): FieldAccess | undefined
  /** For such a function too: the number that the field is, or spells with a few plain digits. NaN for anything else. */
  numberFor(traits: Traits): ((row: number) => number) | undefined
  /** How many more records of the batch will enter the stage, where that is known. */
  countAfter?(row: number): number
  /** Where that is known too: this row and those. They hold for the batch. */
  from?(row: number): Int32Array
  /** For what these functions give. A stage may ask for one. */
  memoFor(functions: readonly Traits[]): RowMemo | undefined
}

export interface FieldAccess {
  /** False if the function must be called after all, as where the field is absent. */
  isPresent(row: number): boolean
  value(row: number): unknown
  /** Writes the field as the key's value at `position`, unless it is not present. */
  writeKey(row: number, key: KeySink, position: number): boolean
}

/** Keeps a number for all rows that spell some fields alike. It may lose any. */
export interface RowMemo {
  /** Gives -1 if there is none. */
  recall(row: number): number
  remember(row: number, number: number): void
  /** Only between batches of rows. Unless it `goesOn`, it remembers nothing until the next call. */
  forget(goesOn: boolean): void
}

/** Lets a stage prepare for the keys that are about to come. It changes no result, so any may be left out. */
export interface Foresight {
  /** Of the function that gives the key, which is just a field. */
  readonly key: Traits
  /** Whether an object without a match gives no result, so that it need not be sent at all. */
  readonly dropsUnmatched: boolean
  /** Asked before each batch, and told how many rows of the last were not sent. */
  pays(dropped: number): boolean
  /** A string is given as `RawText`. */
  note(row: number, key: unknown): void
  /** After those of one batch. Gives rows whose keys surely have no match. */
  fetch(): Int32Array
}

/** Of an inner join whose FILE has each key once, the same fields in each record, and mostly text in them. */
export interface TextMatches {
  readonly names: readonly string[]
  /**
   * Copies the values of a key's match, as words (verbs/grouping/key-words.ts). Gives how many those are: 0 without a
   * match, and -1 if they would pass `limit`. The key may be `RawText`. It throws for one that cannot be compared.
   */
  copyMatch(key: unknown, into: Int32Array, at: number, limit: number): number
}

export interface KeySink {
  value(value: unknown, position: number): void
  /** UTF-8, which `isWide` if it is more than ASCII. Up to three bytes after it may be read. */
  text(view: DataView, start: number, end: number, isWide: boolean): void
}

/** What a reader that holds columns can tell of a whole batch at once. Its rows are numbered from 0. */
export interface BatchRows {
  /** As the memo of its `RowAccess` does. */
  recall(row: number): number
  /** For each row a number from -1 to below `size`, the same only for rows with the same key. */
  slots(): { readonly slots: Int32Array; readonly size: number } | undefined
  /** For a function that only gives a field. What it gives has each row's number, and sets `marks` to -1 where there is none. */
  numbersFor(traits: Traits): ((marks: Int32Array) => Float64Array) | undefined
}

/** Results of one shape, whose keys and other values are words (verbs/grouping/key-words.ts). */
export interface WordRecords {
  /** A result that has, in the place of each key and value, its number: first the keys, then the values. */
  readonly outline: unknown
  /** How many each result has. */
  readonly keyCount: number
  readonly valueCount: number
  readonly count: number
  readonly keys: Int32Array
  readonly values: Int32Array
}
