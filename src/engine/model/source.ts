import type { Sink } from './sink.ts'

/** Bytes that are pulled. One call of `read` is under way at a time. */
export interface ByteSource {
  /**
   * Puts what is at hand into `into`, and gives its length: 0 at the end. It waits only when there is nothing,
   * and a regular file answers without a promise. A failure is an `IoError`, after the bytes before it.
   */
  read(into: Buffer): number | Promise<number>
  /** May be called while a read waits. Leaves nothing that keeps the process alive. */
  close(): void
  /** The bytes are UTF-8 that pxi wrote itself, so `--encoding` and `--skip-lines` do not apply. */
  readonly verbatim?: boolean
  /** The same bytes in any order, where they lie in a regular file or in memory. */
  readonly seekable?: SeekableSource
  /** For one that unpacks: the packed bytes behind what it has given, which may be far fewer than it has taken. */
  readonly packedBytesRead?: number
  /** With `--from-end`: true until a byte has been read that was not there at the start. */
  readonly isInBacklog?: boolean
}

/** Bytes that can be read in any order, without waiting. */
export interface SeekableSource {
  readonly size: number
  /** Shorter than `length` only at the end. The caller may keep the bytes, but not change them. */
  bytesAt(position: number, length: number): Buffer
}

/**
 * Work that both a run and `read()` can drive. It yields a promise to wait for it, which it never does for a
 * caller that cannot wait, and yields nothing between two stretches of work.
 */
export type Steps<Result = void> = Generator<Promise<unknown> | undefined, Result, void>

/** `source.read`, as a step. */
export function* readStep(source: ByteSource, into: Buffer): Steps<number> {
  const length = source.read(into)
  if (typeof length === 'number') return length
  let settled = (): number => 0
  yield length.then(
    (arrived) => (settled = () => arrived),
    (error) =>
      (settled = () => {
        throw error
      }),
  )
  return settled()
}

/** A compression around one stream of bytes. */
export interface Packing {
  readonly name: string
  /** What it starts with, one character for each byte. */
  readonly signatures: readonly string[]
  unpack(packed: ByteSource, setup: UnpackSetup): ByteSource
  /** Absent if pxi only reads it. With `isLive`, all that is written can be unpacked at once. */
  pack?(next: Sink, isLive?: boolean): Sink
}

export interface UnpackSetup {
  /** If false, a read gives a promise only where the source underneath does. */
  readonly canWait: boolean
  /** `--max-record`, if it is given. */
  readonly maxRecord?: number
}

/** One input of a run, as it is stored: perhaps compressed, in any encoding. */
export interface Input {
  /** As the user named it; `-` for stdin. Its extension announces the format. */
  readonly name: string
  /** In stored bytes, if known. */
  readonly size?: number
  /** The reader that holds whatever the flags say, as for a saved result. */
  readonly format?: string
  readonly isInArchive?: boolean
  open(): ByteSource
  /** With `--follow`: what carries on once the last source has ended, after truncation or rotation. */
  reopen?(): ByteSource | undefined
  /** Set on a folder, which is not opened: its files stand in its place, as far as their names are wanted. */
  members?(isWanted: (name: string) => boolean): Input[]
}

/** An input as readers want it: UTF-8, without byte order mark, HTTP headers or skipped lines. */
export interface TextSource extends ByteSource {
  /** The lines that were dropped before the first byte. Settled by the first read. */
  readonly droppedLines: number
  /** How many stored bytes have been taken, for progress. */
  readonly storedBytesRead: number
  /** How the text was stored, as far as it has been read. */
  readonly storage: Storage
}

export interface Storage {
  readonly packing?: Packing
  /** A label of `TextDecoder`. */
  readonly encoding: string
  readonly byteOrderMark: boolean
}

/** Carries on after a read, with no promise unless the read had to wait. */
export function afterRead(
  length: number | Promise<number>,
  next: (length: number) => number | Promise<number>,
): number | Promise<number> {
  return typeof length === 'number' ? next(length) : length.then(next)
}
