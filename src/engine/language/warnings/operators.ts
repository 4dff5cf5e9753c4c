/** Operators that meet values for which they give an answer that nobody wants. */
import type { AnyNode, AssignmentExpression, BinaryExpression } from 'acorn'
import { isDecimal, parseDecimal } from '../../values/decimal.ts'
import { isPlainObject, wordsFor } from '../../values/kinds.ts'
import { conversionFor, conversionsOf } from '../../values/quantities/advice.ts'
import { isMissingMark } from '../../values/quantities/missing.ts'
import { clockOf, readInstant } from '../../values/time/instant.ts'
import type { Script } from '../text/script.ts'
import {
  bare,
  calledMethod,
  isDotChain,
  isEquality,
  isFanned,
  isOrdering,
  isText,
  numberIn,
  operandText,
  staticKey,
  stringIn,
} from '../text/tree.ts'
import { quoted, writing, type Advice, type Situation } from './adviser.ts'
import { asNumbers, type Decimal } from './as-numbers.ts'

/** It must neither throw nor run any of the user's code. */
export type Judge = (first: unknown, second?: unknown) => Advice | undefined

type Operation = BinaryExpression | AssignmentExpression
type Side = readonly [node: AnyNode, value: unknown]

/** The kind of warning that also keeps an input from being replaced. */
export const TURNED_INTO_TEXT = 'turnedIntoText'

/** Nothing if the text shows that the operands are fine. */
export function judgeOfOperands(node: Operation, situation: Situation): Judge | undefined {
  const { script } = situation
  if (isEquality(node)) return equality(node, situation)
  const { left, right, operator } = node as Operation
  if (operator === 'in') return membership(node, situation)
  if (isNumber(left, script) && isNumber(right, script)) return undefined
  if (operator === '|' || operator === '|=') return bitwiseOr(node, situation)
  if (isOrdering(node)) return ordering(node, situation)
  if (/^\+=?$/.test(operator)) return addition(node, situation)
  return /^(?:[-*/%]|\*\*)=?$/.test(operator) ? arithmetic(node, situation) : undefined
}

function addition(node: Operation, situation: Situation): Judge | undefined {
  const { script } = situation
  const chain = chainOf(node, script)
  const terms = termsOf(chain)
  if (terms.some((term) => isMeantAsText(term, script))) return undefined
  // Text that the chain has made so far is no number that was misread.
  const isDecimalAt = ([operand, value]: Side): boolean =>
    isDecimalText(value) && termsOf(operand).length === 1
  return (a, b) => {
    if (isNumeric(a) && isNumeric(b)) return undefined
    if (isContainer(a) || isContainer(b)) return turnedIntoText(node, a, b, situation)
    const sides = sidesOf(node, a, b)
    if (a instanceof Date || b instanceof Date) return dateAsText(node, sides, situation)
    if (!sides.every((side) => isDecimalAt(side) || isNumeric(side[1]))) return undefined
    const asNumber = (term: AnyNode): string =>
      isNumber(term, script) ||
      sides.some(([operand, value]) => operand === term && !isDotChain(term) && isNumeric(value))
        ? script.textOf(term)
        : `Number(${script.textOf(term)})`
    const problem = `${quoted(node, situation)} joins ${shown(a)} and ${shown(b)} to ${shown(`${a}${b}`)}`
    if (isFanned(node.left))
      return {
        kind: 'joinedNumbers',
        problem,
        remedy: `Write update '${script.textOf(node.left)}' with Number(.) in its function`,
      }
    const sum = terms.map(asNumber).join(' + ')
    const text = chain.type === 'AssignmentExpression' ? `${script.textOf(chain.left)} = ${sum}` : sum
    return { kind: 'joinedNumbers', problem, ...asNumbers(decimalsIn(sides), [chain, text], situation) }
  }
}

/** `date(.day) + duration("1d")`. */
function dateAsText(node: Operation, sides: readonly Side[], situation: Situation): Advice {
  const { script } = situation
  const [[date], [, other]] = sides[0][1] instanceof Date ? sides : sides.toReversed()
  const kind = 'dateAsText'
  const problem = `${node.operator} turns ${quoted(date, situation)}, a Date, into text`
  const isLength =
    typeof other === 'string' && conversionsOf(other).some(({ helper }) => helper === 'duration')
  if (!isNumeric(other) && !isLength && other !== null && other !== undefined && other !== '')
    return { kind, problem, remedy: `For its text, write strftime(${script.textOf(date)}, "%F %T")` }
  if (isFanned(node.left)) {
    const remedy = `Write update '${script.textOf(node.left)}' with new Date(.getTime() + …) in its function`
    return { kind, problem, remedy }
  }
  const asMilliseconds = (term: AnyNode): string => {
    const text = script.textOf(term)
    // With `?.`, a missing date gives no date, and not one in 1970.
    if (term === date) return text === '.' ? '.getTime()' : `${operandText(term, script.text)}?.getTime()`
    const value = sides.find(([operand]) => operand === term)?.[1]
    return typeof value === 'string' || (isDotChain(term) && !isNumeric(value)) ? `duration(${text})` : text
  }
  const chain = chainOf(node, script)
  const sum = `new Date(${termsOf(chain).map(asMilliseconds).join(' + ')})`
  const text = chain.type === 'AssignmentExpression' ? `${script.textOf(chain.left)} = ${sum}` : sum
  return { kind, problem, remedy: `To add milliseconds, write ${text}`, rewrite: [chain, text] }
}

function turnedIntoText(node: Operation, a: unknown, b: unknown, situation: Situation): Advice {
  const { script } = situation
  const [[left], [right]] = sidesOf(node, a, b)
  const [holder, value] = isContainer(a) ? [left, a] : [right, b]
  const problem = `${node.operator} turns ${quoted(holder, situation)}, ${wordsFor(value)}, into the text ${shown(textOfContainer(value))}`
  const spread = (operand: AnyNode, item: unknown): string => {
    const text = script.textOf(operand)
    if (!isContainer(item)) return text
    const isLiteral = /^(?:Array|Object)Expression$/.test(operand.type)
    return isLiteral ? text.slice(1, -1).trim() : `...${text.replace(/^\..*/s, '($&)')}`
  }
  const isList = Array.isArray(a) || Array.isArray(b)
  const canSpread = isList ? !isPlainObject(a) : isPlainObject(a) && isPlainObject(b)
  const kind = TURNED_INTO_TEXT
  if (isFanned(left))
    return {
      kind,
      problem,
      remedy: `Write update '${script.textOf(left)}' with push() or a spread in its function`,
    }
  const isAbsent = a === undefined || a === null
  if (!isAbsent && (!canSpread || typeof a === 'string'))
    return {
      kind,
      problem,
      remedy: `For its text, write JSON.stringify(${script.textOf(holder)}). To add to it, use push() or a spread`,
    }
  const first = isAbsent ? `...(${script.textOf(left)} ?? ${isList ? '[]' : '{}'})` : spread(left, a)
  const second = isList && !Array.isArray(b) ? script.textOf(right) : spread(right, b)
  const items = [first, second].filter(Boolean).join(', ')
  const joined = isList ? `[${items}]` : `{${items}}`
  if (node.type === 'BinaryExpression')
    return { kind, problem, remedy: `Spread them: ${joined}`, rewrite: [node, joined] }
  const text = Array.isArray(a)
    ? `${script.textOf(left)}.push(${second})`
    : `${script.textOf(left)} = ${joined}`
  return { kind, problem, ...writing(node, text) }
}

function textOfContainer(value: unknown): string {
  if (!Array.isArray(value)) return '[object Object]'
  const items = value
    .slice(0, 20)
    .map((item) => (Object(item) === item ? '[object Object]' : String(item ?? '')))
  return items.join()
}

function arithmetic(node: Operation, situation: Situation): Judge {
  return (a, b) => {
    const side = sidesOf(node, a, b).find(
      ([, value]) => isUnreadable(value) && conversionsOf(value).length > 0,
    )
    if (!side) return undefined
    const [operand, text] = side as Decimal
    const problem = `${node.operator} gives NaN for ${wordsFor(text)}`
    const call = conversionFor(text, situation.script.textOf(operand))!
    if (situation.script.written.has(operand))
      return { kind: 'notANumber', problem, remedy: `Read it with ${call}` }
    return { kind: 'notANumber', problem, ...converting(node, a, b, situation) }
  }
}

/** jq's pipe and its `|=`, which give 0 for what is no number. */
function bitwiseOr(node: Operation, { script }: Situation): Judge | undefined {
  // `.a | 0` is a way to get a whole number.
  if (numberIn(node.right) !== undefined) return undefined
  const [left, right] = [node.left, node.right].map((side) => script.textOf(side))
  return (a, b) => {
    const value = [a, b].find((each) => isUnreadable(each) || isContainer(each))
    if (value === undefined) return undefined
    const problem = `${node.operator} is JavaScript's bitwise or, and takes ${wordsFor(value)} for 0`
    const remedy =
      node.operator === '|'
        ? `Give each step as a stage of its own: '${left}' '${right}'`
        : `Write update '${left}' '${right}'`
    return { kind: 'bitwiseOr', problem, remedy }
  }
}

/** The operation, with each side that is text read by the helper that can. */
function converting(
  node: Operation,
  a: unknown,
  b: unknown,
  { script }: Situation,
): Pick<Advice, 'remedy' | 'rewrite'> {
  const hasDate = [a, b].some((value) => isUnreadable(value) && conversionsOf(value)[0]?.helper === 'date')
  const [left, right] = sidesOf(node, a, b).map(([operand, value]) => {
    const text = script.textOf(operand)
    // Beside a date, a count of seconds must become one too.
    if (hasDate && isNumeric(value) && value >= 1e9 && value < 1e11) return `date(${text})`
    return (isUnreadable(value) && conversionFor(value, text)) || text
  })
  // With two formats to choose from, the advice is no text that could be run.
  const undecided = [left, right].find((call) => call.includes(') or date('))
  return undecided
    ? { remedy: `Read each side as a date, as with ${undecided}` }
    : writing(node, `${left} ${node.operator} ${right}`)
}

function ordering(node: BinaryExpression, situation: Situation): Judge | undefined {
  const { script, lookup } = situation
  const hasLiteral = isText(node.left) || isText(node.right)
  const holds = (a: unknown, b: unknown): boolean => ORDERINGS[node.operator](a as number, b as number)
  const isConversion = (operand: AnyNode): boolean =>
    operand.type === 'CallExpression' && lookup.meaningAt(script, operand.callee) === 'conversion'
  return (a, b) => {
    if (isNumeric(a) && isNumeric(b)) return undefined
    const sides = sidesOf(node, a, b)
    if (typeof a === 'string' && typeof b === 'string') {
      if (!isDecimal(a) && !isDecimal(b)) return datesAsText(node, a, b, situation)
      if (
        hasLiteral ||
        !isDecimal(a) ||
        !isDecimal(b) ||
        holds(a, b) === holds(parseDecimal(a), parseDecimal(b))
      )
        return undefined
      const text = sides.map(([operand]) => `Number(${script.textOf(operand)})`).join(` ${node.operator} `)
      const problem = `${quoted(node, situation)} compares text, so ${shown(a)} ${node.operator} ${shown(b)} is ${holds(a, b)}`
      return { kind: 'orderedAsText', problem, ...asNumbers(decimalsIn(sides), [node, text], situation) }
    }
    for (const [index, [operand, value]] of sides.entries()) {
      const other = sides[1 - index][1]
      const advice = other instanceof Date ? againstDate(operand, value, situation) : undefined
      if (advice) return advice
      if (!isNumeric(other) && !(other instanceof Date)) continue
      if (value === null && isConversion(operand) && holds(a, b)) {
        const problem = `${quoted(operand, situation)} is null for a missing value, which ${node.operator} takes for 0`
        return { kind: 'orderedNull', problem, ...writing(operand, `(${script.textOf(operand)} ?? NaN)`) }
      }
      if (!isUnreadable(value) || other instanceof Date) continue
      const problem = `${quoted(node, situation)} is false for ${wordsFor(value)}, which is no plain number`
      const call = `num(${script.textOf(operand)})`
      const kind = 'orderedText'
      if (isMissingMark(value) && (index === 0 ? holds(0, other) : holds(other, 0)))
        return { kind, problem, ...writing(operand, `(${call} ?? NaN)`) }
      if (conversionsOf(value)[0]?.helper === 'date' && other < 1e9) {
        const remedy = `Compare dates, as in ${conversionFor(value, script.textOf(operand))} ${index === 0 ? node.operator : '>'} date("2024-01-31")`
        return { kind, problem, remedy }
      }
      if (conversionFor(value, call)) return { kind, problem, ...converting(node, a, b, situation) }
      return {
        kind,
        problem,
        remedy: `Filter such records out first, or write ${call} to have them reported`,
      }
    }
    return undefined
  }
}

/** `.day > "2009-01-01"` on `Sep 1 2008`. ISO dates sort as text, and are left alone. */
function datesAsText(node: BinaryExpression, a: string, b: string, situation: Situation): Advice | undefined {
  const isSortable = (text: string): boolean => /^\d{4}\D\d\d/.test(text)
  const mayBeDate = (text: string): boolean => text.length < 50 && /\d{4}|\d\d:\d\d|\/\d\d?\//.test(text)
  if (!mayBeDate(a) || !mayBeDate(b) || (isSortable(a) && isSortable(b))) return undefined
  const holds = ORDERINGS[node.operator] as (left: unknown, right: unknown) => boolean
  const [first, second] = [a, b].map((text) => readInstant(text, clockOf({})))
  const areRead = Number.isFinite(first) && Number.isFinite(second)
  // With the day or the month first, they cannot be read without a format, and hardly ever sort as text.
  const isDayFirst = (text: string): boolean => /^\d\d?(?:([./-])\d\d?\1\d{4}|\/\d\d?\/\d\d\b)/.test(text)
  const needFormats =
    (isDayFirst(a) || isDayFirst(b)) && [a, b].every((text) => conversionsOf(text)[0]?.helper === 'date')
  if (areRead ? holds(first, second) === holds(a, b) : !needFormats || a === b) return undefined
  const problem = `${quoted(node, situation)} compares text, so ${shown(a)} ${node.operator} ${shown(b)} is ${holds(a, b)}`
  return { kind: 'orderedAsText', problem, ...converting(node, a, b, situation) }
}

const ORDERINGS: Readonly<Record<string, (a: number, b: number) => boolean>> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
}

function againstDate(operand: AnyNode, value: unknown, situation: Situation): Advice | undefined {
  const text = situation.script.textOf(operand)
  const count = typeof value === 'string' ? parseDecimal(value) : value
  const kind = 'orderedAgainstDate'
  // From 2001 on, a count of seconds has ten digits and one of milliseconds thirteen.
  if (isNumeric(count) && count >= 1e11 && count < 1e14) return undefined
  if (isNumeric(count) && count >= 1e9)
    return {
      kind,
      problem: `beside a Date, ${shown(value)} counts as milliseconds`,
      ...writing(operand, `date(${text})`),
    }
  if (typeof value !== 'string' || value === '') return undefined
  return {
    kind,
    problem: `${wordsFor(value)} cannot be ordered against a Date`,
    ...asDate(operand, text, value),
  }
}

/** The advice to read `argument`, which gave `value`, with `date()` in the node's place. */
export function asDate(node: AnyNode, argument: string, value: string): Pick<Advice, 'remedy' | 'rewrite'> {
  const isDate = conversionsOf(value)[0]?.helper === 'date'
  const call = isDate ? conversionFor(value, argument)! : `date(${argument})`
  if (!isDate && !isMissingMark(value))
    return { remedy: `Write date(${argument}, FORMAT), with a format such as "%Y%m%d"` }
  return call.includes(') or date(') ? { remedy: `Write ${call}` } : writing(node, call)
}

function equality(node: BinaryExpression, situation: Situation): Judge | undefined {
  const { script, lookup, readsCells, whole } = situation
  const operands = [node.left, node.right].map(bare)
  const literal = operands.find((each) => each.type === 'Literal' || script.textOf(each) === 'undefined')
  const subject = operands.find((each) => each !== literal)
  if (!subject || operands.every((each) => isNumber(each, script)) || triesBothTypes(node, script))
    return undefined
  const constant = literal?.type === 'Literal' ? literal.value : undefined
  const isStrict = node.operator.length === 3
  const rewriting = (text: string): Pick<Advice, 'remedy' | 'rewrite'> =>
    writing(node, `${script.textOf(subject)} ${node.operator} ${text}`)
  if (typeof constant === 'boolean' || constant === null) {
    // A later stage may see fields that a join or an edit has left missing.
    if (
      !isDotChain(subject) ||
      (constant === null && !(readsCells && lookup.scripts[0]?.text === whole.text))
    )
      return undefined
    return (a, b) => {
      const value = subject === operands[0] ? a : b
      if (typeof value !== 'string' || value.toLowerCase() !== String(constant ?? '')) return undefined
      const problem = `${quoted(subject, situation)} is ${wordsFor(value)}, which is not ${constant}`
      return { kind: 'wordAsText', problem, ...rewriting(JSON.stringify(value)) }
    }
  }
  if (literal && (!isStrict || !(isNumeric(constant) || isDecimalText(constant)))) return undefined
  return (a, b) => {
    if (a instanceof Date && b instanceof Date && a !== b && +a === +b) {
      const text = operands.map((each) => `Number(${script.textOf(each)})`).join(` ${node.operator} `)
      return {
        kind: 'equalDates',
        problem: `two Dates are never equal, not even for ${a.toISOString()}`,
        ...writing(node, text),
      }
    }
    if (!isStrict || typeof a === typeof b) return undefined
    const sides = sidesOf(node, a, b)
    const [decimal] = decimalsIn(sides)
    const number = isNumeric(a) ? a : b
    if (!decimal || !isNumeric(number) || parseDecimal(decimal[1]) != number) return undefined
    const kind = 'numberAsText'
    const problem = `${quoted(node, situation)} tells ${wordsFor(decimal[1])} from the number ${number}`
    if (decimal[0] === literal) return { kind, problem, ...rewriting(String(number)) }
    const text = sides
      .map(([operand]) =>
        operand === decimal[0] ? `Number(${script.textOf(operand)})` : script.textOf(operand),
      )
      .join(` ${node.operator} `)
    return { kind, problem, ...asNumbers([decimal], [node, text], situation) }
  }
}

/** `.a === 1 || .a === "1"`. */
function triesBothTypes(node: BinaryExpression, script: Script): boolean {
  const wordOf = (each: BinaryExpression): string =>
    script.textOf(each.right).replace(/^["']|["']$/g, '') || 'null'
  return script.nodes.some(
    (other) =>
      isEquality(other) &&
      script.textOf(other.left) === script.textOf(node.left) &&
      wordOf(other) === wordOf(node) &&
      script.textOf(other.right) !== script.textOf(node.right),
  )
}

/** Python's `"a" in .tags`. */
function membership(node: Operation, situation: Situation): Judge | undefined {
  if (bare(node.right).type === 'ArrayExpression') return undefined
  const [item, list] = [node.left, node.right].map((side) => situation.script.textOf(side))
  return (a, b) => {
    const isMisread = Array.isArray(b) && typeof a === 'string' && !(a in b) && b.includes(a)
    if (!isMisread && typeof b !== 'string') return undefined
    const problem = `"in" looks for a key, and not inside ${wordsFor(b)}`
    return { kind: 'inList', problem, ...writing(node, `${list === '.' ? '' : list}.includes(${item})`) }
  }
}

function sidesOf(node: Operation, a: unknown, b: unknown): Side[] {
  return [
    [node.left, a],
    [node.right, b],
  ]
}

function decimalsIn(sides: readonly Side[]): Decimal[] {
  return sides.filter((side): side is Decimal => isDecimalText(side[1]))
}

function isAddition(node: AnyNode): node is Operation {
  return (
    (node.type === 'BinaryExpression' || node.type === 'AssignmentExpression') && /^\+=?$/.test(node.operator)
  )
}

/** The whole chain of `+` that the node is a link of. */
function chainOf(node: Operation, script: Script): Operation {
  const parent = script.parentOf(node)!
  return node.type === 'BinaryExpression' && isAddition(parent) ? chainOf(parent, script) : node
}

function termsOf(node: AnyNode): AnyNode[] {
  return isAddition(node) ? [node.left, node.right].flatMap(termsOf) : [node]
}

function isMeantAsText(term: AnyNode, script: Script): boolean {
  const node = bare(term)
  if (isAddition(node)) return termsOf(node).some((each) => isMeantAsText(each, script))
  if (node.type === 'ConditionalExpression') return isText(node.consequent) || isText(node.alternate)
  if (node.type === 'LogicalExpression') return stringIn(node.right) !== undefined
  if (node.type === 'CallExpression')
    return /^(?:String|strftime|toString|padStart|padEnd|join|repeat)$/.test(
      calledMethod(node)?.name ?? script.textOf(node.callee),
    )
  const binding = script.bindingOf(node)
  const startsAsText = (each: AnyNode): boolean =>
    each.type === 'VariableDeclarator' &&
    script.bindingOf(each.id) === binding &&
    !!each.init &&
    isText(each.init)
  return isText(node) || (binding !== undefined && script.nodes.some(startsAsText))
}

/** Whether the text shows that this is a number. */
function isNumber(expression: AnyNode, script: Script): boolean {
  const node = bare(expression)
  if (node.type === 'BinaryExpression' && node.operator === '+')
    return isNumber(node.left, script) && isNumber(node.right, script)
  if (node.type === 'BinaryExpression' || node.type === 'UpdateExpression') return true
  if (node.type === 'UnaryExpression') return /^[-+~]$/.test(node.operator)
  if (node.type === 'CallExpression')
    return /^(?:Number|parseInt|parseFloat|Math\.\w+)$/.test(script.textOf(node.callee))
  // The record's own `length` may be a column.
  if (node.type === 'MemberExpression')
    return staticKey(node) === 'length' && /^(?:Member|Call)/.test(node.object.type)
  return numberIn(node) !== undefined || /^\$(?:line|index)$/.test(script.textOf(node))
}

export function isNumeric(value: unknown): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint'
}

export function isDecimalText(value: unknown): value is string {
  return typeof value === 'string' && isDecimal(value)
}

/** Text that JavaScript takes for NaN. */
export function isUnreadable(value: unknown): value is string {
  return typeof value === 'string' && Number.isNaN(Number(value))
}

function isContainer(value: unknown): boolean {
  // A match of a pattern is an array that is meant to be read as its text.
  return Array.isArray(value)
    ? !('input' in value)
    : isPlainObject(value) && !Object.hasOwn(value, 'toString')
}

/** A number, or text in quotes. */
export function shown(value: unknown): string {
  return wordsFor(value).replace(/^the text /, '')
}
