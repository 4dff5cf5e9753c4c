/** The keys that `uniqBy` has taken, as a hint. Workers then keep the records that repeat one from the main thread. */
import { Room } from '../../system/room.ts'
import { KeyShapes } from './key-shapes.ts'
import { KeyTable, type SavedKeys } from './key-table.ts'

/** Each worker gets a copy. */
const MOST_BYTES = 2 ** 24

interface Hint {
  readonly keys: SavedKeys
  /** The names of each shape, in the order of their numbers. */
  readonly shapes: readonly (readonly string[])[]
}

export class TakenKeys {
  #hint: Hint | undefined
  #repeatsAtHint = 0
  #table: KeyTable | undefined

  /** The same object, until more records have repeated a key than a new one would have keys. */
  hint(keys: KeyTable, repeats: number): Hint | undefined {
    const isNews = keys.size > (this.#hint?.keys.hashes.length ?? 0)
    if (isNews && repeats - this.#repeatsAtHint > keys.size && keys.bytes < MOST_BYTES) {
      this.#hint = { keys: keys.copy(new Room()), shapes: keys.keyShapes!.all() }
      this.#repeatsAtHint = repeats
    }
    return this.#hint
  }

  takeHint(hint: unknown): void {
    if (hint === this.#hint) return
    const { keys, shapes } = (this.#hint = hint as Hint)
    const table = (this.#table = new KeyTable(false))
    table.keyShapes = new KeyShapes()
    for (const names of shapes) table.keyShapes.withNames(names)
    table.take(keys, true)
  }

  /** Throws for a key that cannot be compared. */
  has(key: unknown): boolean {
    return this.#table !== undefined && this.#table.numberOf(key, false) >= 0
  }
}
