import type { Held, Place } from '../model/place.ts'
import type { VerbDefinition } from '../model/verb.ts'
import { UsageError } from '../system/errors.ts'
import { copyOf } from '../values/copy.ts'
import { pack, unpack } from '../values/pack.ts'
import { countArgument } from './support/arguments.ts'
import { yieldHeld } from './support/places.ts'
import { PASSES_RECORDS } from './support/traits.ts'

export const sample: VerbDefinition = {
  name: 'sample',
  yields: true,
  description: 'Keeps N records at random, in their order',
  details: "Without a number after it, the word is lodash's sample.",
  examples: ['pxi sample 3 --seed 1 requests.jsonl'],
  options: [
    {
      name: 'seed',
      kind: 'integer',
      placeholder: 'N',
      yields: true,
      description: 'Draw the same sample each time',
    },
  ],
  parameters: ['count'],
  memory: 'N records',
  keepsRecords: true,
  needsAll: true,

  prepare(args, { options: { seed } }) {
    const size = countArgument('sample', args[0])
    const firstState = seed === undefined ? undefined : seedNumber(seed)
    return {
      traits: PASSES_RECORDS,
      // With a seed, each record's lot follows from how many came before it.
      state: seed === undefined ? 'mergeable' : 'ordered',
      screens: true,
      start(next, flow) {
        const random = firstState === undefined ? Math.random : seededRandom(firstState)
        let draw = new Draw(size)
        /** The lot of a row that has been admitted. */
        let drawn: number | undefined
        return {
          push(record) {
            draw.add(drawn ?? random(), record, flow.place)
            drawn = undefined
          },
          admitsFrom: () => () => {
            const lot = random()
            if (lot < draw.bar) drawn = lot
            return lot < draw.bar
          },
          hint: () => draw.bar,
          takeHint: (bar) => void (draw.bar = Math.min(draw.bar, bar as number)),
          end: () => yieldHeld(draw.winners(), next, flow),
          takePartial() {
            const winners = draw.winners()
            draw = new Draw(size)
            return pack(winners)
          },
          merge(partial, lineOffset, indexOffset) {
            const { file } = flow.place
            for (const { lot, record, place } of unpack(partial as string) as Ticket[])
              draw.add(lot, record, {
                ...place,
                file,
                line: place.line + lineOffset,
                index: place.index + indexOffset,
              })
          },
        }
      },
    }
  },
}

interface Ticket extends Held {
  readonly lot: number
}

/** Each record gets a random lot, and the lowest win. So draws from parts of the input can be merged. */
class Draw {
  readonly #size: number
  /** In the order of their arrival. */
  #tickets: Ticket[] = []
  /** A lot must be below this to win. */
  bar: number

  constructor(size: number) {
    this.#size = size
    this.bar = size > 0 ? 1 : 0
  }

  add(lot: number, record: unknown, place: Readonly<Place>): void {
    if (lot >= this.bar) return
    if (this.#tickets.push({ lot, record: copyOf(record), place: { ...place } }) >= 2 * this.#size)
      this.winners()
  }

  winners(): Ticket[] {
    if (this.#tickets.length <= this.#size) return this.#tickets
    const lowest = this.#tickets.toSorted((a, b) => a.lot - b.lot).slice(0, this.#size)
    const winners = new Set(lowest)
    this.bar = lowest[this.#size - 1].lot
    return (this.#tickets = this.#tickets.filter((ticket) => winners.has(ticket)))
  }
}

function seedNumber(seed: unknown): number {
  if (Number.isSafeInteger(Number(seed))) return Number(seed)
  throw new UsageError(`--seed needs a whole number, but found ${JSON.stringify(seed)}`)
}

/** The generator sfc32, with 53 bits to a number. */
function seededRandom(seed: number): () => number {
  const state = Int32Array.of(0, seed % 2 ** 32, Math.floor(seed / 2 ** 32), 1)
  function word(): number {
    const result = (state[0] + state[1] + state[3]++) | 0
    state[0] = state[1] ^ (state[1] >>> 9)
    state[1] = state[2] + (state[2] << 3)
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + result
    return result >>> 0
  }
  // Neighbouring seeds need some rounds to part.
  for (let round = 0; round < 20; round++) word()
  return () => (word() * 2 ** 21 + (word() >>> 11)) / 2 ** 53
}
