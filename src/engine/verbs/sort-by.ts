import type { StageArgument } from '../model/pipeline.ts'
import type { PreparedStage, VerbDefinition, VerbSetup } from '../model/verb.ts'
import { UNWATCHED } from '../model/watch.ts'
import { ASCENDING, DESCENDING, sortKeyOf, type Direction } from '../values/order.ts'
import type { Top } from './sorting/leaders.ts'
import { startFullSort, startTop, type Sort } from './sorting/stages.ts'
import { eachKey } from './support/calls.ts'
import { OrderWatch } from './support/order-watch.ts'
import { isPure, readsResults } from './support/traits.ts'

// Before a larger `head`, too few records could be turned away to pay for trying.
const LARGEST_TOP = 100_000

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
  const { scope, watch, options, followingLimit = Infinity, inputSize } = setup
  const keyFunction = await scope.compile(args[0])
  const order = new OrderWatch(watch, keyFunction)
  const top = followingLimit <= LARGEST_TOP ? { count: followingLimit } : await followingGroups(setup)
  const functions = top?.group ? [keyFunction, top.group] : [keyFunction]
  const traits = readsResults(
    functions.map((each) => each.traits),
    'record',
  )
  const sort: Sort = {
    direction,
    keyFunction,
    pushTo: (add, flow) =>
      eachKey(keyFunction, flow, (key, record) => {
        order.see(key)
        add(sortKeyOf(key), record)
      }),
    beforeEnd: () => order.judge(),
  }
  return {
    traits,
    state: 'mergeable',
    holdsText: true,
    screens: top !== undefined && isPure(traits),
    ranks: top === undefined && isPure(traits) && !options.noOptimize,
    start: (next, flow) =>
      top ? startTop(sort, { ...top, inputSize }, next, flow) : startFullSort(sort, next, flow),
  }
}

/** The groups of the next stage, if it takes only the first of each, and its key can be asked for early. */
async function followingGroups({ scope, followingGroupLimit }: VerbSetup): Promise<Top | undefined> {
  const { count = 0, key } = followingGroupLimit ?? {}
  if (count === 0 || count > LARGEST_TOP || typeof key !== 'string') return undefined
  // That stage reports its own mistakes and warnings.
  const keyFunction = await scope
    .watchedBy(UNWATCHED)
    .compile(key)
    .catch(() => undefined)
  // Where the record is its own key, hardly any could be turned away.
  return keyFunction?.traits.yields === 'other' && isPure(keyFunction.traits)
    ? { group: keyFunction, count }
    : undefined
}
