/** The uses of a field that see only part of it: a list whose items are stepped into, and a text taken as a number. */
import type { AnyNode, BinaryExpression } from 'acorn'
import { numberIn } from '../text/tree.ts'
import type { Interpreter } from './interpreter.ts'
import type { Behaviour } from './pure-names.ts'
import { DATA, listIn, NOTHING, NUMBER, partOf, PRIMITIVE, type Arguments, type Value } from './values.ts'

/** Their callback gets each item, its index and the list. */
const VISITING = /^(?:every|filter|find(?:Last)?(?:Index)?|flatMap|forEach|map|some)$/
const ARITHMETIC = /^(?:[-*/%]|\*\*)$/
/** These take a text as a number only if the other side is one. */
const COMPARING = /^(?:[<>]=?|[=!]=)$/

/** Calls a method of a list, if that only hands its items to a function of the text, or picks some. */
export function callOnItems(
  method: string,
  { givesItems, gives }: Behaviour,
  list: Value,
  { values: [first, ...others], further }: Arguments,
  run: Interpreter,
): Value | undefined {
  const itemsOf = listIn(list)
  if (!itemsOf || !first || further !== NOTHING) return undefined
  const isReducer = method === 'reduce' || method === 'reduceRight'
  const isVisit = first.kind === 'closure' && (isReducer || VISITING.test(method))
  // Without a start, a reducer gets an item in the place of its total.
  if (others.length !== (isReducer ? 1 : 0) || !(isVisit || method === 'at')) return undefined
  const item = run.itemIn(list, givesItems ? partOf(list) : DATA)
  for (const other of others) run.consume(other)
  const values = [...(isReducer ? [DATA] : []), item, PRIMITIVE, list]
  run.branch(() => run.consume(isVisit ? run.call(first, { values, further }) : first))
  if (method === 'filter') return { kind: 'fresh', phase: run.phase, itemsOf }
  if (gives === 'any') return isReducer ? DATA : item
  return gives === 'fresh' ? run.fresh() : PRIMITIVE
}

/** A larger integer is written as a BigInt, with which a text is compared in another way. */
export function literalValue(node: AnyNode): Value {
  return numberIn(node)! <= Number.MAX_SAFE_INTEGER ? NUMBER : PRIMITIVE
}

export function useAsNumber(value: Value, run: Interpreter): void {
  if (value.kind === 'field' && value.path.length > 0) run.findings.skimNumber(value.path)
  else run.consume(value)
}

export function useOperands({ operator }: BinaryExpression, sides: Value[], run: Interpreter): Value {
  const isArithmetic = ARITHMETIC.test(operator)
  const isNumeric = isArithmetic || (COMPARING.test(operator) && sides.includes(NUMBER))
  for (const side of sides)
    if (isNumeric) useAsNumber(side, run)
    else run.consume(side)
  return isArithmetic && sides.every((side) => side === NUMBER) ? NUMBER : PRIMITIVE
}

/** Whether the built-in function does with a plain decimal text, as its first argument, what it does with its number. */
export function takesNumber(name: string, { values: [, second] }: Arguments): boolean {
  if (name === 'helper:bucket') return second === NUMBER
  if (name === 'helper:num') return second === undefined
  return /^(?:Math\.\w+|Number|(?:Number\.)?parseFloat)$/.test(name)
}
