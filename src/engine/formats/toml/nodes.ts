/** A TOML document twice over: as the sections and pairs that stand in its text, and as the tables that they make. */
import type { Span } from '../../model/editing.ts'
import type { Read } from '../documents/container.ts'

/** The literal of an inline table, which is written inline again and so keeps its place among the keys. */
export const INLINE_MARK = '{'
/** The literal of a table that is written as dotted keys, for the same reason. */
export const DOTTED_MARK = '.'

export interface TomlValue extends Span, Read {
  /** An array's items, if the parser was asked to keep them. */
  readonly items?: readonly TomlValue[]
  /** What an inline table makes. */
  readonly table?: Table
}

/** `a.b = 1`. It starts with its key and ends with its value. */
export interface Pair {
  readonly start: number
  readonly keys: readonly string[]
  readonly keysEnd: number
  readonly node: TomlValue
  /** Among the pairs of its section. */
  readonly index: number
}

/** A heading, which is its span, and the pairs under it. The first section has no heading, nor has an inline table. */
export interface Section extends Span {
  readonly keys: readonly string[]
  readonly pairs: Pair[]
  readonly index: number
}

export class Table {
  /** An array is a list of `[[sections]]`. */
  readonly members = new Map<string, Pair | Table | Table[]>()
  /** Where its pairs stand. Absent if it is only implied by the names of other sections. */
  section: Section | undefined
  /** Whether its pairs reach it through dotted keys, from the section of a table above it. */
  isDotted = false

  constructor(section?: Section) {
    this.section = section
  }
}
