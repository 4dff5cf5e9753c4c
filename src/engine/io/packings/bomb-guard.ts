import { LF } from '../../system/ascii.ts'
import { IoError } from '../../system/errors.ts'

const MEGABYTE = 2 ** 20
const LONGEST_LINE = 64 * MEGABYTE
/** With `--max-record`, readers pass over a long line without holding it, so only time is at stake. */
const LONGEST_LINE_PASSED_OVER = 1024 * MEGABYTE
/** Real data stays far below this, and deflate can reach twice as much. */
const HIGHEST_RATIO = 500

/** For bytes that must be unpacked whole. A larger `--max-record` allows more. */
export function isBomb(size: number, packedSize: number, maxRecord: number): boolean {
  return size > Math.max(LONGEST_LINE, maxRecord / 4) && size > HIGHEST_RATIO * packedSize
}

export function bombText(size: number): string {
  return `unpacks to ${Math.round(size / MEGABYTE)} MB, over ${HIGHEST_RATIO} times its size. A --max-record of four times that allows it`
}

/** Refuses an endless line that comes from next to nothing. Many short lines are only a large file. */
export class BombGuard {
  readonly #longest: number
  #packed = 0
  #unpacked = 0

  constructor(maxRecord: number | undefined) {
    this.#longest = maxRecord === undefined ? LONGEST_LINE : Math.max(maxRecord, LONGEST_LINE_PASSED_OVER)
  }

  count(packedLength: number, output: Buffer): void {
    if (output.includes(LF)) return void (this.#packed = this.#unpacked = 0)
    this.#packed += packedLength
    this.#unpacked += output.length
    if (this.#unpacked > this.#longest && this.#unpacked > HIGHEST_RATIO * this.#packed)
      throw new IoError(
        `it unpacks to a line of over ${Math.round(this.#longest / MEGABYTE)} MB, more than ${HIGHEST_RATIO} ` +
          'times its packed size, and was read no further. A larger --max-record allows that',
      )
  }
}
