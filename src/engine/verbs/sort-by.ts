import type { StageArgument } from '../model/pipeline.ts'
import type { UserFunction } from '../model/scope.ts'
import type { Flow, PreparedStage, Push, RunningStage, VerbDefinition, VerbSetup } from '../model/verb.ts'
import { ASCENDING, DESCENDING, sortKeyOf, type Direction, type SortKey } from '../values/order.ts'
import { Sorter } from './sorting/sorter.ts'
import { TopN } from './sorting/top-n.ts'
import { eachKey } from './support/calls.ts'
import { yieldHeld } from './support/places.ts'
import { isPure, readsResults } from './support/traits.ts'

// Before a larger `head`, sorting everything needs less memory than holding the top N as objects.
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
  needsAll: true,
  gainsFromLimit: true,

  prepare: (args, setup) => prepareSort(DESCENDING, args, setup),
}

async function prepareSort(
  direction: Direction,
  args: readonly StageArgument[],
  { scope, followingLimit = Infinity }: VerbSetup,
): Promise<PreparedStage> {
  const keyFunction = await scope.compile(args[0])
  const traits = readsResults([keyFunction.traits], 'record')
  if (followingLimit > LARGEST_TOP)
    return { traits, state: 'ordered', start: (next, flow) => sortAll(keyFunction, direction, next, flow) }
  return {
    traits,
    state: 'mergeable',
    start(next, flow) {
      const top = new TopN(followingLimit, direction)
      return {
        push: eachKey(keyFunction, flow, (key, record) => top.add(sortKeyOf(key), record, flow.place)),
        end: () => yieldHeld(top.sorted(), next, flow),
        admits: isPure(traits) ? (record) => mayEnter(record, keyFunction, top) : undefined,
        takePartial: () => top.takePartial(),
        merge: (partial, lineOffset, indexOffset) =>
          top.merge(partial as string, flow.place.file, lineOffset, indexOffset),
        hint: () => top.bar,
        takeHint: (bar) => top.raiseBar(bar as SortKey | undefined),
      }
    },
  }
}

function mayEnter(record: unknown, { call }: UserFunction, top: TopN): boolean {
  try {
    return top.admits(sortKeyOf(call(record)))
  } catch {
    // Pushing the record will report it.
    return true
  }
}

function sortAll(keyFunction: UserFunction, direction: Direction, next: Push, flow: Flow): RunningStage {
  const sorter = new Sorter(direction)
  return {
    push: eachKey(keyFunction, flow, (key, record) => sorter.add(sortKeyOf(key), record, flow.place)),
    flush: () => sorter.throwIfFailed(),
    end: () => yieldHeld(sorter.sorted(), next, flow),
    dispose: () => sorter.dispose(),
  }
}
