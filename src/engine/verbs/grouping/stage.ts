/** What `aggregate` and `countBy` share: a stage that puts each record in a group, on any thread. */
import type { RowAccess } from '../../model/gathering.ts'
import type { UserFunction } from '../../model/scope.ts'
import type { Flow, PreparedStage, Push } from '../../model/verb.ts'
import { valuesOf } from '../support/calls.ts'
import { isPure, readsResults } from '../support/traits.ts'
import { batchGatherer } from './batches.ts'
import type { CreateColumn, SavedGroups } from './group-table.ts'
import { Groups, type GroupLimits } from './groups.ts'
import { createUpdate, type MeasureSource, type Rows, type Source } from './update.ts'

export interface GroupMeasure extends Omit<MeasureSource, keyof Source> {
  readonly argument: UserFunction
  /** Whether `read` gives a number as it is, and decimal text as its number. */
  readonly readsNumbers: boolean
  quickReader?(rows: RowAccess): Source['quick']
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
      const updateFrom = <Input>(sources: readonly Source[], rows?: Rows): ((input: Input) => void) =>
        createUpdate(
          groups.recent,
          sources.slice(0, keys.length),
          measures.map((measure, index) => ({ ...measure, ...sources[keys.length + index] })),
          rows,
        )
      return {
        push: isPure(traits)
          ? rejecting(updateFrom(functions.map(({ call }) => ({ get: call }))), flow)
          : // All functions are called first, and the update takes their settled values.
            flow.each(
              (record) => valuesOf(functions, record),
              updateFrom(functions.map((_, index) => ({ get: (values) => (values as unknown[])[index] }))),
            ),
        gatherFrom(rows: RowAccess) {
          const sources = functions.map(({ call, traits: own }, index) => ({
            get: call,
            field: rows.fieldFor(own),
            quick: measures[index - keys.length]?.quickReader?.(rows),
            number: measures[index - keys.length]?.readsNumbers ? rows.numberFor(own) : undefined,
          }))
          const memo = rows.memoFor(keys.map((key) => key.traits))
          groups.recent.onForget = (comeAgain) => memo?.forget(comeAgain)
          return updateFrom(sources, { build: rows.build, memo })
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
