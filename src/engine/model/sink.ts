/** Where output goes. Sinks stack: an encoding over a packing over a file. */
export interface Sink {
  /**
   * `bytes` are overwritten as soon as the call returns, so a write that goes on in a promise keeps a copy. The
   * next call waits for that promise. Throws `IoError` or `ReaderLeft`.
   */
  write(bytes: Buffer): void | Promise<void>
  /** Writes what was held back. The file underneath stays open. */
  end?(): void | Promise<void>
  /** A sink for the same place that holds bytes back, to write them on another thread. It has an `end`. */
  behind?(): Sink | undefined
}
