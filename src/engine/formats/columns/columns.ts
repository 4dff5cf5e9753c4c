/** A settled header, and the placing of rows under it. */
import { counted, excerpt } from '../wording.ts'
import type { Cell, FlatRow } from './flatten.ts'

/** Plain data, so that another thread can carry on with it. */
export interface ColumnPlan {
  /** The header row. Empty if there is none. */
  readonly labels: readonly string[]
  /** The dotted name of the value under each label. */
  readonly keys: readonly string[]
  /** The number of cells in a row. */
  readonly width: number
  /**
   * How the keys were chosen, which decides what becomes of an object with others. `found` in the first records,
   * `selected` or `relabelled` by `--header`, `exact` by `--fixed-length`, or none, to write values by `position`.
   */
  readonly kind: 'found' | 'selected' | 'relabelled' | 'exact' | 'position'
  /** Whether a row of another width is bad. */
  readonly fixedLength: boolean
}

const NEW_KEY_ADVICE: Partial<Record<ColumnPlan['kind'], string>> = {
  found: 'the header is already written, and --all-columns would find every key first',
  relabelled: '--header has no name for it; see --no-fixed-length and --all-columns',
  exact: '--fixed-length allows only the keys of the first record',
}

export function areSameNames(some: readonly string[], others: readonly string[]): boolean {
  return some.length === others.length && some.every((name, index) => name === others[index])
}

export class Columns {
  readonly plan: ColumnPlan
  readonly #indexes: ReadonlyMap<string, number>
  #parents: ReadonlySet<string> | undefined

  constructor(plan: ColumnPlan) {
    this.plan = plan
    this.#indexes = new Map(plan.keys.map((key, index) => [key, index]))
  }

  /** The row's cells in the order of the columns, or why it does not fit. */
  place({ names, cells }: FlatRow): Cell[] | string {
    const { kind, width, fixedLength, labels } = this.plan
    const placed = names && kind !== 'position' ? this.#placeByName(names, cells) : cells
    if (typeof placed === 'string' || placed.length === width || !fixedLength) return placed
    const model = labels.length > 0 ? 'the header' : 'the first row'
    return `the row has ${counted(placed.length, 'cell')}, but ${model} has ${width}; --no-fixed-length writes such rows`
  }

  #placeByName(names: readonly string[], cells: Cell[]): Cell[] | string {
    const { keys, kind } = this.plan
    if (areSameNames(names, keys)) return cells

    const placed: Cell[] = keys.map(() => null)
    for (const [at, name] of names.entries()) {
      const index = this.#indexes.get(name)
      if (index !== undefined) placed[index] = cells[at]
      else if (kind !== 'selected' && !(cells[at] === null && this.#isParent(name)))
        return `the key ${excerpt(name)} has no column: ${NEW_KEY_ADVICE[kind]}`
    }
    if (kind !== 'exact') return placed
    const present = new Set(names)
    const missing = keys.find((key) => !present.has(key))
    return missing === undefined
      ? placed
      : `the key ${excerpt(missing)} is missing, and --fixed-length requires it`
  }

  /** A null in place of an object leaves that object's columns empty. */
  #isParent(name: string): boolean {
    this.#parents ??= new Set(
      this.plan.keys.flatMap((key) => Array.from(key.matchAll(/\./g), ({ index }) => key.slice(0, index))),
    )
    return this.#parents.has(name)
  }
}
