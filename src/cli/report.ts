/** What a batch run says on stderr. All of it may hold the user's data, so control characters are escaped. */
import { STDERR, writeAll } from '../engine/io/descriptor-sink.ts'
import type { OriginalText } from '../engine/model/format.ts'
import type { Options } from '../engine/model/pipeline.ts'
import { describeFault } from '../engine/run/fault-text.ts'
import type { Fault } from '../engine/run/run-types.ts'
import { visible, visibleLines } from '../engine/values/visible.ts'

const MOST_REPORTS = 100
const LONGEST_RECORD_SHOWN = 10_000

/** A stderr that is closed or full is no reason to stop the run. */
export function writeStderr(text: string): void {
  try {
    writeAll(STDERR, text)
  } catch {
    // There is nowhere left to say so.
  }
}

export class Reporter {
  readonly #verbosity: number
  readonly #ignoresFaults: boolean
  readonly #write: (text: string) => void
  #faults = 0

  constructor(options: Options, write: (text: string) => void) {
    this.#verbosity = options.verbose ?? 0
    this.#ignoresFaults = Boolean(options.ignoreErrors)
    this.#write = write
  }

  say(message: string): void {
    this.#write(`pxi: ${visible(message)}\n`)
  }

  note(message: string, file: string): void {
    this.say(file === '-' ? message : `${file}: ${message}`)
  }

  fault(fault: Fault): void {
    if (this.#ignoresFaults || (++this.#faults > MOST_REPORTS && this.#verbosity === 0)) return
    this.say(describeFault(fault))
    if (this.#verbosity >= 2 && fault.text !== undefined) this.#write(quoteRecord(fault.text))
  }

  /** Counts the bad records that were not reported. */
  finish(): void {
    const untold = this.#verbosity === 0 ? this.#faults - MOST_REPORTS : 0
    if (untold > 0)
      this.say(`and ${untold} more bad ${untold === 1 ? 'record' : 'records'}; -v reports them all`)
  }
}

function quoteRecord(original: OriginalText): string {
  const start = original.slice(0, LONGEST_RECORD_SHOWN)
  const text = typeof start === 'string' ? start : Buffer.from(start).toString()
  const lines = text.replace(/\r?\n$/, '').split(/\r?\n/)
  const quoted = lines.map((line) => `  ${visibleLines(line)}`).join('\n')
  return original.length > start.length ? `${quoted}… (--rejects FILE keeps all of it)\n` : `${quoted}\n`
}
