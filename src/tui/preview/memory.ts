/** What outlives a job. Most keys leave most of the preview as it was, and a large input is slow to read again. */
import type { Preview, Profile } from '../model/protocol.ts'

/** Holds only the entries that were set last. */
class Recent<Value> {
  readonly #entries = new Map<string, Value>()
  readonly #capacity: number

  constructor(capacity: number) {
    this.#capacity = capacity
  }

  get(key: string): Value | undefined {
    return this.#entries.get(key)
  }

  set(key: string, value: Value): void {
    this.#entries.delete(key)
    this.#entries.set(key, value)
    if (this.#entries.size > this.#capacity) this.#entries.delete(this.#entries.keys().next().value!)
  }
}

interface Dated {
  /** The revision of the input for which it is final, if any. */
  readonly finalIn: number | undefined
}

export interface Answered extends Dated, Pick<Preview, 'answer' | 'flow'> {
  /** How much of the input it was made from. */
  readonly bytes: number
}

export class Memory {
  readonly profiles = new Recent<Profile>(8)
  readonly answers = new Recent<Answered>(6)
  readonly totals = new Recent<Dated & { readonly count: number }>(200)
}
