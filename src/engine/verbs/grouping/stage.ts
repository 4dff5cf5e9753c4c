/** What `aggregate` and `countBy` share: a stage that puts each record in a group, on any thread. */
import type { UserFunction } from '../../model/scope.ts'
import type { Flow, PreparedStage, Push } from '../../model/verb.ts'
import { valuesOf } from '../support/calls.ts'
import { isPure, readsResults } from '../support/traits.ts'
import { batchGatherer } from './batches.ts'
import type { CreateColumn, SavedGroups } from './group-table.ts'
import { Groups, type GroupLimits } from './groups.ts'
import { Updates, type ReadMeasure } from './update.ts'

export interface GroupMeasure extends ReadMeasure {
  readonly createColumn: CreateColumn
}

export interface Grouping {
  readonly keys: readonly UserFunction[]
  readonly measures: readonly GroupMeasure[]
  yieldAll(groups: Groups, next: Push, flow: Flow): Promise<void>
  peek?(groups: Groups, most: number): unknown[]
}

export function groupingStage(grouping: Grouping, limits?: GroupLimits): PreparedStage {
  const { keys, measures, yieldAll, peek } = grouping
  const functions = [...keys, ...measures.map(({ argument }) => argument)]
  const traits = readsResults(
    functions.map((each) => each.traits),
    'other',
  )
  return {
    traits,
    state: 'mergeable',
    gathers: isPure(traits),
    start(next, flow) {
      const groups = new Groups(
        measures.map(({ createColumn }) => createColumn),
        limits,
      )
      const updates = new Updates(groups.recent, keys, measures)
      return {
        push: isPure(traits)
          ? rejecting(updates.ofRecords(), flow)
          : flow.each((record) => valuesOf(functions, record), updates.ofValues()),
        gatherFrom(rows) {
          const { update, memo } = updates.ofRows(rows)
          groups.recent.onForget = (comeAgain) => memo?.forget(comeAgain)
          return update
        },
        gatherBatches: (rows, gather) => batchGatherer(groups.recent, measures, rows, gather),
        flush: () => groups.settle(),
        takePartial: (room) => groups.recent.save(room),
        merge: (partial) => groups.merge(partial as SavedGroups),
        end() {
          // Without keys there is one group, even if no record came.
          if (keys.length === 0) {
            groups.recent.keys.begin()
            groups.recent.open(groups.recent.finishKey())
          }
          return yieldAll(groups, next, flow)
        },
        peek: peek && ((most) => peek(groups, most)),
        dispose: () => groups.dispose(),
      }
    },
  }
}

function rejecting(update: Push, flow: Flow): Push {
  return (record) => {
    try {
      update(record)
    } catch (thrown) {
      flow.reject(thrown)
    }
  }
}
