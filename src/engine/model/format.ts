/** What chunkers, readers and writers promise. None of them waits for anything, or throws because of data. */
import type { Definition } from './definition.ts'
import type { Editing } from './editing.ts'
import type { BatchRows, RowAccess } from './gathering.ts'
import type { Boundary, RowStyle, Scannable } from './handover.ts'
import type { Path, Step } from './path.ts'
import type { Options } from './pipeline.ts'
import type { SeekableSource, Steps } from './source.ts'
import type { FieldPath } from './traits.ts'
import type { Warning } from './watch.ts'

/** A record's text as it stood in the input: bytes where they are not valid UTF-8. */
export type OriginalText = string | Uint8Array

/** Where a reader puts what it finds, in the order of the input. */
export interface RecordSink {
  /** True once no more records are wanted. A reader may then drop the rest of its bytes. */
  readonly stopped: boolean
  record(value: unknown, line: number, text?: OriginalText, path?: readonly Step[]): void
  /** `message` says what was found and what to try. The file and line are added to it. */
  bad(message: string, line: number, text?: OriginalText): void
  /** Something the user should know, which is no fault. */
  note(message: string): void
  /** The input is hardly being read as it was meant. */
  warn(warning: Warning): void
  /** The column names of delimited input, and the text that gave them, if any did. */
  header(columns: readonly string[], text: string | undefined): void
}

export interface ReaderSetup {
  readonly options: Options
  readonly sink: RecordSink
  /** The number of the first line that the reader is given. */
  readonly firstLine: number
  /** Whether the sink needs each record's text. */
  readonly keepsText: boolean
  /** Only for a reader that `streamsPaths`: its matches are the records. */
  readonly path?: Path
  /** Whether the sink needs the steps to each match. */
  readonly keepsPaths?: boolean
  /** The only values that the stages look at, if they do not need whole records. The reader may leave out the rest. */
  readonly fields?: readonly FieldPath[]
  /** The most records that the stages take. */
  readonly limit?: number
  /** The tuned path can match the path in whole lines, so a `jsonLines` boundary is of use despite the path. */
  readonly matchesInLines?: boolean
}

/** Turns the bytes of one input into records. The result does not depend on where reads cut the bytes. */
export interface Reader {
  /** `bytes` are UTF-8, not yet validated, and are overwritten after the call. */
  read(bytes: Buffer): void
  /** Input has been silent for half a second: settle what was waiting for more rows. */
  stall?(): void
  /** `cutOff` says that reading failed, so a last record that only the end would close is dropped. */
  end(cutOff?: boolean): void
  /** What `--in-place` must know, as far as the input has been read. */
  style?(): InputStyle
  readonly handover?: Handover
}

export interface InputStyle {
  /** Options under which the same format's writer keeps the indent, delimiter or `sep=` line. */
  readonly writerOptions: Options
  /** What writing the records back would lose, such as "comments". */
  readonly wouldLose?: string
}

/** Lets the tuned path read stretches of ordinary records in the reader's place. */
export interface Handover {
  /** Defined when the next byte starts a record and nothing is held back. The same object while it holds. */
  boundary(): Boundary | undefined
  /**
   * Reads from `from` like `read`, at least up to `atLeast`, and stops at the first boundary there or later.
   * Gives the offset reached: `bytes.length` if there was no boundary.
   */
  readToBoundary(bytes: Buffer, from: number, atLeast: number): number
  /** The line of the next byte, while at a boundary. */
  line(): number
  /** The tuned path has read `bytes`, from one boundary to another. */
  skip(bytes: Buffer, lines: number, records: number): void
}

/** Takes what a chunker other than `auto` has cut: once for each read, even with no chunks. */
export interface ChunkReader {
  read(chunks: readonly string[], lines: readonly number[]): void
  stall?(): void
  end(): void
  style?(): InputStyle
}

/** How a format that is not text is recognised and read. */
export interface BinaryReading {
  /** What such a file starts with, one character for each byte. No text may start so. */
  readonly signature: string
  /** Where other files have the same signature, as a zip archive has a workbook's. */
  claims?(file: SeekableSource): boolean
  /**
   * Gives the sink a batch of records in each step, with row numbers for lines. Throws an `IoError` for damage,
   * after the records before it.
   */
  read(file: SeekableSource, setup: BinarySetup): Steps
}

export interface BinarySetup extends Pick<ReaderSetup, 'options' | 'sink' | 'fields' | 'limit'> {
  /** Whether a step may yield a promise. */
  readonly canWait: boolean
  /** Says how many of the file's bytes have been dealt with. */
  progress(bytes: number): void
  /** Given where the records go to the writer untouched. */
  readonly bypass?: WriterBypass
  /** Given where the first stage groups. It gives nothing while that stage must still see records. */
  gatherFrom?(rows: RowAccess & BatchRows): GatherRows | undefined
}

/** Gathers the rows of a batch, which are numbered from 0. */
export type GatherRows = (count: number, firstLine: number) => void

/** Lets a reader write rows in the writer's place, without making records of them. */
export interface WriterBypass {
  /** Defined once the writer holds nothing back, and writes in a style that others can. */
  style(): RowStyle | undefined
  /** `bytes` may be overwritten after the call. */
  write(bytes: Buffer, records: number): void
}

export interface FormatDefinition extends Definition {
  /** File extensions, in lower case and without the dot. */
  readonly extensions?: readonly string[]
  /** Matches file names, in lower case and without folder or packing, that no format's extension announces. */
  readonly fileNames?: RegExp
}

export interface ReaderDefinition extends FormatDefinition {
  /** Set if the format is not text. It is then known by its content, and no chunker is used. */
  readonly binary?: BinaryReading
  /**
   * For a reader that hands on to whichever other fits the input. It gives nothing while it needs more of the start,
   * and is content with less if the input `isSlow`.
   */
  detect?(
    start: Buffer,
    atEnd: boolean,
    isSlow: boolean,
  ): { reader: ReaderDefinition; note?: string } | undefined
  /** How a file is edited as a patch. Without it, `--in-place` writes the whole file anew. */
  readonly editing?: Editing
  /** Whether `fromBytes` can match a path while it reads. */
  readonly streamsPaths?: boolean
  /** Whether it tells its sink of a header, which is written even if no record is. */
  readonly hasHeader?: boolean
  /** What the tuned path may scan in the reader's place. One from `fromBytes` then has a `handover`. */
  scannable?(options: Options): Scannable
  /** Throws a `UsageError` for options that cannot work. Called before any input is read. */
  check?(options: Options): void
  /** For the `auto` chunker. A reader without it is given lines. */
  fromBytes?(setup: ReaderSetup): Reader
  fromChunks(setup: ReaderSetup): ChunkReader
}

export type { Scannable }

export interface ChunkerDefinition extends Definition {
  /** Whether it leaves the cutting to a reader that has `fromBytes`. */
  readonly defersToReader?: boolean
  /** Joins this chunker to a reader. */
  open(reader: ReaderDefinition, setup: ReaderSetup): Reader
}

/** Where a writer puts its text. */
export interface TextSink {
  write(text: string): void
  /** For a format that is not text. `bytes` may be overwritten after the call. */
  writeBytes(bytes: Buffer): void
  /** The output is hardly what was meant. */
  warn(warning: Warning): void
  /** Refuses the current record, or with `origin` one that was held back. */
  bad(message: string, origin?: unknown): void
  /** Marks the current record, for a later `bad`. It survives `structuredClone`. */
  origin(): unknown
  /** For an `end` that writes much: lets the output drain. False if no more is wanted. */
  drain(): Promise<boolean>
}

/** All that decides how a writer behaves, apart from the records. */
export interface WriterConditions {
  readonly options: Options
  readonly color: boolean
  /** The output is a terminal, so control characters from the data are shown escaped. */
  readonly terminal: boolean
}

export interface WriterSetup extends WriterConditions {
  readonly sink: TextSink
  /** The header of delimited input, where the stages only drop or reorder its rows. */
  inputColumns(): readonly string[] | undefined
  /** Whether some input's reader has told of a header so far. */
  inputHasHeader?(): boolean
  /** Another writer's `settled().state`. This one carries on from there, and writes no header. */
  readonly resume?: unknown
}

export interface Writer {
  /** Never given `undefined`. A record that throws is reported as bad, and must have written nothing. */
  write(value: unknown): void
  /** The records of one read have all been given. */
  flush?(): void
  /** Input has been silent for half a second: write what is held back. */
  stall?(): void
  end?(): void | Promise<void>
  /** Defined once each record's text depends on that record alone, so that threads can write it. */
  settled?(): SettledWriter | undefined
}

export interface SettledWriter {
  /** Plain data, for `WriterSetup.resume`. */
  readonly state?: unknown
  /** Given when the options are ordinary enough for the tuned path to write the same bytes itself. */
  readonly style?: RowStyle
}

/** What a writer does with ordinary records, known before it is given any. */
export interface WriterTraits {
  /** How many records it holds back before its first text. `Infinity` if it waits for the end. */
  readonly holds: number
  /** For a writer that holds some and then writes a line for each: the lines above the first. */
  readonly headerLines?: number
  /** Whether it comes to be `settled`, so that threads can share its work. */
  readonly settles: boolean
  /** The kind of `SettledWriter.style` that it then gives. */
  readonly style?: RowStyle['kind']
}

/** Of a writer whose text for a record depends on that record alone. */
export const WRITES_EACH_ALONE: WriterTraits = { holds: 0, settles: true }

export interface WriterDefinition extends FormatDefinition {
  /** Set if it writes bytes that are not text. */
  readonly binary?: boolean
  /** Without it, the writer is taken to hold nothing back, and to need every record itself, in order. */
  traits?(conditions: WriterConditions): WriterTraits
  /** Throws a `UsageError` for options that cannot work. */
  create(setup: WriterSetup): Writer
}
