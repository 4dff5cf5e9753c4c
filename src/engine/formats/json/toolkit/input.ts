import { DEFAULT_MAX_DEPTH, DEFAULT_MAX_RECORD } from '../../../model/limits.ts'
import { describeFault, type Fault } from '../faults.ts'
import { type Event, Scanner } from '../scanner.ts'

export interface JsonReadOptions {
  /** Also accept comments, trailing commas, `NaN`, `Infinity` and RFC 7464 separators. */
  readonly lenient?: boolean
  /** The most arrays and objects inside one another. 1,000 by default. */
  readonly maxDepth?: number
}

/** Takes JSON text in pieces, cut anywhere. Both methods throw a `JsonError` at the first fault, and ever after. */
export interface JsonInput {
  /** Bytes are UTF-8, and may be overwritten after the call. */
  write(chunk: string | Uint8Array): void
  /** Says that the text is complete. */
  end(): void
}

/** Text that is not valid JSON, or that breaks a restriction. */
export class JsonError extends Error {
  override name = 'JsonError'
  /** From 1. */
  readonly line: number
  /** From 1, in characters. */
  readonly column: number
  /** From 0, in bytes of UTF-8. */
  readonly offset: number

  constructor(message: string, place: { line: number; column: number; offset: number }) {
    super(message)
    this.line = place.line
    this.column = place.column
    this.offset = place.offset
  }
}

export function errorFor(fault: Fault): JsonError {
  return new JsonError(describeFault(fault), fault)
}

export function scannerFor({ lenient, maxDepth = DEFAULT_MAX_DEPTH }: JsonReadOptions): Scanner {
  return new Scanner({ strict: !lenient, maxDepth, maxToken: DEFAULT_MAX_RECORD }, 1)
}

export interface Listener {
  /** Hears every event, `more` and `fault` too. */
  hear(event: Event): void
  /** The first byte that it still needs, if any. */
  neededFrom?(): number | undefined
}

/** Drives a scanner from `write` and `end`. */
export function inputFor(scanner: Scanner, listener: Listener): JsonInput {
  let stopped: { readonly because: unknown } | undefined
  let halfCharacter = ''

  function scan(bytes: Uint8Array, isLast: boolean): void {
    if (stopped) throw stopped.because
    try {
      scanner.window.append(bytes, listener.neededFrom?.() ?? scanner.neededFrom)
      for (let event: Event | undefined; event !== 'more';) {
        event = scanner.next()
        if (event === 'more' && isLast) event = scanner.finish()
        listener.hear(event)
        if (event === 'fault') throw errorFor(scanner.fault!)
      }
    } catch (error) {
      stopped = { because: error }
      throw error
    }
  }

  return {
    write(chunk) {
      if (typeof chunk !== 'string') {
        if (chunk instanceof Uint8Array) return scan(chunk, false)
        throw new TypeError('JSON text must be written as a string or a Uint8Array')
      }
      const text = halfCharacter + chunk
      const last = text.charCodeAt(text.length - 1)
      halfCharacter = last >= 0xd800 && last <= 0xdbff ? text.slice(-1) : ''
      scan(Buffer.from(halfCharacter ? text.slice(0, -1) : text), false)
    },
    end() {
      scan(Buffer.from(halfCharacter), true)
      stopped = { because: new Error('the JSON text has already ended') }
    },
  }
}
