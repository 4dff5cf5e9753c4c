/** What a batch run says on stderr. All of it may hold the user's data, so control characters are escaped. */
import { STDERR, writeAll } from '../engine/io/descriptor-sink.ts'
import type { OriginalText } from '../engine/model/format.ts'
import type { Options } from '../engine/model/pipeline.ts'
import { describeFault } from '../engine/run/fault-text.ts'
import type { Fault } from '../engine/run/run-types.ts'
import { visible, visibleLines } from '../engine/values/visible.ts'

const MOST_REPORTS = 100
/** The clauses that end a reader's message, where they name another format. */
const FORMAT_ADVICE = /; ((?:[^;"]*; )?[^;"]*--from [^"]*)$/
const LONGEST_RECORD_SHOWN = 10_000

/** A stderr that is closed or full is no reason to stop the run. */
export function writeStderr(text: string): void {
  try {
    writeAll(STDERR, text)
  } catch {
    // There is nowhere left to say so.
  }
}

/** An input whose first bad record came with advice on the format. */
interface Misread {
  readonly advice: string | undefined
  faults: number
  lastLine: number
}

export class Reporter {
  readonly #verbosity: number
  readonly #ignoresFaults: boolean
  readonly #write: (text: string) => void
  readonly #misread = new Map<string, Misread>()
  #faults = 0
  #lastSaid = ''

  constructor(options: Options, write: (text: string) => void) {
    this.#verbosity = options.verbose ?? 0
    this.#ignoresFaults = Boolean(options.ignoreErrors)
    this.#write = write
  }

  say(message: string): void {
    this.#lastSaid = message
    this.#write(`pxi: ${visible(message)}\n`)
  }

  note(message: string, file: string): void {
    this.say(file === '-' ? message : `${file}: ${message}`)
  }

  fault(fault: Fault): void {
    if (this.#ignoresFaults) return
    if (!fault.stage) this.#countMisread(fault)
    if (++this.#faults > MOST_REPORTS && this.#verbosity === 0) return
    this.say(describeFault(fault))
    if (this.#verbosity >= 2 && fault.text !== undefined) this.#write(quoteRecord(fault.text))
  }

  /** Counts the bad records that were not reported, and repeats advice that they have pushed out of sight. */
  finish(recordsRead: number, hasOtherInputs: boolean): void {
    const untold = this.#verbosity === 0 ? this.#faults - MOST_REPORTS : 0
    if (untold > 0)
      this.say(`and ${untold} more bad ${untold === 1 ? 'record' : 'records'}; -v reports them all`)
    for (const [file, { advice, faults, lastLine }] of this.#misread) {
      // The records of other files say nothing of this one, but its own lines do.
      const isMostlyBad = hasOtherInputs ? faults > 1 && 2 * faults > lastLine : faults > recordsRead
      if (advice && isMostlyBad && !this.#lastSaid.endsWith(advice))
        this.say(`most of ${file === '-' ? 'the input' : file} could not be read; ${advice}`)
    }
  }

  #countMisread({ file, line, message }: Fault): void {
    const misread = this.#misread.get(file) ?? {
      advice: FORMAT_ADVICE.exec(message)?.[1],
      faults: 0,
      lastLine: 0,
    }
    misread.faults++
    misread.lastLine = line
    this.#misread.set(file, misread)
  }
}

function quoteRecord(original: OriginalText): string {
  const start = original.slice(0, LONGEST_RECORD_SHOWN)
  const text = typeof start === 'string' ? start : Buffer.from(start).toString()
  const lines = text.replace(/\r?\n$/, '').split(/\r?\n/)
  const quoted = lines.map((line) => `  ${visibleLines(line)}`).join('\n')
  return original.length > start.length ? `${quoted}… (--rejects FILE keeps all of it)\n` : `${quoted}\n`
}
