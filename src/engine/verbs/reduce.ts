import { Exit, type UserFunction } from '../model/scope.ts'
import type { Flow, VerbDefinition } from '../model/verb.ts'
import { isThenable, oneValue } from './support/calls.ts'
import { under, yieldSummary } from './support/places.ts'
import { readsResults } from './support/traits.ts'

export const reduce: VerbDefinition = {
  name: 'reduce',
  description: 'Folds the records into one value with F(total, record)',
  details: 'The first call gets undefined as its total, so a default parameter gives the start.',
  examples: ["pxi reduce '(ms = 0, x) => ms + x.req.ms' requests.jsonl"],
  parameters: ['function'],
  memory: 'the value',
  needsAll: true,
  sample: '(sum = 0, x) => sum + x.field',

  async prepare(args, { scope }) {
    const reducer = await scope.compile(args[0], 'reducer')
    return {
      traits: readsResults([reducer.traits], 'other'),
      state: 'ordered',
      start(next, flow) {
        const fold = new Fold(reducer, flow)
        return {
          push: flow.each(
            (record) => fold.add(record),
            () => {},
          ),
          end() {
            if (fold.total !== undefined) yieldSummary(fold.total, next, flow)
          },
        }
      },
    }
  },
}

/** Each call needs the total of the one before, so calls take turns whatever `--concurrency` allows. */
class Fold {
  total: unknown
  readonly #reducer: UserFunction
  readonly #flow: Flow
  /** Settles when the last call so far is over. It is rejected after `exit()`, so that no later call starts. */
  #turn: Promise<void> | undefined

  constructor(reducer: UserFunction, flow: Flow) {
    this.#reducer = reducer
    this.#flow = flow
  }

  add(record: unknown): Promise<void> | undefined {
    const done = this.#turn ? this.#callAfter(this.#turn, record) : this.#call(record)
    if (done) {
      this.#turn = done.catch((thrown) => (thrown instanceof Exit ? Promise.reject(thrown) : undefined))
      this.#turn.catch(() => {})
    }
    return done
  }

  async #callAfter(turn: Promise<void>, record: unknown): Promise<void> {
    const place = { ...this.#flow.place }
    await turn
    if (!this.#flow.stopped) await under(place, this.#flow, () => this.#call(record))
  }

  #call(record: unknown): Promise<void> | undefined {
    const result = this.#reducer.call(this.total, record)
    if (isThenable(result))
      return Promise.resolve(result).then((total) => void (this.total = oneValue(total)))
    this.total = oneValue(result)
  }
}
