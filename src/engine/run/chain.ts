/**
 * The running stages, joined by plain calls: a record passes through all of them before the next is read, which
 * is what keeps reports and side effects independent of how the input is cut.
 *
 * Promises are the exception. A stage that gets one holds its records in a `Station`. From then until all stations
 * are empty the chain is busy: new records wait at the entrance, and `#advance` moves things on from the last
 * station to the first, so that nothing is begun which a later `head` might make needless. A report or
 * an `exit()` keeps its place by following the records before it from station to station.
 *
 * The entrance is also closed for a moment when slow functions have kept the event loop waiting. Only whole
 * records wait there, so the order of effects stays the same.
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
  /** Whether the first bad record ends the run. */
  readonly failsEarly: boolean
  readonly result: Push
  enter?(position: number, value: unknown, place: Place): void
  reject(message: string, place: Place, stage: Fault['stage']): void
  exit(status: number): void
  /** Promises have settled, and records have moved. */
  moved(): void
  drain(): Promise<void>
  /** Whether the output and the event loop have been kept waiting so long that `takeTurn` is needed. */
  isOverdue(): boolean
  takeTurn(): Promise<void>
}

/** A record, or something that must come after all records before it. */
type Arrival = { readonly value: unknown; readonly from: number; readonly place: Place } | (() => void)

export class Chain {
  readonly stages: RunningStage[] = []
  /** True once no more input is wanted. */
  stopped = false
  /** True while any record is held up. */
  busy = false

  readonly #host: ChainHost
  /** The way into each stage, and last the way out. */
  readonly #entries: Push[] = []
  /** The last stage's first. */
  readonly #stations: { readonly index: number; readonly station: Station }[] = []
  readonly #entrance = new Queue<Arrival>()
  /** Nothing more is wanted of the stages before this one. */
  #stoppedAt = -1
  #entranceClosed = false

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
    if (this.#stations.length === 0) return push
    return (value) => {
      if (!this.busy && this.#mayEnter()) return push(value)
      if (this.stopped) return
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

  /** Does `action` once the records now inside the stages are through. Later ones may enter meanwhile. */
  afterPending(action: () => void): void {
    this.#follow(this.#stations.length, action)
  }

  /** Wants nothing more of the stages before `index`, by default of any. */
  stop(index: number = this.#entries.length): void {
    this.stopped = true
    this.#stoppedAt = Math.max(this.#stoppedAt, index)
    this.#entrance.clear()
    for (const each of this.#stations) if (each.index < index) each.station.abandon()
    this.busy = this.#holdsRecords()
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

  /** Does `action` behind the records in the last `count` stations. */
  #follow(count: number, action: () => void): void {
    let next = count - 1
    while (next >= 0 && this.#stations[next].station.empty) next--
    if (next < 0) action()
    else this.#stations[next].station.follow(() => this.#follow(next, action))
  }

  #mayEnter(): boolean {
    if (this.#entranceClosed) return false
    if (!this.#host.isOverdue()) return true
    this.#entranceClosed = true
    void this.#host.takeTurn().then(() => {
      this.#entranceClosed = false
      this.#resume()
    })
    return false
  }

  #resume(): void {
    this.#advance()
    this.#host.moved()
  }

  #advance(): void {
    const { place } = this.#host
    const before = { ...place }
    while (this.#step());
    Object.assign(place, before)
    this.busy = this.#entrance.size > 0 || this.#holdsRecords()
  }

  #holdsRecords(): boolean {
    return this.#stations.some(({ station }) => !station.empty)
  }

  #step(): boolean {
    for (const { station } of this.#stations) {
      if (station.step()) return true
      if (station.full) return false
    }
    const arrival = this.#entrance.first()
    if (!arrival) return false
    const mayGo = typeof arrival === 'function' ? !this.#holdsRecords() : this.#mayEnter()
    if (!mayGo) return false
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
    const hasStations = (): boolean => this.#stations.length > 0
    const laterStations = this.#stations.length
    const reject = (problem: unknown): void => {
      const place = { ...host.place }
      if (problem instanceof Exit || host.failsEarly) this.stop(index + 1)
      this.#follow(laterStations, () => {
        if (problem instanceof Exit) host.exit(problem.status)
        else
          host.reject(inUserTerms(explanationOf(problem)), place, {
            number: stage.position + 1,
            text: textOf(stage),
          })
      })
    }
    return {
      place: host.place,
      get stopped() {
        return !isWanted()
      },
      get overdue() {
        return hasStations() && host.isOverdue()
      },
      reject,
      stop: () => this.stop(index),
      drain: () => host.drain(),
      each: (call, deliver) => {
        if (stage.prepared.traits.impureBecause === undefined) return pureCalls(call, deliver, reject)
        let wanted = stage.resultsWanted ?? Infinity
        const station = new Station({
          place: host.place,
          concurrency: () => Math.max(1, Math.min(host.concurrency, wanted)),
          call,
          deliver(result, record) {
            if (result !== undefined) wanted--
            deliver(result, record)
          },
          fail: reject,
          occupied: () => (this.busy = true),
          settled: () => this.#resume(),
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
