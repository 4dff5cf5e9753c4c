/** How a stage that groups takes its keys and numbers straight from the input's bytes. A row is an address. */
import type { Traits } from './traits.ts'

export interface RowAccess {
  /** The row's record, with only the fields that the stage reads. */
  readonly build: (row: number) => unknown
  /** For a function that only gives a field. */
  fieldFor(traits: Traits): FieldAccess | undefined
}

export interface FieldAccess {
  /** False if the function must be called after all, as where the field is absent. */
  isPresent(row: number): boolean
  value(row: number): unknown
  /** The number that the field is, or spells with a few plain digits. NaN for anything else. */
  number(row: number): number
  /** Writes the field as the key's value at `position`, unless it is not present. */
  writeKey(row: number, key: KeySink, position: number): boolean
}

export interface KeySink {
  value(value: unknown, position: number): void
  /** UTF-8, which `isWide` if it is more than ASCII. Up to three bytes after it may be read. */
  text(view: DataView, start: number, end: number, isWide: boolean): void
}
