/** Whether workers would win back the time that they take to start, and to optimise their code. */
import { parseFileName } from '../../model/registry.ts'
import type { Plan } from '../../plan/plan.ts'

/** What the main thread alone must still need for the input. */
const LEAST_WORK_MS = 250
/** So many times `threadsFrom` is that much work for any job. */
const SURELY = 6
/** About how much longer packed input gets. */
const UNPACKED = 4

export class ThreadsWorth {
  readonly #threadsFrom: number
  readonly #knownBytes: number
  readonly #areAskedFor: boolean
  /** A `head` may be satisfied long before the workers are up. */
  readonly #mayStopSoon: boolean
  #taken = 0
  /** The pace is measured anew for each sixth of `threadsFrom`, but not for the first, in which the code is still cold. */
  #lap: { readonly taken: number; readonly at: number } | undefined

  constructor({ scans, stages, options }: Plan, threadsFrom: number) {
    const sizes = scans.map(
      ({ input: { name, size = 0 } }) => size * (parseFileName(name).packing ? UNPACKED : 1),
    )
    const firstToHold = stages.findIndex(({ verb }) => verb.needsAll)
    this.#threadsFrom = threadsFrom
    this.#knownBytes = sizes.reduce((sum, size) => sum + size, 0)
    this.#areAskedFor = options.threads !== undefined
    this.#mayStopSoon = stages.some(
      ({ limit }, index) => limit !== undefined && (firstToHold < 0 || index <= firstToHold),
    )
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
