/** The keys that count and total the field under the cursor. */
import { rewritten } from '../code/summaries.ts'
import { fieldText } from '../code/tests.ts'
import { pathKey } from '../model/path.ts'
import { columnsOf } from '../sheets/columns.ts'
import { isIdentifier, valueOf, valuesAt } from '../sheets/values.ts'
import { withAddition, withNewStages } from './adding.ts'
import { ask } from './choices.ts'
import { profileIn, recordsIn, viewOf } from './content.ts'
import { fieldAt, kindOf, nameOf, onTarget, type Field } from './field.ts'
import { say, type Action, type Choice, type DraftStage, type State } from './state.ts'
import { summaryIn } from './summary.ts'

/** Numbers with more values than a histogram has bins are better seen in one. */
const MANY_VALUES = 20
const JUDGED_RECORDS = 20
const PERIODS = Object.entries({
  second: '1s',
  minute: '1m',
  hour: '1h',
  day: '1d',
  week: '1w',
  month: '1mo',
  year: '1y',
})

interface Aggregator {
  readonly name: string
  readonly detail: string
  readonly needsNumbers?: boolean
  call?(value: string): string
}

const AGGREGATORS: readonly Aggregator[] = [
  { name: 'sum', detail: 'The total', needsNumbers: true },
  { name: 'mean', detail: 'The average', needsNumbers: true },
  { name: 'median', detail: 'The middle value', needsNumbers: true },
  {
    name: 'p95',
    detail: 'The 95th percentile',
    needsNumbers: true,
    call: (value) => `percentile(${value}, 95)`,
  },
  { name: 'count', detail: 'How many records', call: () => 'count()' },
  { name: 'distinct', detail: 'How many different values', call: (value) => `distinct(${value}).length` },
  { name: 'min', detail: 'The smallest' },
  { name: 'max', detail: 'The largest' },
]

/** A field of an aggregate. */
interface Member {
  readonly name: string
  readonly code: string
}

/** The histogram of times that the pane shows, if it does. */
export function timeHistogramIn(state: State): DraftStage | undefined {
  const stage = summaryIn(state, state.focus)?.stage
  const rows = recordsIn(state, state.focus).samples.map(valueOf)
  return stage?.verb === 'histogram' && kindOf(valuesAt(rows, ['from'])) === 'time' ? stage : undefined
}

/** `F`. On a histogram of times it offers a period of the user's choice. */
export const countValues = onTarget((state, target) => {
  const histogram = timeHistogramIn(state)
  if (histogram) return askForPeriod(state, histogram)
  const { lead, path, values } = fieldAt(
    state,
    Array.isArray(target.found?.value) ? [...target.path, null] : target.path,
    true,
  )
  const profiled = viewOf(state, state.focus) === 'fields' ? profileIn(state, state.focus).fields : []
  const seen = profiled.find((field) => pathKey(field.path) === pathKey(target.path))?.frequent.length
  const kind = kindOf(values)
  const isMeasure = kind === 'time' || (kind === 'number' && (seen ?? new Set(values).size) > MANY_VALUES)
  return withNewStages(state, [...lead, { verb: isMeasure ? 'histogram' : 'countBy', text: fieldText(path) }])
})

function askForPeriod(state: State, histogram: DraftStage): State {
  const counting =
    (step: string): Action =>
    (now) => {
      const text = rewritten(histogram.text, ({ code }) => `bucket(${code}, "${step}")`)
      if (text === undefined)
        return say(now, 'That function is too involved. Write countBy with bucket yourself')
      return withAddition(now, {
        change: (before) => [...before.slice(0, before.indexOf(histogram)), { verb: 'countBy', text }],
      })
    }
  return ask(
    state,
    'Count by, the busiest first',
    PERIODS.map(([label, step]) => ({ label, act: counting(step) })),
  )
}

/** `+`. */
export const totalField = onTarget((state, target) => {
  const field = fieldAt(state, target.path, true)
  const value = fieldText(field.path)
  const offered = AGGREGATORS.filter(({ needsNumbers }) => !needsNumbers || kindOf(field.values) === 'number')
  const choices = offered.map(({ name, detail, call }): Choice => {
    const measure = { name, code: call?.(value) ?? `${name}(${value})` }
    return { label: name, detail, act: (now) => askForGroups(now, field, measure, []) }
  })
  return ask(state, `Total ${nameOf(field.path)}`, choices)
})

function askForGroups(state: State, field: Field, measure: Member, keys: readonly Member[]): State {
  const finishing =
    (chosen: readonly Member[]): Action =>
    (now) =>
      withNewStages(now, [...field.lead, { verb: 'aggregate', text: objectText([...chosen, measure]) }])
  const choices = groupsIn(field.records)
    .filter(({ key }) => !keys.some(({ code }) => code === key.code))
    .map(({ label, key }): Choice => ({
      label,
      act: finishing([...keys, key]),
      andMore: (now) => askForGroups(now, field, measure, [...keys, key]),
    }))
  const none = { label: keys.length > 0 ? 'nothing more' : 'all records together', act: finishing(keys) }
  return ask(state, `${measure.name} for each ${keys.map(({ name }) => `${name} and `).join('')}…`, [
    none,
    ...choices,
  ])
}

/** Each column, and for one of times each period. */
function groupsIn(records: readonly unknown[]): { label: string; key: Member }[] {
  const columns = columnsOf(records)
  const plain = columns.map(({ path }) => ({
    label: nameOf(path),
    key: { name: nameOf(path), code: fieldText(path) },
  }))
  const periods = columns
    .filter(({ path }) => kindOf(valuesAt(records.slice(0, JUDGED_RECORDS), path)) === 'time')
    .flatMap(({ path }) =>
      PERIODS.map(([name, step]) => ({
        label: `${name} of ${nameOf(path)}`,
        key: { name, code: `bucket(${fieldText(path)}, "${step}")` },
      })),
    )
  return [...plain, ...periods]
}

/** No two members get the same name. */
function objectText(members: readonly Member[]): string {
  const taken = new Set<string>()
  const texts = members.map(({ name, code }) => {
    while (taken.has(name) || name === '__proto__') name += '_'
    taken.add(name)
    return `${isIdentifier(name) ? name : JSON.stringify(name)}: ${code}`
  })
  return `{${texts.join(', ')}}`
}
