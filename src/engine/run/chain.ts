/**
 * The running stages, joined by plain calls: a record passes through all of them before the next is read, which
 * is what keeps reports and side effects independent of how the input is cut.
 *
 * Promises are the exception. A stage that gets one holds its records in a `Station`. From then until all stations
 * are empty the chain is busy: new records wait at the entrance, and `#advance` moves things on from the last
 * station to the first, so that nothing is begun which a later `head` might make needless.
 */
import { explanationOf } from '../errors.ts'
import { Exit, type Place } from '../language/language.ts'
import { inUserTerms } from '../language/rewrite/labels.ts'
import type { Flow, Push, RunningStage } from '../verbs/verb.ts'
import { textOf, type PlannedStage } from './plan.ts'
import { Queue } from './queue.ts'
import type { Fault } from './run-types.ts'
import { Station } from './station.ts'

export interface ChainHost {
  readonly place: Place
  readonly concurrency: number
  readonly result: Push
  enter?(position: number, value: unknown, place: Place): void
  reject(message: string, stage: Fault['stage']): void
  exit(status: number): void
  /** Promises have settled, and records have moved. */
  moved(): void
  drain(): Promise<void>
}

/** A record, or something that must come after all records before it. */
type Arrival = { readonly value: unknown; readonly from: number; readonly place: Place } | (() => void)

export class Chain {
  readonly stages: RunningStage[] = []
  /** True once no more input is wanted. */
  stopped = false
  /** True while any record is held up by a promise. */
  busy = false

  readonly #host: ChainHost
  /** The way into each stage, and last the way out. */
  readonly #entries: Push[] = []
  /** The last stage's first. */
  readonly #stations: { readonly index: number; readonly station: Station }[] = []
  readonly #entrance = new Queue<Arrival>()
  /** Nothing more is wanted of the stages before this one. */
  #stoppedAt = -1

  constructor(planned: readonly PlannedStage[], host: ChainHost) {
    this.#host = host
    this.#entries[planned.length] = host.result
    for (let index = planned.length - 1; index >= 0; index--) {
      const stage = planned[index]
      const running = stage.prepared.start(this.#entries[index + 1], this.#flowOf(stage, index))
      this.stages[index] = running
      this.#entries[index] = host.enter
        ? (value) => {
            host.enter?.(stage.position, value, host.place)
            running.push(value)
          }
        : running.push
    }
  }

  /** The way in for records that start at stage `from`. */
  entrance(from: number): Push {
    const push = this.#entries[from]
    return (value) => {
      if (!this.busy) return push(value)
      this.#entrance.add({ value, from, place: { ...this.#host.place } })
      this.#advance()
    }
  }

  /** Whether records are waiting, so that reading more would only pile them up. */
  get crowded(): boolean {
    return this.#entrance.size > 0 || this.#stations.some(({ station }) => station.full)
  }

  /** Does `action` once every record that came before it is through, unless the chain stops first. */
  inTurn(action: () => void): void {
    if (this.stopped) return
    if (this.busy) this.#entrance.add(action)
    else action()
  }

  /** Wants nothing more of the stages before `index`, by default of any. */
  stop(index: number = this.#entries.length): void {
    this.stopped = true
    this.#stoppedAt = Math.max(this.#stoppedAt, index)
    this.#entrance.clear()
    for (const each of this.#stations) if (each.index < index) each.station.abandon()
    this.busy = this.#stations.some(({ station }) => !station.empty)
  }

  isWanted(index: number): boolean {
    return index >= this.#stoppedAt
  }

  flush(): void {
    this.stages.forEach((stage, index) => this.isWanted(index) && stage.flush?.())
  }

  dispose(): void {
    this.stop()
    for (const stage of this.stages) stage.dispose?.()
  }

  #advance(): void {
    const { place } = this.#host
    const before = { ...place }
    while (this.#step());
    Object.assign(place, before)
    this.busy = this.#entrance.size > 0 || this.#stations.some(({ station }) => !station.empty)
  }

  #step(): boolean {
    for (const { station } of this.#stations) {
      if (station.step()) return true
      if (station.full) return false
    }
    const arrival = this.#entrance.first()
    if (!arrival) return false
    if (typeof arrival === 'function' && this.#stations.some(({ station }) => !station.empty)) return false
    this.#entrance.take()
    if (typeof arrival === 'function') arrival()
    else {
      Object.assign(this.#host.place, arrival.place)
      this.#entries[arrival.from](arrival.value)
    }
    return true
  }

  #flowOf(stage: PlannedStage, index: number): Flow {
    const host = this.#host
    const isWanted = (): boolean => this.isWanted(index)
    const reject = (problem: unknown): void => {
      if (problem instanceof Exit) host.exit(problem.status)
      else
        host.reject(inUserTerms(explanationOf(problem)), { number: stage.position + 1, text: textOf(stage) })
    }
    return {
      place: host.place,
      get stopped() {
        return !isWanted()
      },
      reject,
      stop: () => this.stop(index),
      drain: () => host.drain(),
      each: (call, deliver) => {
        if (stage.prepared.traits.impureBecause === undefined) return pureCalls(call, deliver, reject)
        const station = new Station({
          place: host.place,
          concurrency: host.concurrency,
          call,
          deliver,
          fail: reject,
          occupied: () => (this.busy = true),
          settled: () => {
            this.#advance()
            host.moved()
          },
        })
        this.#stations.push({ index, station })
        return (record) => station.push(record)
      },
    }
  }
}

/** A pure function returns no promise, so it needs no station. */
function pureCalls(
  call: (record: unknown) => unknown,
  deliver: (result: unknown, record: unknown) => void,
  reject: (problem: unknown) => void,
): Push {
  return (record) => {
    try {
      deliver(call(record), record)
    } catch (thrown) {
      reject(thrown)
    }
  }
}
