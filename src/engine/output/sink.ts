/** Where output goes. Sinks stack: an encoding over gzip over a file. */
export interface Sink {
  /** As `Destination.write`: `bytes` are overwritten when the call returns, and the next waits for a promise. */
  write(bytes: Buffer): void | Promise<void>
  /** Writes what was held back. The file underneath stays open. */
  end?(): void | Promise<void>
}
