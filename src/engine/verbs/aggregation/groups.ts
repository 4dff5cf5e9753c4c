import { copyOf } from '../../values/copy.ts'
import { pack, unpack } from '../../values/pack.ts'
import { ValueMap } from '../../values/value-map.ts'
import type { Accumulator } from './accumulators.ts'
import type { Measure } from './aggregators.ts'

export interface Group {
  readonly keys: readonly unknown[]
  /** One for each measure. */
  readonly accumulators: readonly Accumulator[]
}

/** A level for each key, so that finding a group builds nothing. With no keys, it is the only group. */
export type GroupIndex = ValueMap<GroupIndex> | Group

type SavedGroup = [keys: readonly unknown[], accumulators: unknown[]]

export class Groups {
  /** As first seen. */
  all: Group[] = []
  index: GroupIndex
  readonly #keyCount: number
  readonly #measures: readonly Measure[]

  constructor(keyCount: number, measures: readonly Measure[]) {
    this.#keyCount = keyCount
    this.#measures = measures
    this.index = this.#emptyIndex()
  }

  /** A summary without keys has its one result even if there are no records. */
  #emptyIndex(): GroupIndex {
    return this.#keyCount === 0 ? this.#newGroup([]) : new ValueMap()
  }

  #newGroup(keys: readonly unknown[]): Group {
    const group = {
      keys: keys.map((key) => copyOf(key ?? null)),
      accumulators: this.#measures.map((measure) => measure.create()),
    }
    this.all.push(group)
    return group
  }

  /** Finds the group, or opens it. */
  open(keys: readonly unknown[]): Group {
    let found = this.index
    for (let depth = 0; depth < keys.length; depth++) {
      const level = found as ValueMap<GroupIndex>
      let inner = level.get(keys[depth])
      if (!inner) {
        inner = depth === keys.length - 1 ? this.#newGroup(keys) : new ValueMap()
        level.add(keys[depth], inner)
      }
      found = inner
    }
    return found as Group
  }

  takePartial(): string {
    const saved = this.all.map((group): SavedGroup => [
      group.keys,
      group.accumulators.map((each) => each.save()),
    ])
    this.all = []
    this.index = this.#emptyIndex()
    return pack(saved)
  }

  merge(partial: string): void {
    for (const [keys, saved] of unpack(partial) as SavedGroup[])
      this.open(keys).accumulators.forEach((accumulator, index) => accumulator.merge(saved[index]))
  }
}
