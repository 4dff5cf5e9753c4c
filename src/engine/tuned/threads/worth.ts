/** Whether workers would win back the time that they take to start, and to optimise their code. */
import { parseFileName } from '../../model/registry.ts'
import type { Input } from '../../model/source.ts'
import type { VerbDefinition } from '../../model/verb.ts'
import type { Plan } from '../../plan/plan.ts'

/** What the main thread alone must still need for the input. */
const LEAST_WORK_MS = 150
/** So many times `threadsFrom` is that much work for any job. */
const SURELY = 4
/** About how much longer packed input gets. */
const UNPACKED = 4

export function isSurelyLarge(inputs: readonly Input[], threadsFrom: number): boolean {
  return knownBytesOf(inputs) >= SURELY * threadsFrom
}

/** A `head` may be satisfied long before the workers are up. */
export function mayStopSoon(verbs: readonly VerbDefinition[]): boolean {
  return verbs.find(({ limitIn, needsAll }) => limitIn ?? needsAll)?.limitIn !== undefined
}

function knownBytesOf(inputs: readonly Input[]): number {
  return inputs.reduce(
    (sum, { name, size = 0 }) => sum + size * (parseFileName(name).packing ? UNPACKED : 1),
    0,
  )
}

export class ThreadsWorth {
  readonly #threadsFrom: number
  readonly #knownBytes: number
  readonly #areAskedFor: boolean
  readonly #mayStopSoon: boolean
  #taken = 0
  /** The pace is measured anew for each sixth of `threadsFrom`, but not for the first, in which the code is still cold. */
  #lap: { readonly taken: number; readonly at: number } | undefined

  constructor({ scans, stages, options }: Plan, threadsFrom: number) {
    this.#threadsFrom = threadsFrom
    this.#knownBytes = knownBytesOf(scans.map(({ input }) => input))
    this.#areAskedFor = options.threads !== undefined
    this.#mayStopSoon = mayStopSoon(stages.map(({ verb }) => verb))
  }

  /** After so many more bytes have been taken. */
  holdsAfter(bytes: number, now: number): boolean {
    const taken = (this.#taken += bytes)
    const expected =
      this.#mayStopSoon && taken < this.#threadsFrom / 8 ? 0 : Math.max(this.#knownBytes, taken)
    if (expected < this.#threadsFrom) return false
    if (this.#areAskedFor || expected >= SURELY * this.#threadsFrom) return true
    const lap = this.#lap
    if (taken - (lap?.taken ?? 0) < this.#threadsFrom / 6) return false
    this.#lap = { taken, at: now }
    // An input of unknown length is taken to be half over.
    const left = taken <= this.#knownBytes ? this.#knownBytes - taken : taken
    return lap !== undefined && (left * (now - lap.at)) / (taken - lap.taken) >= LEAST_WORK_MS
  }
}
