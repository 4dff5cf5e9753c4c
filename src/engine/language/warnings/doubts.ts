/** Texts that have a meaning in JavaScript, but cannot mean what they say. They keep it, and get a warning. */
import type { AnyNode, BinaryExpression, CallExpression, Identifier } from 'acorn'
import { fieldText } from '../../paths/field-text.ts'
import { pureFunction, pureMethod } from '../analysis/pure-names.ts'
import { lodashNames } from '../lodash-names.ts'
import { functionOf, isCondition, recordTest } from '../text/record-parts.ts'
import type { Script } from '../text/script.ts'
import { PARENTHESIZE_OBJECT } from '../text/syntax-hints.ts'
import {
  bare,
  calledMethod,
  chainRoot,
  isDotChain,
  isEquality,
  isFanned,
  isFunction,
  isLoop,
  isOrdering,
  numberIn,
  operandText,
  splitMembers,
  staticKey,
  stringIn,
} from '../text/tree.ts'
import { giveAdvice, quoted, writing, type Advice, type Situation } from './adviser.ts'

interface Check extends Situation {
  /** Empty outside `aggregate` and its like. */
  readonly aggregators: readonly string[]
}

type Doubt = (node: AnyNode, check: Check) => Omit<Advice, 'kind'> | undefined

export function warnOfText(check: Check): void {
  for (const [kind, doubt] of Object.entries(DOUBTS)) {
    for (const node of check.script.nodes) {
      const advice = doubt(node, check)
      if (!advice) continue
      giveAdvice({ kind, ...advice }, check)
      break
    }
  }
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

/** jq's `map(.a)` and `has("a")`, and fx's `sortBy(e => e.a)`, which lodash would answer as if for no value. */
const missingSubject: Doubt = (node, check) => {
  const name = lodashCalled(node, check)
  if (node.type !== 'CallExpression' || name === undefined || node.arguments.length !== 1) return undefined
  const [argument] = node.arguments
  if (stringIn(argument) !== undefined && /^(?:has|get|includes|startsWith|endsWith|split|join)$/.test(name))
    return {
      problem: `${name}() takes the value to look at first`,
      ...writing(node, `${name}(., ${check.script.textOf(argument)})`),
    }
  const isCallback = isFunction(argument) || (/^(?:map|\w+By)$/.test(name) && isDotChain(argument))
  if (!isCallback || pureFunction(`_.${name}`)?.callback !== 1) return undefined
  const callback = isFunction(argument) ? quoted(argument, check) : asCallback(argument, check.script)
  const verb = /^(?:sortBy|countBy|uniqBy)$/.test(name) ? `, or else the verb, as in ${name} .a` : ''
  return {
    problem: `${name}() takes a list first`,
    remedy: `Write ${name}(., ${callback}) if the record is the list${verb}`,
  }
}

/** `maxBy(.features, .properties.mag)` and `.items.map(.name)`. */
const fieldAsCallback: Doubt = (node, check) => {
  if (node.type !== 'CallExpression') return undefined
  const name = lodashCalled(node, check)
  const method = calledMethod(node)?.name
  const position = name
    ? /By$|^(?:map|flatMap|filter|find|some|every|reject|partition)$/.test(name) && 1
    : method !== undefined && pureMethod(method)?.callback === 0 && 0
  const argument = position === false ? undefined : node.arguments[position]
  if (!argument) return undefined
  // A field may rightly hold what lodash's `filter` and its like take in a function's place.
  const takesPattern = name !== undefined && !/By$|[mM]ap$/.test(name)
  const isField = argument.type === 'MemberExpression' && isDotChain(argument) && !takesPattern
  const isComputed = argument.type === 'BinaryExpression' && isDotChain(argument.left)
  if (!isField && !isComputed) return undefined
  return {
    problem: `the dot in ${quoted(argument, check)} is the record, and not an item of the list`,
    ...writing(argument, asCallback(argument, check.script)),
  }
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

/** `_.sum(.list)`. */
const recordAsLodash: Doubt = (node, { script, lookup }) => {
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return undefined
  if (script.textOf(node.callee.object) !== '_' || !lookup.isRecord(script, node.callee.object))
    return undefined
  const name = staticKey(node.callee) ?? ''
  const isMethod = [[], '', 0, new Date(0), new Map(), new Set()].some((value) => name in Object(value))
  if (isMethod || !lodashNames().has(name)) return undefined
  return {
    problem: '"_" is the record here, and lodash only in a function',
    remedy: `Write ${name}(…) without it`,
    rewrite: [node.callee, name],
  }
}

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

const DOUBTS: Readonly<Record<string, Doubt>> = {
  defaultAsComment,
  comma,
  negativeIndex,
  missingSubject,
  fieldAsCallback,
  blockForObject,
  fieldsInBlock,
  recordAsLodash,
  barePattern,
  inList,
  chainedComparison,
  constantAlternative,
  textAsTest,
  neverEqual,
  numberAsField,
  fieldInString,
  caretAsPower,
  totalStartingAfresh,
  deletedItem,
  percentileAsFraction,
  countOfTest,
}

export function isWholeText(node: AnyNode, script: Script): boolean {
  return script.program.body.length === 1 && script.parentOf(node) === script.program.body[0]
}

/** Whether it gives true or false. */
function isTest(expression: AnyNode): boolean {
  const node = bare(expression)
  if (node.type === 'LogicalExpression')
    return isTest(node.right) && (node.operator === '&&' || isTest(node.left))
  if (node.type === 'UnaryExpression') return node.operator === '!'
  if (node.type === 'BinaryExpression' && node.operator === 'in') return true
  const method = calledMethod(node)?.name ?? ''
  return (
    isOrdering(node) || isEquality(node) || /^(?:includes|startsWith|endsWith|test|some|every)$/.test(method)
  )
}

function aggregatorCalled(node: AnyNode, { script, aggregators }: Check): string | undefined {
  if (node.type !== 'CallExpression' || !script.isFree(node.callee)) return undefined
  return aggregators.find((name) => name === script.textOf(node.callee))
}

function lodashCalled(node: AnyNode, check: Check): string | undefined {
  return aggregatorCalled(node, check) ? undefined : check.lookup.lodashCalled(check.script, node)
}

/** `f => f.a` for `.a`. */
function asCallback(node: AnyNode, script: Script): string {
  const isTaken = (name: string): boolean =>
    script.nodes.some((each) => each.type === 'Identifier' && each.name === name)
  const name = ['f', 'item', 'each'].find((each) => !isTaken(each))
  const text = script.textOf(node)
  return `${name} => ${name}${/^\.[\w$]/.test(text) ? text : text.slice(1)}`
}
