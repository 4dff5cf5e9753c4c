/** The runs of a sort. Threads share them, and on the tuned path they hold records as their text. */
import type { RowAccess } from '../../model/gathering.ts'
import type { UserFunction } from '../../model/scope.ts'
import type { Replay, TextHolder } from '../../model/sorting.ts'
import type { Flow, Push, RunningStage } from '../../model/verb.ts'
import { sortKeyOf, type Direction, type SortKey } from '../../values/order.ts'
import { yieldHeld } from '../support/places.ts'
import { Leaders, type LeadersHint, type SavedLeaders, type Top } from './leaders.ts'
import { Sorter, type TakenRuns } from './sorter.ts'

export interface Sort {
  readonly direction: Direction
  readonly keyFunction: UserFunction
  /** Makes the stage's `push`, which hands each record to `add` with its key. */
  pushTo(add: (key: SortKey, record: unknown) => void, flow: Flow): Push
  beforeEnd(): void
}

type Admits = (row: number) => boolean

/** After so many rows in a row have been admitted, so many are without a test. */
const STREAK = 256
const REST = 4096

export function startFullSort(sort: Sort, next: Push, flow: Flow): RunningStage {
  const sorter = new Sorter(sort.direction)
  const holder = holderFor(sorter)
  const { place } = flow
  return {
    push: sort.pushTo(
      (key, record) =>
        holder.text ? sorter.addText(key, holder.text, place) : sorter.add(key, record, place),
      flow,
    ),
    holder,
    flush: () => sorter.throwIfFailed(),
    takePartial: (room) => sorter.takeRuns(room),
    merge: (runs, line, index) => sorter.addRuns(runs as TakenRuns, { file: place.file, line, index }),
    end() {
      sort.beforeEnd()
      return yieldSorted(sorter, holder, next, flow)
    },
    dispose: () => sorter.dispose(),
  }
}

/** Where the next stage takes only the first records, or the first of each group. */
export function startTop(sort: Sort, top: Top, next: Push, flow: Flow): RunningStage {
  const sorter = new Sorter(sort.direction)
  const leaders = new Leaders(top, sort.direction, sorter)
  const holder = holderFor(sorter)
  const { place } = flow
  return {
    push: sort.pushTo((key, record) => leaders.add(key, record, place, holder.text), flow),
    holder,
    admitsFrom: (rows) => resting(admitting(leaders, sort, top, rows)),
    flush: () => sorter.throwIfFailed(),
    takePartial: (room) => leaders.save(room),
    merge(saved, line, index) {
      if (saved) leaders.merge(saved as SavedLeaders, { file: place.file, line, index })
    },
    hint: () => leaders.hint(),
    takeHint: (hint) => leaders.takeHint(hint as LeadersHint),
    end() {
      sort.beforeEnd()
      leaders.finish()
      return yieldSorted(sorter, holder, next, flow)
    },
    dispose: () => sorter.dispose(),
  }
}

function holderFor(sorter: Sorter): TextHolder {
  return { text: undefined, replay: undefined, useKernel: (kernel) => sorter.useKernel(kernel) }
}

function admitting(leaders: Leaders, sort: Sort, { group }: Top, rows: RowAccess): Admits {
  const keyAt = sortKeyIn(rows, sort.keyFunction)
  if (!group) return (row) => leaders.admits(keyAt(row))
  const memo = rows.memoFor([group.traits])
  return (row) => {
    let number = memo?.recall(row) ?? -1
    if (number < 0) {
      number = leaders.groupOf(rows.build(row))
      memo?.remember(row, number)
    }
    return leaders.admits(keyAt(row), number)
  }
}

/** Where every record leads, as the latest of a log do, a test before its `push` only repeats the work. */
function resting(admits: Admits): Admits {
  let inARow = 0
  return (row) => {
    const isAdmitted = inARow >= STREAK || admits(row)
    inARow = isAdmitted ? (inARow + 1) % (STREAK + REST) : 0
    return isAdmitted
  }
}

function sortKeyIn(rows: RowAccess, { call, traits }: UserFunction): (row: number) => SortKey {
  const numberAt = rows.numberFor(traits)
  return (row) => {
    const number = numberAt ? numberAt(row) : NaN
    return Number.isNaN(number) ? sortKeyOf(call(rows.build(row))) : number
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
