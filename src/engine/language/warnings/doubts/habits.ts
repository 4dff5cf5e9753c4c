/** What other tools write, and JavaScript reads in another way. */
import type { AnyNode, CallExpression } from 'acorn'
import { fieldText } from '../../../paths/field-text.ts'
import { isWholeText, recordTest } from '../../text/record-parts.ts'
import { PARENTHESIZE_OBJECT } from '../../text/syntax-hints.ts'
import {
  bare,
  calledMethod,
  chainRoot,
  isDotChain,
  isFanned,
  numberIn,
  operandText,
  staticKey,
  stringIn,
} from '../../text/tree.ts'
import { writing } from '../adviser.ts'
import { aggregatorCalled, isTest, type Doubt } from './doubt.ts'

/** What Python and others call the methods of strings and lists. */
const METHODS: Readonly<Record<string, string>> = {
  append: 'push',
  contains: 'includes',
  endswith: 'endsWith',
  lower: 'toLowerCase',
  lstrip: 'trimStart',
  rstrip: 'trimEnd',
  startswith: 'startsWith',
  strip: 'trim',
  upper: 'toUpperCase',
}

/** jq's `.a // 0`. */
const defaultAsComment: Doubt = (node, { script }) => {
  if (!isWholeText(node, script) || !isDotChain(node)) return undefined
  const comment = script.comments.find((each) => each.type === 'Line' && each.start >= node.end)
  const value = /^\s*(?:"[^"]*"|-?[\d.]+|null|true|false|empty|\[\]|\{\}|(?:\.\w+)+)\s*$/
  if (!comment || !value.test(comment.value)) return undefined
  return { problem: '// begins a comment', remedy: 'For a default value, write ??' }
}

/** jq's `.a, .b`. */
const comma: Doubt = (node, { script, role }) => {
  if (node.type !== 'SequenceExpression' || !isWholeText(node, script)) return undefined
  const problem = 'a comma drops the value before it'
  const parts = node.expressions.map((each) => script.textOf(each))
  if (role === 'test' && node.expressions.every(isTest))
    return {
      problem,
      ...writing(node, node.expressions.map((each) => operandText(each, script.text)).join(' && ')),
    }
  const isField = (each: AnyNode): boolean =>
    each.type === 'UnaryExpression' && each.operator === '-'
      ? isField(each.argument)
      : each.type === 'MemberExpression' && isDotChain(each)
  if (!node.expressions.every(isField)) return undefined
  const list = parts.join(', ')
  const remedy = `Write [${list}] for an array${role === 'result' ? `, or echo(${list}) for a record each` : ''}`
  return { problem, remedy, rewrite: [node, `[${list}]`] }
}

const negativeIndex: Doubt = (node, { script, lookup }) => {
  if (node.type !== 'MemberExpression' || !node.computed) return undefined
  const index = script.textOf(node.property)
  if (!/^-[1-9]\d*$/.test(index) || !recordTest(script, lookup)(chainRoot(node))) return undefined
  if (script.enclosing(node, isFanned) || isFanned(node)) return undefined
  const problem = 'JavaScript has no negative indices'
  const list = script.textOf(node.object)
  if (script.written.has(node))
    return { problem, ...writing(node, `${list}[${list === '.' ? '' : list}.length - ${index.slice(1)}]`) }
  const rewrite = [node, `${list === '.' ? '' : list}.at(${index})`] as const
  return { problem, remedy: `To count from the end, write .at(${index})`, rewrite }
}

/** `x => {a: x.a}`. */
const blockForObject: Doubt = (node, { script }) => {
  if (node.type !== 'ArrowFunctionExpression' || node.body.type !== 'BlockStatement') return undefined
  const [only, another] = node.body.body
  if (another || only?.type !== 'LabeledStatement' || only.body.type !== 'ExpressionStatement')
    return undefined
  if (/Call|Assignment|Update/.test(only.body.expression.type) && !script.isResult(node)) return undefined
  return {
    problem: 'these braces are a block, so the function returns nothing',
    remedy: PARENTHESIZE_OBJECT.slice(0, -1),
    rewrite: [node.body, `(${script.textOf(node.body)})`],
  }
}

/** `{.a, .b}`, which is a block with the value of `.b`. */
const fieldsInBlock: Doubt = (node, { script }) => {
  if (node.type !== 'BlockStatement' || script.parentOf(node) !== script.program) return undefined
  const [only, another] = node.body
  if (another || only?.type !== 'ExpressionStatement') return undefined
  const parts =
    only.expression.type === 'SequenceExpression' ? only.expression.expressions : [only.expression]
  const members = parts.map((part) => {
    const key = part.type === 'MemberExpression' && isDotChain(part) ? staticKey(part) : stringIn(part)
    if (key === undefined) return undefined
    const value = part.type === 'Literal' ? fieldText([key]) : script.textOf(part)
    return `${/^[A-Za-z_]\w*$/.test(key) ? key : JSON.stringify(key)}: ${value}`
  })
  if (members.includes(undefined)) return undefined
  return { problem: 'without keys, these braces make no object', ...writing(node, `{${members.join(', ')}}`) }
}

/** `.1`, for a column named by a number. */
const numberAsField: Doubt = (node, check) => {
  const { script, options } = check
  const key = node.type === 'Literal' ? /^\.(\d+)$/.exec(node.raw!)?.[1] : undefined
  if (key === undefined || options.nullInput) return undefined
  const user = script.userOf(node)!
  const isAggregated = aggregatorCalled(user, check) && (user as CallExpression).arguments[0] === node
  if (!isAggregated && !isWholeText(node, script)) return undefined
  const field = `.["${key}"]`
  return {
    problem: `.${key} is the number 0.${key}`,
    remedy: `For the field, write ${field}`,
    rewrite: [node, field],
  }
}

/** jq's `"\(.a)"`, and a template in the wrong quotes. */
const fieldInString: Doubt = (node, { script }) => {
  if (node.type !== 'Literal' || typeof node.value !== 'string') return undefined
  const inner = script.textOf(node).slice(1, -1)
  const template = inner.replace(/(?<!\\)\\\((\.[^()]*)\)/g, '$${$1}')
  if (!/\$\{\.[\w[}]/.test(template) || inner.includes('`')) return undefined
  return { problem: 'no field is filled in between quotes', ...writing(node, `\`${template}\``) }
}

/** awk's and SQL's `.x^2`. With spaces around it and a whole number after it, it is taken as meant. */
const caretAsPower: Doubt = (node, { script }) => {
  if (node.type !== 'BinaryExpression' || node.operator !== '^') return undefined
  if (!/^(?:\^[23](?![\w.])|\s*\^\s*(?:\d*\.\d|2\s*[-+*/]))/.test(script.text.slice(node.left.end)))
    return undefined
  return { problem: '^ is JavaScript\'s bitwise "exclusive or"', remedy: 'For a power, write **' }
}

/** jq's `del(.tags[0])`. */
const deletedItem: Doubt = (node, { script }) => {
  if (node.type !== 'UnaryExpression' || node.operator !== 'delete' || isFanned(node.argument))
    return undefined
  const item = bare(node.argument)
  if (item.type !== 'MemberExpression' || numberIn(item.property) === undefined || !isDotChain(item))
    return undefined
  // A large number is more likely a key, such as a year or a status.
  if (numberIn(item.property)! > 99) return undefined
  return {
    problem: 'delete leaves a hole in an array, which is written as null',
    remedy: `To take the item out, write omit '${script.textOf(item)}'`,
  }
}

const foreignMethod: Doubt = (node, { script, lookup }) => {
  const method = calledMethod(node)
  if (node.type !== 'CallExpression' || !method || !Object.hasOwn(METHODS, method.name)) return undefined
  // Only in the first function is the record sure to be plain data.
  if (
    !isDotChain(node) ||
    calledMethod(method.receiver) ||
    lookup.scripts[0] !== script ||
    lookup.hasOtherCode
  )
    return undefined
  const callee = script.textOf(node.callee).replace(/\w+$/, METHODS[method.name])
  return {
    problem: `JavaScript has no method ${method.name}`,
    remedy: `Write ${callee}(…)`,
    rewrite: [node.callee, callee],
  }
}

export const HABITS = {
  defaultAsComment,
  comma,
  negativeIndex,
  blockForObject,
  fieldsInBlock,
  numberAsField,
  fieldInString,
  caretAsPower,
  deletedItem,
  foreignMethod,
}
