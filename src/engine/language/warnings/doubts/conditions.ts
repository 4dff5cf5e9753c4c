/** Tests that are true or false whatever the record holds. */
import type { AnyNode } from 'acorn'
import { isCondition, isWholeText } from '../../text/record-parts.ts'
import { bare, isDotChain, isEquality, isOrdering, numberIn, stringIn } from '../../text/tree.ts'
import { quoted, writing } from '../adviser.ts'
import { aggregatorCalled, type Doubt } from './doubt.ts'

/** awk's `/Failed/`, and `.msg == /Failed/` or `.msg =~ /Failed/`. */
const barePattern: Doubt = (node, check) => {
  const { script, role } = check
  if (node.type !== 'Literal' || !node.regex) return undefined
  const [pattern, user] = [script.textOf(node), script.userOf(node)!]
  const testOf = (subject: AnyNode): string => `${pattern}.test(${script.textOf(subject)})`
  if (isEquality(user) && user.right === node)
    return {
      problem: `${user.operator} does not match a pattern`,
      ...writing(user, (user.operator.startsWith('!') ? '!' : '') + testOf(user.left)),
    }
  const edit = user.type === 'UnaryExpression' && user.operator === '~' ? script.userOf(user) : undefined
  if (edit?.type === 'AssignmentExpression')
    return { problem: '=~ assigns, and matches nothing', ...writing(edit, testOf(edit.left)) }
  const isStage = role === 'result' && isWholeText(node, script)
  if (!isStage && !isCondition(node, script, role === 'test')) return undefined
  const test = `${pattern}.test(.)`
  return {
    problem: `the pattern ${quoted(node, check)} is not matched against anything`,
    remedy: `Write ${isStage ? `filter '${test}'` : test} for a line of text, or name a field in place of the dot`,
    rewrite: isStage ? undefined : [node, test],
  }
}

/** Python's `.a in ["x", "y"]` and SQL's `.a in ("x", "y")`. */
const inList: Doubt = (node, { script, readsCells }) => {
  if (node.type !== 'BinaryExpression' || node.operator !== 'in') return undefined
  const list = bare(node.right)
  const items =
    list.type === 'ArrayExpression'
      ? list.elements
      : list.type === 'SequenceExpression'
        ? list.expressions
        : undefined
  if (!items || numberIn(node.left) !== undefined) return undefined
  const needsNumber = readsCells && items.every((item) => item && numberIn(item) !== undefined)
  const value = needsNumber ? `Number(${script.textOf(node.left)})` : script.textOf(node.left)
  const array = list.type === 'ArrayExpression' ? script.textOf(list) : `[${script.textOf(list)}]`
  return {
    problem: '"in" looks for a key, and not for an item',
    ...writing(node, `${array}.includes(${value})`),
  }
}

/** Python's `400 <= .status < 500`. */
const chainedComparison: Doubt = (node, check) => {
  if (!isOrdering(node) || !isOrdering(node.left)) return undefined
  const textOf = (part: AnyNode): string => check.script.textOf(part)
  return {
    problem: `${quoted(node, check)} compares true or false with ${quoted(node.right, check)}`,
    ...writing(
      node,
      `${textOf(node.left)} && ${textOf(node.left.right)} ${node.operator} ${textOf(node.right)}`,
    ),
  }
}

/** `.a === "x" || "y"`, and SQL's `.a || " " || .b`. */
const constantAlternative: Doubt = (node, check) => {
  const { script, role } = check
  if (node.type !== 'LogicalExpression' || node.operator === '??') return undefined
  const { left, right } = node
  if (
    node.operator === '||' &&
    left.type === 'LogicalExpression' &&
    left.operator === '||' &&
    stringIn(left.right)
  )
    return { problem: '|| means "or", and joins no text', remedy: 'Write + in its place' }
  const isConstant = Boolean(stringIn(right) || numberIn(right))
  if (!isConstant || !isEquality(left) || !isCondition(node, script, role === 'test')) return undefined
  const second = `${script.textOf(left.left)} ${left.operator} ${script.textOf(right)}`
  return {
    problem: `${quoted(right, check)} by itself is always true`,
    remedy: `Write ${script.textOf(left)} ${node.operator} ${second}`,
    rewrite: [right, second],
  }
}

/** `filter '"error"'`, or a test that was quoted once too often. */
const textAsTest: Doubt = (node, check) => {
  if (check.role !== 'test' || !stringIn(node) || !isWholeText(node, check.script)) return undefined
  return {
    problem: `the text ${quoted(node, check)} is true for every record`,
    remedy: `To search lines of text, write .includes(${quoted(node, check)}). Around a test, leave out the quotes`,
  }
}

/** `.tags === []`, and `.a === NaN`. */
const neverEqual: Doubt = (node, check) => {
  if (!isEquality(node)) return undefined
  const [left, right] = [node.left, node.right].map((side) => check.script.textOf(side))
  const not = node.operator.startsWith('!') ? '!' : ''
  if (right === 'NaN') return { problem: 'nothing equals NaN', ...writing(node, `${not}isNaN(${left})`) }
  if (!/^(?:Array|Object)Expression$/.test(bare(node.right).type)) return undefined
  return {
    problem: `${node.operator} does not look inside an array or object`,
    ...writing(node, `${not}isEqual(${left}, ${right})`),
  }
}

/** SQL's `select(.a = 1)`, `sum(.a = 1)` and `.a = 1 ? b : c`. */
const assignmentAsTest: Doubt = (node, check) => {
  const { script } = check
  if (node.type !== 'AssignmentExpression' || node.operator !== '=' || !isDotChain(node.left))
    return undefined
  const isChoice = node.right.type === 'ConditionalExpression' && node.right.test.type === 'Literal'
  const isTested =
    isCondition(node, script, false) || aggregatorCalled(script.userOf(node)!, check) !== undefined
  if (!isChoice && !(isTested && node.right.type === 'Literal')) return undefined
  const value = node.right.type === 'ConditionalExpression' ? node.right.test : node.right
  const operator = numberIn(value) === undefined ? '===' : '=='
  const text = `${script.textOf(node.left)} ${operator} ${script.textOf(node.right)}`
  return { problem: '= assigns, and compares nothing', ...writing(node, text) }
}

export const CONDITIONS = {
  barePattern,
  inList,
  chainedComparison,
  constantAlternative,
  textAsTest,
  neverEqual,
  assignmentAsTest,
}
