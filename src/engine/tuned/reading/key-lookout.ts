/**
 * Notices a key that a warning about a missing field is waiting for. The scanner learns every key that it meets,
 * wanted or not, so a look at its table after each batch finds the key at no cost for each record.
 */
import type { FieldPath } from '../../model/traits.ts'
import { isNewsTo, type Lookout } from '../../run/missing-fields.ts'
import { KEY_LAST_OBJECT, KEY_NAME, KEY_OWNER, KEY_SIZE, KEYS_END } from '../abi.ts'
import type { Kernel } from '../kernel.ts'

export class KeyLookout {
  readonly #kernel: Kernel
  readonly #lookouts: readonly Lookout[]
  /** The keys on the way to a missing field, by their addresses. */
  readonly #holders = new Map<number, FieldPath>()
  #awaited: number[] = []
  #unseen = 0

  constructor(kernel: Kernel, lookouts: readonly Lookout[]) {
    this.#kernel = kernel
    this.#lookouts = lookouts
  }

  /** The table has been made anew, and `record` is the key that owns a record's own keys. */
  begin(record: number): void {
    this.#holders.clear()
    this.#holders.set(record, [])
    this.#awaited = []
    this.#unseen = record
  }

  /** Whether an awaited key has been met since the last call. */
  hasNews(): boolean {
    const { words } = this.#kernel
    for (const end = this.#kernel.result(KEYS_END); this.#unseen < end; this.#unseen += KEY_SIZE)
      this.#consider(this.#unseen)
    const met = this.#awaited.filter((key) => words[(key + KEY_LAST_OBJECT) >> 2] !== 0)
    for (const key of met) words[(key + KEY_LAST_OBJECT) >> 2] = 0
    return met.length > 0
  }

  #consider(key: number): void {
    const { words } = this.#kernel
    const holder = this.#holders.get(words[(key + KEY_OWNER) >> 2])
    if (!holder || words[(key + KEY_NAME) >> 2] === 0) return
    const name = this.#kernel.nameOf(key)
    for (const lookout of this.#lookouts) {
      if (lookout.depth < holder.length || holder.some((step, index) => step !== lookout.path[index]))
        continue
      if (lookout.depth === holder.length) {
        if (isNewsTo(lookout, name)) this.#awaited.push(key)
      } else if (name === lookout.path[holder.length]) this.#holders.set(key, [...holder, name])
    }
  }
}
