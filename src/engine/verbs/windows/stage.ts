/** The stage of `running` and `rolling`, which differ only in what a group's window holds. */
import type { StageArgument } from '../../model/pipeline.ts'
import type { WindowFields } from '../../model/scope.ts'
import type { PreparedStage, VerbSetup } from '../../model/verb.ts'
import { copyOf } from '../../values/copy.ts'
import type { Fields } from '../../values/layout.ts'
import { ValueMap } from '../../values/value-map.ts'
import { measureOf, type Measure } from '../aggregation/aggregators.ts'
import { WINDOW_AGGREGATOR_NAMES, yieldingWhereNew } from '../aggregation/names.ts'
import { builderFrom, fieldsOf } from '../fields/edits.ts'
import { isOrdinaryKey } from '../fields/field-list.ts'
import { quickCopier } from '../fields/shapes.ts'
import { isThenable, oneValue, valuesOf } from '../support/calls.ts'
import { setsKeys } from '../support/traits.ts'
import type { Window } from './window.ts'

/** A level for each key, so that finding a window builds nothing. */
type WindowIndex = ValueMap<WindowIndex> | Window

export async function prepareWindows(
  source: StageArgument,
  { scope, watch }: VerbSetup,
  createWindow: (measures: readonly Measure[]) => Window,
): Promise<PreparedStage> {
  const { keys, calls, fields } = await scope.compileWindow(source, yieldingWhereNew(WINDOW_AGGREGATOR_NAMES))
  const measures = calls.map((call) => measureOf(call, watch))
  const functions = [...keys, ...measures.map((measure) => measure.argument)]
  const names = [...new Set(fields.map(({ name }) => name))]
  const extended = extenderFor(fields)
  return {
    traits: setsKeys(
      names,
      [...functions, ...fields].map((each) => each.traits),
    ),
    state: 'ordered',
    start(next, flow) {
      const index: WindowIndex = keys.length === 0 ? createWindow(measures) : new ValueMap()

      function windowOf(values: readonly unknown[]): Window {
        let found = index
        for (let depth = 0; depth < keys.length; depth++) {
          const level = found as ValueMap<WindowIndex>
          let inner = level.get(values[depth])
          if (!inner)
            level.add(
              values[depth],
              (inner = depth < keys.length - 1 ? new ValueMap() : createWindow(measures)),
            )
          found = inner
        }
        return found as Window
      }

      function step(values: readonly unknown[], record: Fields): Fields {
        const row = measures.map(({ read, name }, at) => read(values[keys.length + at], name))
        const window = windowOf(values)
        try {
          const result = extended(record, window.resultsWith(row))
          window.keep(row)
          return result
        } catch (thrown) {
          window.undo()
          throw thrown
        }
      }

      return {
        push: flow.each(
          (record) => valuesOf(functions, fieldsOf(record)),
          (values, record) => next(step(values as unknown[], record as Fields)),
        ),
        end: () => measures.forEach((measure) => measure.judge?.()),
      }
    },
  }
}

function extenderFor(fields: WindowFields['fields']): (record: Fields, results: unknown[]) => Fields {
  const quickCopy = quickCopier()
  const areOrdinary = fields.every(({ name }) => isOrdinaryKey(name))
  // Copying a growing list for every record would take quadratic time, so only code that may change one gets a copy.
  const mayChangeResults = fields.some(({ traits }) => traits.impureBecause !== undefined)
  return (record, results) => {
    const given = mayChangeResults ? copyOf(results) : results
    const copy = areOrdinary ? quickCopy(record) : undefined
    const builder = copy ? undefined : builderFrom(record)
    for (const { name, call } of fields) {
      const value = ownValue(call(given, record))
      if (copy) copy[name] = value
      else builder!.set(name, value)
    }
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
