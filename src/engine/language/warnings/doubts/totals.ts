/** Totals and summaries that add up something other than what was meant. */
import type { AnyNode, BinaryExpression, CallExpression, Identifier } from 'acorn'
import { functionOf } from '../../text/record-parts.ts'
import type { Script } from '../../text/script.ts'
import {
  calledMethod,
  isDotChain,
  isFunction,
  isLoop,
  numberIn,
  splitMembers,
  staticKey,
  writtenBy,
} from '../../text/tree.ts'
import { quoted, writing } from '../adviser.ts'
import { aggregatorCalled, isTest, type Doubt } from './doubt.ts'

/** awk's `t += $2`, with a variable that is made anew for each record. */
const totalStartingAfresh: Doubt = (node, check) => {
  const { script, lookup } = check
  if (node.type !== 'VariableDeclarator' || node.id.type !== 'Identifier' || !node.init) return undefined
  const binding = script.bindingOf(node.id)
  if (binding?.owner !== script.program || !lookup.isShorthand(script)) return undefined
  const uses = script.nodes.filter((each) => each !== node.id && script.bindingOf(each) === binding)
  const isRepeated = (each: AnyNode): boolean =>
    isLoop(each) || (isFunction(each) && each !== functionOf(script))
  if (uses.some((use) => script.enclosing(use, isRepeated))) return undefined
  const problem = `${node.id.name} starts afresh for each record`
  if (script.textOf(node.init) === 'new Set()') {
    const asks = uses.map((use) => script.userOf(script.userOf(use)!)!).filter((call) => calledMethod(call))
    const [first, ...others] = asks.map((call) => calledMethod(call)!.name)
    const key = first === 'has' && others.join() === 'add' && (asks[0] as CallExpression).arguments[0]
    return key ? { problem, remedy: `To drop repeats, write uniqBy '${script.textOf(key)}'` } : undefined
  }
  const [write, another] = uses.filter((use) => script.written.has(use))
  const isConditional = (each: AnyNode): boolean => /^(?:If|Switch|Try|Conditional|Logical)/.test(each.type)
  if (numberIn(node.init) === undefined || !write || another || script.enclosing(write, isConditional))
    return undefined
  const total = totalKeptBy(script.userOf(write)!, node.id, script)
  if (total === undefined || (numberIn(node.init) !== 0 && total !== 'count()')) return undefined
  const edit = script.enclosing(
    write,
    (each) => each.type === 'AssignmentExpression' && isDotChain(each.left),
  )
  const target = edit?.type === 'AssignmentExpression' ? splitMembers(edit.left).members.at(-1) : undefined
  const field = target && !target.computed ? staticKey(target) : node.id.name
  const text = `{${field}: ${total}}`
  const fix = { stages: [{ verb: 'running', args: [text] }] }
  const isAllItDoes = edit !== undefined && script.program.body.length === 2 && !text.includes('count')
  return {
    problem,
    remedy: `For a total so far, write running '${text}'`,
    fix: isAllItDoes ? fix : undefined,
  }
}

/** awk's `total += .price`, for a variable that is never given a start. */
const totalWithoutStart: Doubt = (node, { script, lookup }) => {
  const [target] = writtenBy(node)
  if (target?.type !== 'Identifier' || lookup.meaningAt(script, target) !== 'variable') return undefined
  const { name } = target
  const total = totalKeptBy(node, target, script)
  const isGiven = lookup.args.has(name) || Object.hasOwn(lookup.context, name) || name in globalThis
  const isUsedAgain =
    script.free.some((each) => each.name === name && each !== target) || lookup.isUsedElsewhere(script, name)
  if (total === undefined || isGiven || isUsedAgain || lookup.reachesGlobalObject || lookup.hasOtherCode)
    return undefined
  return {
    problem: `${name} has no value to add to`,
    remedy: `Write aggregate '${total}' for the total, or running '{${name}: ${total}}' for the total so far`,
  }
}

const percentileAsFraction: Doubt = (node, check) => {
  const share =
    aggregatorCalled(node, check) === 'percentile' ? (node as CallExpression).arguments[1] : undefined
  const fraction = share && numberIn(share)
  if (!share || !fraction || fraction >= 1) return undefined
  const percent = String(Number((fraction * 100).toPrecision(12)))
  return {
    problem: `percentile counts from 0 to 100, so ${fraction} is next to the least value`,
    remedy: `Write percentile(${quoted((node as CallExpression).arguments[0], check)}, ${percent})`,
    rewrite: [share, percent],
  }
}

const countOfTest: Doubt = (node, check) => {
  const test = aggregatorCalled(node, check) === 'count' ? (node as CallExpression).arguments[0] : undefined
  const isChoice =
    test?.type === 'ConditionalExpression' &&
    numberIn(test.consequent) === 1 &&
    numberIn(test.alternate) === 0
  if (!test || !(isTest(test) || isChoice)) return undefined
  return {
    problem: `${quoted(node, check)} counts the records that fail the test too`,
    ...writing(node, `sum(${check.script.textOf(test)})`),
  }
}

export const TOTALS = { totalStartingAfresh, totalWithoutStart, percentileAsFraction, countOfTest }

function totalKeptBy(change: AnyNode, { name }: Identifier, script: Script): string | undefined {
  if (change.type === 'UpdateExpression') return change.operator === '++' ? 'count()' : undefined
  if (change.type !== 'AssignmentExpression') return undefined
  const { operator, right } = change
  const isSum =
    right.type === 'BinaryExpression' && right.operator === '+' && script.textOf(right.left) === name
  const added =
    operator === '+=' ? right : operator === '=' && isSum ? (right as BinaryExpression).right : undefined
  return added && (numberIn(added) === 1 ? 'count()' : `sum(${script.textOf(added)})`)
}
