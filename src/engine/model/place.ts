import type { Step } from './path.ts'

/** Where the record that is passing through the stages came from. One object for a run, changed as it goes. */
export interface Place {
  /** `-` for stdin. */
  file: string
  /** From 1; 0 for a value that no single line gave, such as a sum. */
  line: number
  /** Among all records read, from 0. */
  index: number
  path: readonly Step[] | undefined
  /** Only kept for `--rejects` and `-vv`. */
  text: string | Uint8Array | undefined
}

/** A record that is yielded at another time than when it arrived. */
export interface Held {
  readonly record: unknown
  readonly place: Place
}
