import type { UserFunction } from '../language/language.ts'
import type { StageArgument } from '../pipeline/pipeline.ts'
import { ASCENDING, DESCENDING, sortKeyOf, type Direction, type SortKey } from '../values/order.ts'
import { Leaders } from './sorting/leaders.ts'
import { Sorter } from './sorting/sorter.ts'
import { eachKey } from './support/calls.ts'
import { yieldHeld } from './support/places.ts'
import { isPure, readsResults } from './support/traits.ts'
import type { Flow, PreparedStage, Push, RunningStage, VerbDefinition, VerbSetup } from './verb.ts'

// Before a larger `head`, sorting everything needs less memory than holding the leaders as objects.
const MOST_LEADERS = 100_000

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

  prepare: (args, setup) => prepareSort(DESCENDING, args, setup),
}

async function prepareSort(
  direction: Direction,
  args: readonly StageArgument[],
  { scope, followingLimit = Infinity }: VerbSetup,
): Promise<PreparedStage> {
  const keyFunction = await scope.compile(args[0])
  const traits = readsResults([keyFunction.traits], 'record')
  if (followingLimit > MOST_LEADERS)
    return { traits, state: 'ordered', start: (next, flow) => sortAll(keyFunction, direction, next, flow) }
  return {
    traits,
    state: 'mergeable',
    start(next, flow) {
      const leaders = new Leaders(followingLimit, direction)
      return {
        push: eachKey(keyFunction, flow, (key, record) => leaders.add(sortKeyOf(key), record, flow.place)),
        end: () => yieldHeld(leaders.sorted(), next, flow),
        admits: isPure(traits) ? (record) => mayLead(record, keyFunction, leaders) : undefined,
        takePartial: () => leaders.takePartial(),
        merge: (partial, lineOffset, indexOffset) =>
          leaders.merge(partial as string, flow.place.file, lineOffset, indexOffset),
        hint: () => leaders.bar,
        takeHint: (bar) => leaders.raiseBar(bar as SortKey | undefined),
      }
    },
  }
}

function mayLead(record: unknown, { call }: UserFunction, leaders: Leaders): boolean {
  try {
    return leaders.admits(sortKeyOf(call(record)))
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
