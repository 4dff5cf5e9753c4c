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
}

/** One input of a run, as it is stored: perhaps compressed, in any encoding. */
export interface Input {
  /** As the user named it; `-` for stdin. Its extension announces the format. */
  readonly name: string
  /** In stored bytes, if known. */
  readonly size?: number
  /** The reader that holds whatever the flags say, as for a saved result. */
  readonly format?: string
  open(): ByteSource
  /** With `--follow`: what carries on once the last source has ended, after truncation or rotation. */
  reopen?(): ByteSource | undefined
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
  readonly gzip: boolean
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
