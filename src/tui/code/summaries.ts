/** The verbs that sum records up, and the way back from a row of theirs to the records behind it. */
import type { AnyNode, CallExpression, ObjectExpression, Property } from 'acorn'
import { isFunctionFile } from '../../engine/language/function-file.ts'
import { Script } from '../../engine/language/text/script.ts'
import { bare, isFunction, staticKey } from '../../engine/language/text/tree.ts'
import { isFields, keysOf } from '../../engine/values/layout.ts'
import { AGGREGATOR_NAMES } from '../../engine/verbs/aggregation/names.ts'
import { isNumeric } from '../model/measures.ts'
import { isSameAs, literalOf, shownBelow, type Shown } from './tests.ts'

export interface Drill {
  /** The filter's function. Empty if all records are behind the row. */
  readonly test: string
  /** How many they are, if the row says. */
  readonly count?: unknown
}

export interface Summary {
  /** The field of a result that gets bars. */
  barField(row: unknown): string | undefined
  /** `text` is the verb's function. `hadFaults` says that it refused some records. Nothing if the text is too involved. */
  drill?(text: string, row: Shown, hadFaults: boolean): Drill | undefined
}

export const SUMMARIES: Readonly<Record<string, Summary | undefined>> = {
  countBy: {
    barField: () => 'count',
    drill: (text, row) =>
      counted(
        row,
        rewritten(text, (value) => keyTest(value, shownBelow(row, 'key'))),
      ),
  },
  histogram: {
    barField: () => 'count',
    drill: (text, row, hadFaults) =>
      counted(
        row,
        rewritten(text, (value) => binTest(value.code, row, hadFaults)),
      ),
  },
  aggregate: { barField: lastMeasure, drill: groupDrill },
  describe: { barField: () => 'count' },
}

/** The part of a function that gives its value. */
interface Value {
  readonly code: string
  readonly script: Script
  /** Absent where the function had to be called to get at it. */
  readonly node?: AnyNode
}

const CALCULATING = /^(?:sum|mean|median|percentile|stddev|variance|corr)$/
const RECORD_NAME = /^(?:[.x_]|\$\w+)$/

/** The same function, with what `change` makes of its value. */
export function rewritten(text: string, change: (value: Value) => string | undefined): string | undefined {
  if (isFunctionFile(text)) return undefined
  const script = new Script(text)
  const [result, another] = script.results
  if (result?.type !== 'ExpressionStatement' || another) return undefined
  const whole = bare(result.expression)
  const hasBody = whole.type === 'ArrowFunctionExpression' && whole.expression
  const node = hasBody ? whole.body : result.expression
  const usesRecord =
    script.free.some(({ name }) => RECORD_NAME.test(name)) ||
    script.nodes.some(({ type }) => type === 'ThisExpression')
  const isCalled = !hasBody && (isFunction(whole) || !usesRecord)
  // Called from a shorthand, it would lose its variables after each record.
  if (isCalled && script.program.body.length > 1) return undefined
  const changed = change(
    isCalled ? { script, code: `(${script.textOf(node)})(x)` } : { script, node, code: script.textOf(node) },
  )
  return changed ? text.slice(0, node.start) + changed + text.slice(node.end) : changed
}

function valueAt(script: Script, node: AnyNode): Value {
  return { script, node, code: script.textOf(node) }
}

function counted(row: Shown, test: string | undefined): Drill | undefined {
  return test === undefined ? undefined : { test, count: shownBelow(row, 'count').value }
}

/** A key that is written out is compared part by part, which reads better and lets an absent part be `null`. */
function keyTest({ script, node, code }: Value, key: Shown, isMember = false): string {
  const inner = node && bare(node)
  const parts: [Shown, AnyNode | null][] =
    inner?.type === 'ArrayExpression'
      ? inner.elements.map((item, index) => [shownBelow(key, index), item])
      : inner?.type === 'ObjectExpression'
        ? (membersOf(inner) ?? []).map(([name, { value }]) => [shownBelow(key, name), value])
        : []
  if (parts.length > 0 && parts.every(([, part]) => part && part.type !== 'SpreadElement'))
    return parts
      .map(([shown, part]) => keyTest(valueAt(script, part!), shown, inner!.type === 'ObjectExpression'))
      .join(' && ')
  const subject = operandOf({ script, node, code })
  // Within an object, a member that is absent makes another key than one that is `null`.
  const isBlank = isMember && (key.value === undefined || literalOf(key) === 'null')
  return isBlank ? `${subject} === ${key.value}` : isSameAs(key)(subject)
}

/** The code in parentheses, unless it needs none beside an operator. */
function operandOf({ node, code }: Value): string {
  const standsAlone =
    !node || /^(?:Member|Call|Chain|Parenthesized|This)Expression$|^Identifier$/.test(node.type)
  return standsAlone ? code : `(${code})`
}

function membersOf({ properties }: ObjectExpression): [name: string, member: Property][] | undefined {
  const members = properties.flatMap((member): [string, Property][] => {
    const name = member.type === 'Property' ? staticKey(member) : undefined
    return name === undefined ? [] : [[name, member as Property]]
  })
  return members.length === properties.length ? members : undefined
}

/** `bucket` and `date` read values as `histogram` does. A plain comparison would take `null` and "" for 0. */
function binTest(code: string, row: Shown, hadFaults: boolean): string {
  const [from, to] = [shownBelow(row, 'from'), shownBelow(row, 'to')]
  if (isNumeric(from.value)) {
    const width = Number((Number(to.value) - Number(from.value)).toPrecision(1))
    return `bucket(${code}, ${width}) === ${literalOf(from)}`
  }
  const [start, end] = [from, to].map(({ value }) => value as string)
  const time = `date(${code})`
  const tests = [
    // Numbers among dates were left out, though `date` would read them.
    hadFaults && `isNaN(String(${code}))`,
    Date.parse(start) <= 0 && Date.parse(end) > 0 && time,
    `${time} >= date("${start.replace('.000Z', 'Z')}")`,
    `${time} < date("${end.replace('.000Z', 'Z')}")`,
  ]
  return tests.filter(Boolean).join(' && ')
}

function lastMeasure(row: unknown): string | undefined {
  return isFields(row)
    ? keysOf(row).findLast((key) => typeof row[key] === 'number' || typeof row[key] === 'bigint')
    : undefined
}

function groupDrill(text: string, row: Shown, hadFaults: boolean): Drill | undefined {
  let count: unknown
  const testsIn = (script: Script, given: AnyNode, shown: Shown, isRoot = false): (string | undefined)[] => {
    const node = bare(given)
    if (/^count\(\s*\)$/.test(script.textOf(node))) count = shown.value
    if (!isRoot && aggregatorsIn(script, node).length === 0) return [keyTest(valueAt(script, given), shown)]
    if (node.type !== 'ObjectExpression') return []
    return (
      membersOf(node)?.flatMap(([name, { value }]) => testsIn(script, value, shownBelow(shown, name))) ?? [
        undefined,
      ]
    )
  }
  // `count()` alone mentions no record, and is still no function to be called.
  const test = rewritten(
    text,
    ({ script, node = (script.results[0] as { expression: AnyNode }).expression }) => {
      const tests = [...testsIn(script, node, row, true), ...(hadFaults ? numberTests(script) : [])]
      return tests.includes(undefined) ? undefined : tests.join(' && ')
    },
  )
  return test === undefined ? undefined : { test, count }
}

/** A record with text where an aggregator calculates is bad, and so in no group. */
function numberTests(script: Script): string[] {
  const values = aggregatorsIn(script, script.program)
    .filter(({ callee }) => CALCULATING.test(script.textOf(callee)))
    .flatMap((call) => call.arguments.filter(({ type }) => type !== 'Literal'))
  return [...new Set(values.map((node) => `!isNaN(Number(${operandOf(valueAt(script, node))} ?? 0))`))]
}

function aggregatorsIn(script: Script, { start, end }: AnyNode): CallExpression[] {
  const names: readonly string[] = AGGREGATOR_NAMES
  return script.free.flatMap((name) => {
    const call = script.parentOf(name)
    const isWithin = name.start >= start && name.end <= end && names.includes(name.name)
    return isWithin && call?.type === 'CallExpression' && call.callee === name ? [call] : []
  })
}
