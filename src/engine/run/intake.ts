import type { Reader } from '../model/format.ts'

/** What takes the bytes of one input: the plain reader alone, or the tuned path around it. */
export interface Intake {
  /** Where the next bytes should be read to. Not to be asked while `full`. */
  buffer(): Buffer
  /** Whether to fill the buffer before `take`, since short blocks would waste the threads. */
  readonly gathers: boolean
  /** Takes what was read into the last buffer, from its start. It may be worked on later. */
  take(bytes: Buffer): void
  /** Works at once on bytes from any buffer. There must be no backlog. */
  takeNow(bytes: Buffer): void
  /** Whether blocks have been taken whose records have not yet been passed on. */
  readonly backlog: boolean
  readonly full: boolean
  /** Passes on the oldest block, or waits a short while for it. */
  advance(): void
}

export function plainIntake(reader: Reader, blockSize: number): Intake {
  const buffer = Buffer.allocUnsafeSlow(blockSize)
  const take = (bytes: Buffer): void => reader.read(bytes)
  return {
    buffer: () => buffer,
    gathers: false,
    take,
    takeNow: take,
    backlog: false,
    full: false,
    advance() {},
  }
}
