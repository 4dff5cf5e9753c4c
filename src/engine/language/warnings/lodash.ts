/** lodash's functions for lists take anything, and answer for what is no list as if it were empty. */
import type { CallExpression } from 'acorn'
import { parseDecimal } from '../../values/decimal.ts'
import { isPlainObject, wordsFor } from '../../values/kinds.ts'
import { isWholeText } from '../text/record-parts.ts'
import { isDotChain, stringIn } from '../text/tree.ts'
import { quoted, writing, type Advice, type Situation } from './adviser.ts'
import { isDecimalText, shown, type Judge } from './operators.ts'

/** What does across records what each function does within a list. `F` stands for a field. */
const ACROSS_RECORDS: readonly (readonly [names: string, stages: string])[] = [
  ['uniq sortedUniq', 'uniqBy .'],
  ['uniqBy uniqWith sortedUniqBy', 'uniqBy F'],
  ['groupBy keyBy', "countBy F, or aggregate '{key: F, records: list(.)}'"],
  ['countBy', 'countBy F'],
  ['sortBy orderBy', 'sortBy F or sortByDesc F'],
  ['sum sumBy add', "aggregate 'sum(F)'"],
  ['mean meanBy', "aggregate 'mean(F)'"],
  ['min', "aggregate 'min(F)'"],
  ['max', "aggregate 'max(F)'"],
  ['minBy', 'sortBy F head 1'],
  ['maxBy', 'sortByDesc F head 1'],
  ['first head', 'head 1'],
  ['last', 'tail 1'],
  ['take', 'head N'],
  ['takeRight', 'tail N'],
  ['drop slice nth', "filter '$index >= N'"],
  ['chunk', 'batch N'],
  ['sample sampleSize', 'sample N'],
  ['reverse', 'sortByDesc $index'],
  ['shuffle', "sortBy 'Math.random()'"],
  ['find', 'filter F head 1'],
  ['reject', "filter '!(F)'"],
  ['compact', 'filter .'],
  ['flatten flattenDeep', 'flat, for dotted keys, or explode FIELD'],
]

/** When they are called in so many words, these rightly take an object as the list of its values. */
const TAKE_OBJECTS = /^(?:groupBy|keyBy|countBy|sortBy|orderBy|sample|sampleSize|shuffle|find|reject)$/
/** These compare or add, and so misjudge decimal strings. */
const NEED_NUMBERS = /^(?:(?:sum|mean|min|max)(?:By)?|sortBy|orderBy)$/

function stagesFor(name: string, field = '.field'): string | undefined {
  const stages = ACROSS_RECORDS.find(([names]) => names.split(' ').includes(name))?.[1]
  return stages?.replace(/\bF\b/g, () => field)
}

/** For a stage that is only the function's name, and so gives it the record. */
export function judgeOfRecord(name: string, situation: Situation): Judge | undefined {
  const stages = stagesFor(name)
  if (!stages) return undefined
  return (record) => {
    if (!Array.isArray(record)) {
      const problem = `${name} is lodash's function for a list, but the record is ${wordsFor(record)}`
      return { kind: 'noList', problem, remedy: `Across records, write ${stages}` }
    }
    if (name !== 'add') return misjudgedItems(name, undefined, record, situation)
    return {
      kind: 'noList',
      problem: "add is lodash's function for two numbers",
      ...writing(situation.script.program, 'sum'),
    }
  }
}

/** For the first argument of a call. */
export function judgeOfList(name: string, call: CallExpression, situation: Situation): Judge | undefined {
  const { script, lookup } = situation
  const [list, second] = call.arguments
  const isRecord = lookup.isRecord(script, list)
  const stages = stagesFor(name, isRecord ? undefined : script.textOf(list))
  if (!stages || name === 'add') return undefined
  const needsNumbers = /^(?:sum|mean|min|max)$/.test(name)
  return (value) => {
    if (Array.isArray(value)) return misjudgedItems(name, call, value, situation)
    // jq's `sort_by(.a)`, on a record that is the list or is one of many.
    const lacksList = !second && /By$/.test(name) && isDotChain(list) && !isPlainObject(value)
    if (lacksList && (value !== undefined || isWholeText(call, script))) {
      const problem = `${name}() takes a list first, but ${quoted(list, situation)} is ${wordsFor(value)}`
      const text = script.textOf(list)
      const remedy = `Across records, write ${stages}. If the record is the list, write ${name}(., item => item${text.replace(/^\.\[/, '[')})`
      return { kind: 'noList', problem, remedy }
    }
    // Text is a list of its characters, and a list may be absent.
    const isWrong = isPlainObject(value)
      ? !TAKE_OBJECTS.test(name)
      : typeof value === 'number' || (needsNumbers && typeof value === 'string' && value !== '')
    if (!isWrong) return undefined
    const problem = `${name}() is lodash's function for a list, but ${quoted(list, situation)} is ${wordsFor(value)}`
    const kind = 'noList'
    if (needsNumbers && second) {
      const items = call.arguments.map((each) => script.textOf(each)).join(', ')
      const isExtreme = name === 'min' || name === 'max'
      return {
        kind,
        problem,
        ...writing(call, isExtreme ? `Math.${name}(${items})` : `${name}By([${items}], Number)`),
      }
    }
    if (!isPlainObject(value) || isRecord) return { kind, problem, remedy: `Across records, write ${stages}` }
    return { kind, problem, ...writing(list, `Object.values(${script.textOf(list)})`) }
  }
}

function misjudgedItems(
  name: string,
  call: CallExpression | undefined,
  list: readonly unknown[],
  { script }: Situation,
): Advice | undefined {
  const key = stringIn(call?.arguments[1])
  if (!NEED_NUMBERS.test(name) || (call?.arguments[1] && key === undefined)) return undefined
  const values = list
    .slice(0, 1000)
    .map((item) => (key !== undefined && isPlainObject(item) ? item[key] : item))
  if (values.length < 2 || !values.every(isDecimalText)) return undefined
  const adds = /^(?:sum|mean)/.test(name)
  const sorted = values.toSorted()
  const at = adds
    ? 1
    : sorted.findIndex((text, index) => index > 0 && parseDecimal(text)! < parseDecimal(sorted[index - 1])!)
  if (at < 0) return undefined
  const problem = adds
    ? `${name} joins ${shown(values[0])} and ${shown(values[1])} as text`
    : `${name} orders text, so ${shown(sorted[at - 1])} comes before ${shown(sorted[at])}`
  const callback = key === undefined ? 'Number' : `item => Number(item[${JSON.stringify(key)}])`
  const [first = '.', , ...others] = call?.arguments.map((each) => script.textOf(each)) ?? []
  const callee = call ? script.textOf(call.callee) : name
  const text = `${callee.replace(/(?:By)?$/, 'By')}(${[first, callback, ...others].join(', ')})`
  return { kind: 'decimalItems', problem, ...writing(call ?? script.program, text) }
}
