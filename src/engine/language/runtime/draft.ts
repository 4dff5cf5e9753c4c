/** A value that is being edited at many places, such as the matches of a path. */
import type { Step } from '../../model/path.ts'
import { layoutOf, setLayout, type Fields } from '../../values/layout.ts'
import { hasLayout } from './copies.ts'
import { isLoneItem, ownValue, put, shallowCopyOf } from './edits.ts'
import { listMethods } from './list-methods.ts'

export class Draft {
  root: unknown
  /** The containers that it made. Absent if all are changed in place. */
  readonly #own: Set<unknown> | undefined

  /** With `copies`, each container on the way below the root is copied once, since it may be held elsewhere too. */
  constructor(root: unknown, copies: boolean) {
    this.root = root
    this.#own = copies ? new Set() : undefined
  }

  get(steps: readonly Step[]): unknown {
    return steps.reduce<unknown>((holder, step) => ownValue(holder, step), this.root)
  }

  /** The steps with each negative index counted from the end, if there is one, and without that of a lone XML element. */
  resolved(steps: readonly Step[]): Step[] | undefined {
    const taken: Step[] = []
    let [holder, value]: unknown[] = [undefined, this.root]
    for (const written of steps) {
      const isFromEnd = typeof written === 'number' && written < 0
      if ((written === 0 || written === -1) && isLoneItem(holder, value)) {
        holder = undefined
        continue
      }
      const step = isFromEnd && Array.isArray(value) ? value.length + written : written
      if (typeof step === 'number' && step < 0) return undefined
      taken.push(step)
      ;[holder, value] = [value, ownValue(value, step)]
    }
    return taken
  }

  /** Makes missing parents: an array before an index, and otherwise an object. */
  set(steps: readonly Step[], value: unknown): void {
    if (steps.length === 0) this.root = value
    else put(this.#holderOf(steps), steps.at(-1), value)
  }

  /** All are found before any item of an array moves up. */
  remove(places: readonly (readonly Step[])[]): void {
    const gaps = new Map<unknown[], Set<number>>()
    for (const steps of places) {
      // It may have gone with a value around it.
      if (this.get(steps) === undefined) continue
      const holder = this.#holderOf(steps)
      if (Array.isArray(holder))
        gaps.set(holder, (gaps.get(holder) ?? new Set<number>()).add(Number(steps.at(-1))))
      else delete (holder as Fields)[steps.at(-1)!]
    }
    for (const [list, indices] of gaps) removeItems(list, indices)
  }

  #holderOf(steps: readonly Step[]): unknown {
    let holder = this.root
    for (let at = 0; at < steps.length - 1; at++) {
      const found = ownValue(holder, steps[at]) ?? undefined
      const isNew = found === undefined || (this.#own !== undefined && !this.#own.has(found))
      const child =
        found === undefined
          ? typeof steps[at + 1] === 'number'
            ? []
            : {}
          : isNew
            ? shallowCopyOf(found)
            : found
      if (child !== found) put(holder, steps[at], child)
      this.#own?.add(child)
      holder = child
    }
    return holder
  }
}

function removeItems(list: unknown[], indices: ReadonlySet<number>): void {
  const source = hasLayout(list) ? (listMethods(list) as unknown[]) : list
  const kept = source.filter((_, index) => !indices.has(index))
  list.length = kept.length
  for (const [index, item] of kept.entries()) list[index] = item
  if (source !== list) setLayout(list, layoutOf(kept))
}
