/** The stage of `running` and `rolling`, which differ only in how many records a group's window holds. */
import type { RowMemo } from '../../model/gathering.ts'
import type { StageArgument } from '../../model/pipeline.ts'
import type { WindowFields } from '../../model/scope.ts'
import type { PreparedStage, VerbSetup } from '../../model/verb.ts'
import { copyOf } from '../../values/copy.ts'
import type { Fields } from '../../values/layout.ts'
import { measureOf, type Measure } from '../aggregation/aggregators.ts'
import { WINDOW_AGGREGATOR_NAMES, yieldingWhereNew } from '../aggregation/names.ts'
import { builderFrom, fieldsOf } from '../fields/edits.ts'
import { isOrdinaryKey } from '../fields/field-list.ts'
import { quickCopier } from '../fields/shapes.ts'
import { withRoom } from '../grouping/growth.ts'
import { KeyTable } from '../grouping/key-table.ts'
import { Updates, type UpdatedGroups } from '../grouping/update.ts'
import { isThenable, oneValue, valuesOf } from '../support/calls.ts'
import { isPure, setsKeys } from '../support/traits.ts'
import { windowColumn, type WindowColumn } from './columns.ts'

type NewFields = WindowFields['fields']

/** Fewer stay in the processor's cache by themselves. */
const CACHED_GROUPS = 256

/** `size` is infinite for `running`. */
export async function prepareWindows(
  source: StageArgument,
  { scope, watch }: VerbSetup,
  size: number,
): Promise<PreparedStage> {
  const { keys, calls, fields } = await scope.compileWindow(source, yieldingWhereNew(WINDOW_AGGREGATOR_NAMES))
  const measures = calls.map((call) => measureOf(call, watch))
  const functions = [...keys, ...measures.map((measure) => measure.argument)]
  const names = [...new Set(fields.map(({ name }) => name))]
  const traits = setsKeys(
    names,
    [...functions, ...fields].map((each) => each.traits),
  )
  const extended = extenderFor(fields)
  const seesRecord = fields.some((field) => field.traits.reads.length > 0)
  return {
    traits,
    state: 'ordered',
    extends: isPure(traits) && names.length === fields.length,
    start(next, flow) {
      const windows = new Windows(measures, size, keys.length > 0, fields)
      // A quick reader gives the same object each time, which only the columns of `aggregate` take.
      const updates = new Updates(
        windows,
        keys,
        measures.map((measure) => ({ ...measure, quickReader: undefined })),
      )
      const choose = isPure(traits) ? updates.ofRecords() : updates.ofValues()
      return {
        push: flow.each(
          isPure(traits) ? fieldsOf : (record) => valuesOf(functions, fieldsOf(record)),
          (input, record) => {
            choose(input)
            next(extended(record as Fields, windows.step(record)))
          },
        ),
        extendFrom(rows) {
          const { update: chooseFor, memo } = updates.ofRows(rows)
          return {
            foresee: (batch) => memo && windows.fetch(batch, memo),
            valuesFor(row) {
              chooseFor(row)
              return windows.step(seesRecord ? rows.build(row) : undefined)
            },
            extended: (record, values) => extended(record as Fields, values),
          }
        },
        end: () => measures.forEach((measure) => measure.judge?.()),
      }
    },
  }
}

/** An update only chooses the group and notes its values. `step` then changes the windows. */
class Windows implements UpdatedGroups {
  readonly keys = new KeyTable(false)
  readonly columns: UpdatedGroups['columns']

  readonly #windows: readonly WindowColumn[]
  readonly #fields: NewFields
  /** Copying a growing list for every record would take quadratic time, so only code that may change one gets a copy. */
  readonly #mayChangeResults: boolean
  readonly #values: unknown[]
  readonly #results: unknown[]
  #group = 0
  #coming = new Int32Array(0)

  constructor(measures: readonly Measure[], size: number, hasGroups: boolean, fields: NewFields) {
    const values: unknown[] = (this.#values = measures.map(() => undefined))
    this.#results = [...values]
    this.columns = measures.map((_, at) => ({ add: (_group, value) => void (values[at] = value) }))
    this.#windows = measures.map((measure) => windowColumn(measure, size, hasGroups))
    this.#fields = fields
    this.#mayChangeResults = fields.some(({ traits }) => !isPure(traits))
  }

  finishKey(): number {
    return this.keys.finish()
  }

  open(group: number): number {
    return (this.#group = group)
  }

  fetch(rows: Int32Array, memo: RowMemo): void {
    if (this.keys.size < CACHED_GROUPS) return
    let count = 0
    for (const row of rows) (this.#coming = withRoom(this.#coming, count + 1))[count++] = memo.recall(row)
    for (const window of this.#windows) window.fetch?.(this.#coming, count)
  }

  /** Gives the values of the new fields. If it throws, the windows are as they were. */
  step(record: unknown): unknown[] {
    const windows = this.#windows
    const fields = this.#fields
    for (let at = 0; at < windows.length; at++) {
      this.#results[at] = windows[at].resultWith(this.#group, this.#values[at])
      this.#values[at] = undefined
    }
    const values: unknown[] = new Array(fields.length)
    try {
      const results = this.#mayChangeResults ? copyOf(this.#results) : this.#results
      for (let at = 0; at < fields.length; at++) values[at] = ownValue(fields[at].call(results, record))
    } catch (thrown) {
      for (const window of windows) window.undo()
      throw thrown
    }
    for (let at = 0; at < windows.length; at++) windows[at].keep()
    return values
  }
}

function extenderFor(fields: NewFields): (record: Fields, values: readonly unknown[]) => Fields {
  const quickCopy = quickCopier()
  const areOrdinary = fields.every(({ name }) => isOrdinaryKey(name))
  return (record, values) => {
    const copy = areOrdinary ? quickCopy(record) : undefined
    const builder = copy ? undefined : builderFrom(record)
    for (let at = 0; at < fields.length; at++)
      if (copy) copy[fields[at].name] = values[at]
      else builder!.set(fields[at].name, values[at])
    return copy ?? builder!.finish()
  }
}

/** A later stage may edit the result, which must not reach the window. */
function ownValue(value: unknown): unknown {
  if (typeof value !== 'object') return value
  if (!isThenable(value)) return copyOf(oneValue(value))
  Promise.resolve(value).catch(() => {})
  throw new Error('a promise cannot stand beside an aggregator; await it in the next stage')
}
