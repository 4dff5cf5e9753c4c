import type { VerbDefinition } from '../model/verb.ts'
import { copyOf } from '../values/copy.ts'
import { pack, unpack } from '../values/pack.ts'
import { ValueMap } from '../values/value-map.ts'
import { eachKey } from './support/calls.ts'
import { yieldSummaries } from './support/places.ts'
import { readsResults } from './support/traits.ts'

export const countBy: VerbDefinition = {
  name: 'countBy',
  description: 'Gives {key, count} for each value of F, most frequent first',
  details: 'Keys that are equally frequent come in the order in which they were first seen.',
  examples: ['pxi countBy .level requests.jsonl'],
  parameters: ['function'],
  memory: 'the keys',
  needsAll: true,

  async prepare(args, { scope }) {
    const keyFunction = await scope.compile(args[0])
    return {
      traits: readsResults([keyFunction.traits], 'other'),
      state: 'mergeable',
      start(next, flow) {
        let tally = new Tally()
        return {
          push: eachKey(keyFunction, flow, (key) => tally.add(key, 1)),
          end: () => yieldSummaries(tally.mostFrequentFirst(), next, flow),
          takePartial() {
            const partial = pack(tally.rows)
            tally = new Tally()
            return partial
          },
          merge(partial) {
            for (const { key, count } of unpack(partial as string) as Row[]) tally.add(key, count)
          },
        }
      },
    }
  },
}

interface Row {
  readonly key: unknown
  count: number
}

class Tally {
  /** As first seen. */
  readonly rows: Row[] = []
  readonly #byKey = new ValueMap<Row>()

  add(key: unknown, count: number): void {
    const known = this.#byKey.get(key)
    if (known) {
      known.count += count
      return
    }
    const row = { key: copyOf(key ?? null), count }
    this.#byKey.add(key, row)
    this.rows.push(row)
  }

  mostFrequentFirst(): Row[] {
    return this.rows.sort((a, b) => b.count - a.count)
  }
}
