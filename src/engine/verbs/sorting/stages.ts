/** The runs of a sort. Threads share them, and on the tuned path they hold records as their text. */
import type { UserFunction } from '../../model/scope.ts'
import type { Replay, TextHolder } from '../../model/sorting.ts'
import type { Flow, Push, RunningStage } from '../../model/verb.ts'
import type { Direction, SortKey } from '../../values/order.ts'
import { yieldHeld } from '../support/places.ts'
import { Leaders, type LeadersHint, type SavedLeaders, type Top } from './leaders.ts'
import { rankRecords } from './ranking.ts'
import { screenFor } from './screen.ts'
import { Sorter, type TakenRuns } from './sorter.ts'

export interface Sort {
  readonly direction: Direction
  readonly keyFunction: UserFunction
  /** Makes the stage's `push`, which hands each record to `add` with its key. */
  pushTo(add: (key: SortKey, record: unknown) => void, flow: Flow): Push
  beforeEnd(): void
}

interface Sorting {
  readonly sorter: Sorter
  add(key: SortKey, record: unknown): void
  readonly stage: Required<
    Pick<RunningStage, 'holder' | 'flush' | 'takePartial' | 'merge' | 'end' | 'dispose'>
  >
}

/** The hint that sends all records to the sort. */
const OVERRUN = 'overrun'

export function startFullSort(sort: Sort, next: Push, flow: Flow): RunningStage {
  const { stage, add } = sorting(sort, next, flow)
  let order: Int32Array | undefined
  return {
    ...stage,
    push: sort.pushTo((key, record) => {
      if (!order) add(key, record)
    }, flow),
    async rank(count, recordAt) {
      order = await rankRecords(sort, count, recordAt, flow)
      return order && { order, next, flow }
    },
  }
}

/** Where the next stage takes only the first records, or the first of each group. */
export function startTop(sort: Sort, top: Top, next: Push, flow: Flow): RunningStage {
  const { sorter, stage, add } = sorting(sort, next, flow)
  const leaders = new Leaders(top, sort.direction, sorter)
  const { place } = flow
  return {
    ...stage,
    push: sort.pushTo(
      (key, record) =>
        leaders.isOverrun ? add(key, record) : leaders.add(key, record, place, stage.holder.text),
      flow,
    ),
    admitsFrom: (rows) => screenFor(leaders, sort, top, rows),
    takePartial: (room) => (leaders.isOverrun ? stage.takePartial(room) : leaders.save(room)),
    merge(partial, line, index) {
      const saved = partial as SavedLeaders | TakenRuns | undefined
      if (!saved) return
      if (!('runs' in saved)) return leaders.merge(saved, { file: place.file, line, index })
      leaders.overrun()
      stage.merge(saved, line, index)
    },
    hint: () => (leaders.isOverrun ? OVERRUN : leaders.hint()),
    takeHint(hint) {
      if (hint === OVERRUN) leaders.overrun()
      else leaders.takeHint(hint as LeadersHint)
    },
    end() {
      leaders.finish()
      return stage.end()
    },
  }
}

function sorting(sort: Sort, next: Push, flow: Flow): Sorting {
  const sorter = new Sorter(sort.direction)
  const holder: TextHolder = {
    text: undefined,
    replay: undefined,
    useKernel: (kernel) => sorter.useKernel(kernel),
  }
  const { place } = flow
  return {
    sorter,
    add: (key, record) =>
      holder.text ? sorter.addText(key, holder.text, place) : sorter.add(key, record, place),
    stage: {
      holder,
      flush: () => sorter.throwIfFailed(),
      takePartial: (room) => sorter.takeRuns(room),
      merge: (runs, line, index) => sorter.addRuns(runs as TakenRuns, { file: place.file, line, index }),
      end() {
        sort.beforeEnd()
        return yieldSorted(sorter, holder, next, flow)
      },
      dispose: () => sorter.dispose(),
    },
  }
}

async function yieldSorted(sorter: Sorter, holder: TextHolder, next: Push, flow: Flow): Promise<void> {
  const replay = holder.replay?.()
  if (!replay) return yieldHeld(sorter.sorted(), next, flow)
  const addSome = replay.merging(sorter.runs()) ?? addingEach(sorter, replay)
  for (let hasMore = addSome(); !flow.stopped && (replay.advance() || hasMore); hasMore = addSome())
    await flow.drain()
}

/** Gives a function that adds entries while there is room, and says whether any are left. */
function addingEach(sorter: Sorter, replay: Replay): () => boolean {
  const next = sorter.read()
  let entry = next()
  return () => {
    while (entry && ('record' in entry ? replay.addRecord(entry.record, entry.place) : replay.addText(entry)))
      entry = next()
    return entry !== undefined
  }
}
