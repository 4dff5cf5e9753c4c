/** Numbers the sets of names that objects have, so that a key need hold only the number and the values. */
import { isPlainObject } from '../../values/kinds.ts'
import type { Fields } from '../../values/layout.ts'
import { hasKeys } from '../fields/shapes.ts'

/** Objects that are maps have names without end. Those of later sets go by their identity. */
const MOST_SHAPES = 4096
const MOST_RECENT = 8

export interface KeyShape {
  readonly number: number
  /** Sorted, since the order of fields is nothing to a key. */
  readonly names: readonly string[]
}

export class KeyShapes {
  readonly #shapes = new Map<string, KeyShape>()
  readonly #recent: { readonly keys: readonly string[]; readonly shape: KeyShape | undefined }[] = []

  of(fields: Fields): KeyShape | undefined {
    // `hasKeys` would count what another object inherits.
    if (isPlainObject(fields))
      for (const { keys, shape } of this.#recent) if (hasKeys(fields, keys, true)) return shape
    const keys = Object.keys(fields).filter((key) => fields[key] !== undefined)
    const shape = this.withNames(keys)
    if (this.#recent.unshift({ keys, shape }) > MOST_RECENT) this.#recent.pop()
    return shape
  }

  all(): (readonly string[])[] {
    return Array.from(this.#shapes.values(), ({ names }) => names)
  }

  withNames(keys: readonly string[]): KeyShape | undefined {
    const shapes = this.#shapes
    const names = keys.toSorted()
    const text = JSON.stringify(names)
    if (!shapes.has(text) && shapes.size < MOST_SHAPES) shapes.set(text, { number: shapes.size, names })
    return shapes.get(text)
  }
}
