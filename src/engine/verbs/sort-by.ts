import type { RowAccess } from '../model/gathering.ts'
import type { StageArgument } from '../model/pipeline.ts'
import type { Held } from '../model/place.ts'
import type { UserFunction } from '../model/scope.ts'
import type { TextHolder } from '../model/sorting.ts'
import type { Traits } from '../model/traits.ts'
import type { Flow, PreparedStage, Push, RunningStage, VerbDefinition, VerbSetup } from '../model/verb.ts'
import { UNWATCHED } from '../model/watch.ts'
import { ASCENDING, DESCENDING, sortKeyOf, type Direction, type SortKey } from '../values/order.ts'
import { fullSort } from './sorting/full-sort.ts'
import { addingEach, replayAll } from './sorting/replaying.ts'
import { TopN } from './sorting/top-n.ts'
import { eachKey } from './support/calls.ts'
import { OrderWatch } from './support/order-watch.ts'
import { yieldHeld } from './support/places.ts'
import { TopOfGroups, type Bars } from './support/top-of-groups.ts'
import { isPure, readsResults } from './support/traits.ts'

// Before a larger `head`, sorting everything needs less memory than holding the top N as objects.
const LARGEST_TOP = 100_000
// Each record that enters a group's top moves those behind it.
const LARGEST_TOP_OF_GROUP = 1000

const DETAILS =
  'The sort is stable, and an array serves as several keys. Decimal strings count as numbers, which are ' +
  'smaller than text. Records whose key is absent or null come last.'

export const sortBy: VerbDefinition = {
  name: 'sortBy',
  description: 'Sorts the records by F, smallest first',
  details: DETAILS,
  examples: ['pxi sortBy .qty sales.csv', "pxi sortBy '[.region, -.qty]' sales.csv"],
  parameters: ['function'],
  memory: 'bounded; spills to disk',
  keepsRecords: true,
  needsAll: true,
  gainsFromLimit: true,

  prepare: (args, setup) => prepareSort(ASCENDING, args, setup),
}

export const sortByDesc: VerbDefinition = {
  name: 'sortByDesc',
  description: 'Sorts the records by F, largest first',
  details: DETAILS,
  examples: ['pxi sortByDesc .req.ms head 3 requests.jsonl'],
  parameters: ['function'],
  memory: 'bounded; spills to disk',
  keepsRecords: true,
  needsAll: true,
  gainsFromLimit: true,

  prepare: (args, setup) => prepareSort(DESCENDING, args, setup),
}

async function prepareSort(
  direction: Direction,
  args: readonly StageArgument[],
  setup: VerbSetup,
): Promise<PreparedStage> {
  const { scope, watch, followingLimit = Infinity } = setup
  const keyFunction = await scope.compile(args[0])
  const traits = readsResults([keyFunction.traits], 'record')
  const sort = { keyFunction, direction, order: new OrderWatch(watch, keyFunction) }
  if (followingLimit <= LARGEST_TOP)
    return {
      traits,
      state: 'mergeable',
      screens: isPure(traits),
      start: (next, flow) => judgedAtEnd(sort, sortTop(sort, followingLimit, next, flow)),
    }
  const groups = await followingGroups(setup)
  if (!groups) return prepareFullSort(sort, traits)
  return {
    traits: readsResults([keyFunction.traits, groups.keyFunction.traits], 'record'),
    state: 'ordered',
    screens: isPure(traits),
    hints: isPure(traits),
    holdsText: true,
    start: (next, flow) => judgedAtEnd(sort, sortTopOfGroups(sort, groups, next, flow)),
  }
}

interface Sort {
  readonly keyFunction: UserFunction
  readonly direction: Direction
  readonly order: OrderWatch
}

interface Groups {
  readonly keyFunction: UserFunction
  readonly count: number
}

/** The groups of the next stage, if it takes only the first of each, and its key can be asked for early. */
async function followingGroups({ scope, followingGroupLimit }: VerbSetup): Promise<Groups | undefined> {
  const { count = 0, key } = followingGroupLimit ?? {}
  if (count === 0 || count > LARGEST_TOP_OF_GROUP || typeof key !== 'string') return undefined
  // That stage reports its own mistakes and warnings.
  const keyFunction = await scope
    .watchedBy(UNWATCHED)
    .compile(key)
    .catch(() => undefined)
  return keyFunction && isPure(readsResults([keyFunction.traits], 'other'))
    ? { keyFunction, count }
    : undefined
}

function eachSortKey(
  { keyFunction, order }: Sort,
  flow: Flow,
  then: (key: SortKey, record: unknown) => void,
): Push {
  return eachKey(keyFunction, flow, (key, record) => {
    order.see(key)
    then(sortKeyOf(key), record)
  })
}

function sortKeyIn(rows: RowAccess, { call, traits }: UserFunction): (row: number) => SortKey {
  const numberAt = rows.numberFor(traits)
  return (row) => {
    const number = numberAt ? numberAt(row) : NaN
    return Number.isNaN(number) ? sortKeyOf(call(rows.build(row))) : number
  }
}

function sortTop(sort: Sort, limit: number, next: Push, flow: Flow): RunningStage {
  const top = new TopN(limit, sort.direction)
  return {
    push: eachSortKey(sort, flow, (key, record) => top.add(key, record, flow.place)),
    end: () => yieldHeld(top.sorted(), next, flow),
    admitsFrom(rows) {
      const keyAt = sortKeyIn(rows, sort.keyFunction)
      return (row) => top.admits(keyAt(row))
    },
    takePartial: () => top.takePartial(),
    merge: (partial, lineOffset, indexOffset) =>
      top.merge(partial as string, flow.place.file, lineOffset, indexOffset),
    hint: () => top.bar,
    takeHint: (bar) => top.raiseBar(bar as SortKey | undefined),
  }
}

function sortTopOfGroups(sort: Sort, groups: Groups, next: Push, flow: Flow): RunningStage {
  const groupOf = groups.keyFunction.call
  const top = new TopOfGroups(groups.count, sort.direction)
  /** The group of the row that has just been admitted. To find it again would miss the cache. */
  let admitted = -1
  const holder: TextHolder = { text: undefined, replay: undefined }
  return {
    holder,
    push: eachSortKey(sort, flow, (key, record) => {
      top.add(admitted < 0 ? top.groupOf(groupOf, record) : admitted, key, record, flow.place, holder.text)
      admitted = -1
    }),
    end() {
      const [sorted, replay] = [top.sorted(), holder.replay?.()]
      if (!replay) return yieldHeld(sorted as Iterable<Held>, next, flow)
      return replayAll(
        addingEach(() => sorted.next().value, replay),
        replay,
        flow,
      )
    },
    admitsFrom(rows) {
      const keyAt = sortKeyIn(rows, sort.keyFunction)
      const memo = rows.memoFor([groups.keyFunction.traits])
      return (row) => {
        admitted = -1
        let group = memo?.recall(row) ?? -1
        if (group < 0) group = top.groupOf(groupOf, rows.build(row))
        memo?.remember(row, group)
        admitted = top.admits(group, keyAt(row)) ? group : -1
        return admitted >= 0
      }
    },
    hint: () => top.bars(),
    takeHint: (bars) => top.takeBars(bars as Bars),
  }
}

function prepareFullSort(sort: Sort, traits: Traits): PreparedStage {
  const prepared = fullSort(traits, sort.direction, (add, flow) => eachSortKey(sort, flow, add))
  return { ...prepared, start: (next, flow) => judgedAtEnd(sort, prepared.start(next, flow)) }
}

function judgedAtEnd({ order }: Sort, stage: RunningStage): RunningStage {
  return {
    ...stage,
    end() {
      order.judge()
      return stage.end?.()
    },
  }
}
