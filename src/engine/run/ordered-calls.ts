import type { Place } from '../model/place.ts'
import { Queue } from '../system/queue.ts'
import { isThenable } from '../verbs/support/calls.ts'
import { HeldPrints } from './held-prints.ts'

export interface OrderedCallsSetup {
  readonly place: Place
  /** How many calls may be under way now. */
  concurrency(): number
  call(record: unknown): unknown
  deliver(result: unknown, record: unknown): void
  fail(thrown: unknown): void
  /** The queue has begun to hold records. */
  occupied(): void
  /** A promise has settled, so `step` may have work. */
  settled(): void
}

interface Job {
  readonly record: unknown
  readonly place: Place
  /** What is to be done once the result has been handed on. */
  followers?: (() => void)[]
  readonly prints?: HeldPrints
  outcome?: { readonly failed: boolean; readonly value: unknown }
}

/** One stage's calls of a function that may return promises. Results leave in the order in which records came. */
export class OrderedCalls {
  readonly #setup: OrderedCallsSetup
  readonly #waiting = new Queue<Job>()
  readonly #running = new Queue<Job>()
  #abandoned = false

  constructor(setup: OrderedCallsSetup) {
    this.#setup = setup
  }

  get empty(): boolean {
    return this.#running.size === 0 && this.#waiting.size === 0
  }

  get full(): boolean {
    return this.#running.size + this.#waiting.size >= this.#setup.concurrency()
  }

  push(record: unknown): void {
    if (this.empty || (!this.full && this.#waiting.size === 0)) this.#begin(record)
    else this.#waiting.add({ record, place: { ...this.#setup.place } })
  }

  /** Does `action` when all that the queue holds has been handed on. It must not be empty. */
  follow(action: () => void): void {
    const last = (this.#waiting.last() ?? this.#running.last())!
    last.followers ??= []
    last.followers.push(action)
  }

  /** Hands on one result or begins one call, if it can. */
  step(): boolean {
    const done = this.#running.first()?.outcome
    const mayBegin = this.#running.size < this.#setup.concurrency()
    const job = done ? this.#running.take() : mayBegin ? this.#waiting.take() : undefined
    if (!job) return false
    Object.assign(this.#setup.place, job.place)
    job.prints?.release()
    if (done) this.#finish(done.failed, done.value, job.record)
    const begun = done ? undefined : this.#begin(job.record)
    if (begun) begun.followers = job.followers
    else for (const follower of job.followers ?? []) if (!this.#abandoned) follower()
    return true
  }

  abandon(): void {
    this.#abandoned = true
    this.#waiting.clear()
    this.#running.clear()
  }

  /** Gives the job, unless the result could be handed on at once. */
  #begin(record: unknown): Job | undefined {
    let value: unknown
    let failed = false
    let promised = false
    const prints = this.#running.size > 0 ? new HeldPrints() : undefined
    try {
      value = prints ? prints.during(() => this.#setup.call(record)) : this.#setup.call(record)
      promised = isThenable(value)
    } catch (thrown) {
      value = thrown
      failed = true
    }
    if (!promised && this.#running.size === 0) return void this.#finish(failed, value, record)

    const job: Job = { record, place: { ...this.#setup.place }, prints }
    this.#running.add(job)
    this.#setup.occupied()
    const settle = (outcome: Job['outcome']): void => {
      job.outcome = outcome
      this.#setup.settled()
    }
    Promise.resolve(promised ? value : undefined).then(
      (result) => settle(promised ? { failed: false, value: result } : { failed, value }),
      (thrown) => settle({ failed: true, value: thrown }),
    )
    return job
  }

  #finish(failed: boolean, value: unknown, record: unknown): void {
    if (failed) return this.#setup.fail(value)
    try {
      this.#setup.deliver(value, record)
    } catch (thrown) {
      this.#setup.fail(thrown)
    }
  }
}
