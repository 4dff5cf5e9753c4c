/** What a sort and the tuned path do for each other. A sort's records are entries (verbs/sorting/entry-layout.ts). */
import type { Bytes } from '../system/bytes.ts'
import type { Held, Place } from './place.ts'

/** Lets a stage that yields its records unchanged at the end, as a sort does, hold them as the text they were read from. */
export interface TextHolder {
  /** Set by the tuned path during a `push`, whose record then holds only `traits.reads`. */
  text: RecordText | undefined
  /** Set by the tuned path if it may give texts. The stage then yields everything through this, and not `next`. */
  replay: (() => Replay) | undefined
  /** Called before any text is given. */
  useKernel?(kernel: SortKernel): void
}

export interface RecordText {
  readonly bytes: Bytes
  readonly start: number
  readonly end: number
}

export interface PlacedText extends RecordText, Pick<Place, 'file' | 'line' | 'index'> {}

export interface SortedEntries {
  readonly bytes: Buffer
  /** Where the last one starts. */
  readonly last: number
}

export interface SortKernel {
  /** Where the entries of one run are gathered. */
  readonly pending: Bytes
  /** For a text that the tuned path has given. Gives the position in `pending` after the copy. */
  copyText(text: RecordText, to: number): number
  /** Stable. What it gives holds until the next call. */
  sort(size: number): SortedEntries
}

/** A worker counts places from the start of its stretch, and knows no file. This is what its entries lack. */
export interface Shift extends Pick<Place, 'file' | 'line' | 'index'> {}

/** All of a sort's runs. Of equal keys, the earlier run's comes first. */
export interface Runs {
  readonly shifts: readonly (Shift | undefined)[]
  /** The files of the entries that have no shift. */
  readonly files: readonly string[]
  /** How many bytes all keys start with. */
  readonly sharedLength: number
  readonly largestEntry: number
  /** Reads a run's next bytes, and gives how many. Only at its end are they none. */
  read(run: number, into: Buffer, at: number, end: number): number
  /** For an entry that is no text. */
  recordAt(run: number, bytes: Bytes, entry: number): Held
}

/** Takes records, in order, to the stages after the one that held them. */
export interface Replay {
  /** Each gives false if there is no room. It must then be called again, after `advance` and `Flow.drain`. */
  addText(text: PlacedText): boolean
  addRecord(record: unknown, place: Place): boolean
  /** If the kernel can merge these: a function that adds their entries while there is room, and gives whether any are left. */
  merging(runs: Runs): (() => boolean) | undefined
  /** Passes on some of what was added, to make room. False once nothing is left. */
  advance(): boolean
}
