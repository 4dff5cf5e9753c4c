/**
 * The running stages, joined by plain calls: a record passes through all of them before the next is read. That
 * keeps reports and side effects independent of how reads cut the input.
 *
 * Promises are the exception. Each stage that may get one has a queue, an `OrderedCalls`, in which its records
 * wait and from which results leave in order. While any queue holds a record the chain is *busy*, and new records
 * wait at the entrance. `#advance` then moves records on, starting with the last queue, so that no call is begun
 * which a later `head` might make needless.
 *
 * A report or an `exit()` must come after the records before it, so it follows them from queue to queue.
 *
 * The entrance also closes for a moment when slow functions have kept the event loop waiting. Only whole records
 * wait there, so the order of effects stays the same.
 */
import { inUserTerms } from '../language/rewrite/labels.ts'
import type { RowAccess } from '../model/gathering.ts'
import type { Place } from '../model/place.ts'
import { Exit } from '../model/scope.ts'
import type { Flow, Push, Rank, RunningStage } from '../model/verb.ts'
import { textOf, type PlannedStage } from '../plan/stages.ts'
import { explanationOf } from '../system/errors.ts'
import { Queue } from '../system/queue.ts'
import { OrderedCalls } from './ordered-calls.ts'
import type { Fault } from './run-types.ts'
import type { StageWatch } from './stage-watch.ts'

export interface ChainHost {
  readonly place: Place
  readonly concurrency: number
  /** Whether the first bad record ends the run. */
  readonly failsEarly: boolean
  /** One for each stage. */
  readonly watches: readonly StageWatch[]
  readonly inputWatch: { readonly stage: number; see(record: unknown): void } | undefined
  readonly result: Push
  readonly writeWords: Flow['writeWords']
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
type Arrival = { readonly value: unknown; readonly push: Push; readonly place: Place } | (() => void)

export class Chain {
  readonly stages: RunningStage[] = []
  /** True once no more input is wanted. */
  stopped = false
  /** True while any record is held up. */
  busy = false

  readonly #host: ChainHost
  readonly #planned: readonly PlannedStage[]
  /** The way into each stage, and last the way out. */
  readonly #entries: Push[] = []
  /** The same, without the watch on the input. */
  readonly #innerEntries: Push[] = []
  /** The last stage's first. */
  readonly #queues: { readonly index: number; readonly queue: OrderedCalls }[] = []
  readonly #entrance = new Queue<Arrival>()
  /** Nothing more is wanted of the stages before this one. */
  #stoppedAt = -1
  #entranceClosed = false

  constructor(planned: readonly PlannedStage[], host: ChainHost) {
    this.#host = host
    this.#planned = planned
    this.#entries[planned.length] = this.#innerEntries[planned.length] = host.result
    for (let index = planned.length - 1; index >= 0; index--) {
      const stage = planned[index]
      const running = stage.prepared.start(this.#entries[index + 1], this.#flowOf(stage, index))
      this.stages[index] = running
      const push = watched(running.push, host.watches[index])
      const entry: Push = host.enter
        ? (value) => {
            host.enter?.(stage.position, value, host.place)
            push(value)
          }
        : push
      const { inputWatch } = host
      this.#innerEntries[index] = entry
      this.#entries[index] =
        inputWatch?.stage === index
          ? (value) => {
              inputWatch.see(value)
              entry(value)
            }
          : entry
    }
  }

  /** The way in for records that start at stage `from`. */
  entrance(from: number): Push {
    return this.#entranceTo(from, this.#entries[from])
  }

  /** The same for records that may lack fields, and whose keys the caller looks through itself. */
  tunedEntrance(from: number): Push {
    const isDirect = this.#host.watches[from]?.isOpen === false && !this.#host.enter
    return this.#entranceTo(from, isDirect ? this.stages[from].push : this.#innerEntries[from])
  }

  /** No record waits for a queue that lies behind a stage that needs them all, or the tuned path could overtake it. */
  #entranceTo(from: number, push: Push): Push {
    const isBehindEnd = (index: number): boolean =>
      this.#planned.slice(from, index).some(({ verb }) => verb.needsAll)
    if (this.#queues.every(({ index }) => isBehindEnd(index))) return push
    return (value) => {
      if (!this.busy && this.#mayEnter()) return push(value)
      if (this.stopped) return
      this.#entrance.add({ value, push, place: { ...this.#host.place } })
      this.#advance()
    }
  }

  /** Whether records are waiting, so that reading more would only pile them up. */
  get crowded(): boolean {
    return this.#entrance.size > 0 || this.#queues.some(({ queue }) => queue.full)
  }

  /** Does `action` once every record that came before it is through, unless the chain stops first. */
  inTurn(action: () => void): void {
    if (this.stopped) return
    if (this.busy) this.#entrance.add(action)
    else action()
  }

  /** Does `action` once the records now inside the stages are through. Later ones may enter meanwhile. */
  afterPending(action: () => void): void {
    this.#follow(this.#queues.length, action)
  }

  /** Wants nothing more of the stages before `index`, by default of any. */
  stop(index: number = this.#entries.length): void {
    this.stopped = true
    this.#stoppedAt = Math.max(this.#stoppedAt, index)
    this.#entrance.clear()
    for (const each of this.#queues) if (each.index < index) each.queue.abandon()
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

  /** Does `action` behind the records in the last `count` queues. */
  #follow(count: number, action: () => void): void {
    let next = count - 1
    while (next >= 0 && this.#queues[next].queue.empty) next--
    if (next < 0) action()
    else this.#queues[next].queue.follow(() => this.#follow(next, action))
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
    return this.#queues.some(({ queue }) => !queue.empty)
  }

  #step(): boolean {
    for (const { queue } of this.#queues) {
      if (queue.step()) return true
      if (queue.full) return false
    }
    const arrival = this.#entrance.first()
    if (!arrival) return false
    const mayGo = typeof arrival === 'function' ? !this.#holdsRecords() : this.#mayEnter()
    if (!mayGo) return false
    this.#entrance.take()
    if (typeof arrival === 'function') arrival()
    else {
      Object.assign(this.#host.place, arrival.place)
      arrival.push(arrival.value)
    }
    return true
  }

  #screenOf(index: number, rows: RowAccess): (row: number) => boolean {
    const admits = this.stages[index].admitsFrom!(rows)
    const watch = this.#host.watches[index]
    return (row) => {
      try {
        return watch.isOpen || admits(row)
      } catch {
        // The stage will throw again for the record, and be reported.
        return true
      }
    }
  }

  /** The stage still sees the records that it may warn of. */
  #rankOf(index: number): Rank {
    return async (count, recordAt) => {
      const ranking = await this.stages[index].rank!(count, recordAt)
      for (let at = 0; ranking && at < count && this.#host.watches[index].isOpen; at++)
        this.#entries[index](recordAt(at))
      return ranking
    }
  }

  #flowOf(stage: PlannedStage, index: number): Flow {
    const host = this.#host
    const isWanted = (): boolean => this.isWanted(index)
    const hasQueues = (): boolean => this.#queues.length > 0
    const laterQueues = this.#queues.length
    const reject = (problem: unknown): void => {
      const place = { ...host.place }
      if (problem instanceof Exit || host.failsEarly) this.stop(index + 1)
      this.#follow(laterQueues, () => {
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
        return hasQueues() && host.isOverdue()
      },
      reject,
      stop: () => this.stop(index),
      drain: () => host.drain(),
      writeWords: this.#entries[index + 1] === host.result ? host.writeWords : undefined,
      screenFor:
        this.#planned[index + 1]?.prepared.screens && !host.enter
          ? (rows) => this.#screenOf(index + 1, rows)
          : undefined,
      rankAhead:
        this.#planned[index + 1]?.prepared.ranks && !host.enter ? this.#rankOf(index + 1) : undefined,
      each: (call, deliver) => {
        if (stage.prepared.traits.impureBecause === undefined) return pureCalls(call, deliver, reject)
        let wanted = stage.prepared.resultsWanted ?? Infinity
        const queue = new OrderedCalls({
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
        this.#queues.push({ index, queue })
        return (record) => queue.push(record)
      },
    }
  }
}

function watched(push: Push, watch: StageWatch): Push {
  if (!watch.isOpen) return push
  return (record) => {
    if (watch.isOpen) watch.enter(record)
    push(record)
  }
}

/** A pure function returns no promise, so it needs no queue. */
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
