import type { Input } from '../engine/model/source.ts'
import { formatSize } from '../engine/values/size-text.ts'
import { writeStderr } from './report.ts'

const QUIET_MILLISECONDS = 1000
const REDRAW_MILLISECONDS = 200
const CLEAR_LINE = '\r\x1b[K'

/** One line on the terminal, for a run that has lasted a second. It is short enough never to wrap. */
export class Progress {
  readonly #total: number | undefined
  readonly #start = Date.now()
  readonly #timer: NodeJS.Timeout
  #bytes = 0
  #isShown = false

  constructor(inputs: readonly Input[]) {
    const sizes = inputs.map((input) => input.size)
    this.#total = sizes.every((size) => size !== undefined)
      ? sizes.reduce((sum, size) => sum + size, 0)
      : undefined
    this.#timer = setInterval(() => this.#draw(), REDRAW_MILLISECONDS).unref()
  }

  update(bytes: number): void {
    this.#bytes = bytes
  }

  /** Makes room for other text. The line comes back by itself. */
  clear(): void {
    if (this.#isShown) writeStderr(CLEAR_LINE)
    this.#isShown = false
  }

  stop(): void {
    clearInterval(this.#timer)
    this.clear()
  }

  #draw(): void {
    const elapsed = Date.now() - this.#start
    if (elapsed < QUIET_MILLISECONDS) return
    writeStderr(`\rpxi: ${describeProgress(this.#bytes, this.#total, elapsed / 1000)}\x1b[K`)
    this.#isShown = true
  }
}

export function describeProgress(bytes: number, total: number | undefined, seconds: number): string {
  const share =
    total && bytes <= total ? ` of ${formatSize(total)} (${Math.floor((100 * bytes) / total)}%)` : ''
  return `${formatSize(bytes)}${share}, ${formatSize(bytes / seconds)}/s, ${Math.floor(seconds)} s`
}
