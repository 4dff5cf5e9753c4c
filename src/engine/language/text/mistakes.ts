/**
 * Texts that parse but are hardly what was meant, found before any input is read. Those that cannot work are
 * refused. Those that have a meaning in JavaScript keep it, and get a warning.
 */
import type { AnyNode } from 'acorn'
import { ExpressionError } from '../../model/expression-error.ts'
import type { Role } from '../../model/scope.ts'
import { UsageError } from '../../system/errors.ts'
import { shortened } from '../../values/kinds.ts'
import { pureFunction } from '../analysis/pure-names.ts'
import { lodashNames } from '../lodash-names.ts'
import { adviceOnName, splitVerb, type Surroundings } from './name-advice.ts'
import { COMPARE, PARENTHESIZE_OBJECT, SEPARATE_STAGES } from './syntax-hints.ts'
import { isDotChain, isFunction, splitMembers, staticKey } from './tree.ts'

const LONGEST_QUOTATION = 60

interface Check extends Surroundings {
  readonly role: Role
}

type Mistake = readonly [offset: number, problem: string, advice: string | undefined]
type Finder = (node: AnyNode, check: Check) => Mistake | undefined

/** Throws the first mistake that cannot run, or gives the warnings. */
export function checkScript(check: Check): string[] {
  const { script } = check
  if (script.program.body.every((each) => each.type === 'EmptyStatement'))
    throw new UsageError(`${script.file ?? 'the expression'} is empty`)
  for (const node of script.nodes) {
    for (const find of REFUSED) {
      const mistake = find(node, check)
      if (mistake) throw new ExpressionError(script, ...mistake)
    }
  }
  const source = script.file ?? shortened(script.text.replace(/\s+/g, ' '), LONGEST_QUOTATION)
  return DOUBTED.flatMap((find) => {
    const [, problem, advice] = script.nodes.map((node) => find(node, check)).find(Boolean) ?? []
    return problem ? [`warning (${source}): ${problem}. ${advice}`] : []
  })
}

const onlyDeclarations: Finder = (node, { script }) => {
  if (node.type !== 'Program' || node.body.some((each) => each.type !== 'VariableDeclaration'))
    return undefined
  return [script.text.trimEnd().length, 'the expression gives no value', 'End it with a value or a function.']
}

/** `filter '.level = "error"'`, with or without the dot. */
const editAsTest: Finder = (node, { script, lookup, role }) => {
  if (role !== 'test') return undefined
  const isAssignment = node.type === 'AssignmentExpression'
  const assignsConstant =
    isAssignment && node.operator === '=' && node.right.type === 'Literal' && script.isResult(node)
  if (!assignsConstant && !lookup.editsOf(script).includes(node)) return undefined
  const offset = isAssignment ? script.text.indexOf(node.operator, node.left.end) : node.start
  return [offset, 'a filter needs a test, but found an edit', `${COMPARE} To edit, use a stage of its own.`]
}

/** `reduce .qty`, which never sees the total. */
const shorthandAsReducer: Finder = (node, { script, lookup, role }) => {
  if (
    role !== 'reducer' ||
    node.type !== 'Program' ||
    script.isFunctionLiteral ||
    !lookup.isShorthand(script)
  )
    return undefined
  return [
    0,
    'reduce needs a function of the total and the record',
    'Write one such as (total = 0, x) => total + x.qty.',
  ]
}

/** jq's `.a // 0`. */
const defaultAsComment: Finder = (node, { script }) => {
  if (!isWholeText(node, script) || !isDotChain(node)) return undefined
  const comment = script.comments.find((each) => each.type === 'Line' && each.start >= node.end)
  if (!comment || !/^\s*(?:"[^"]*"|-?[\d.]+|null|true|false|empty|\[\]|\{\})\s*$/.test(comment.value))
    return undefined
  return [comment.start, '// begins a comment', 'For a default value, write ??.']
}

/** jq's `.a | keys`. Whether `.a | .b` is one shows only when `.a` turns out to be an object. */
const pipe: Finder = (node, { script, lookup }) => {
  if (node.type !== 'BinaryExpression' || node.operator !== '|' || script.enclosing(node, isFunction))
    return undefined
  const right = node.right.type === 'CallExpression' ? node.right.callee : node.right
  const meaning = lookup.meaningAt(script, right)
  const isJqName =
    (meaning === 'helper' || meaning === 'lodash') && ['select', 'map'].includes(script.textOf(right))
  if (!isJqName && meaning !== 'unknown' && !/^(?:Object|Array)Expression$/.test(right.type)) return undefined
  return [script.text.indexOf('|', node.left.end), `"|" is JavaScript's bitwise or`, SEPARATE_STAGES]
}

/** jq's `.a, .b`. */
const comma: Finder = (node, { script }) => {
  if (node.type !== 'SequenceExpression' || !isWholeText(node, script)) return undefined
  if (!node.expressions.every((each) => each.type === 'MemberExpression' && isDotChain(each)))
    return undefined
  const advice = 'Write [.a, .b] for an array, or echo(.a, .b) for a record each.'
  return [node.expressions[0]!.end, 'a comma drops the value before it', advice]
}

const negativeIndex: Finder = (node, { script }) => {
  if (node.type !== 'MemberExpression' || !node.computed || !isDotChain(node)) return undefined
  const index = script.textOf(node.property)
  if (!/^-[1-9]\d*$/.test(index)) return undefined
  return [
    node.property.start,
    'JavaScript has no negative indices',
    `To count from the end, write .at(${index}).`,
  ]
}

/** jq's `map(.a)` and fx's `sortBy(e => e.a)`, which lodash would answer with an empty list. */
const missingList: Finder = (node, { script, lookup }) => {
  if (node.type !== 'CallExpression' || node.arguments.length !== 1) return undefined
  if (lookup.meaningAt(script, node.callee) !== 'lodash') return undefined
  const [name, argument] = [script.textOf(node.callee), node.arguments[0]!]
  const isCallback = isFunction(argument) || (name === 'map' && isDotChain(argument))
  if (!isCallback || pureFunction(`_.${name}`)?.callback !== 1) return undefined
  return [
    argument.start,
    `${name}() takes a list first`,
    `Write ${name}(., e => e.a) if the record is the list.`,
  ]
}

/** `x => {a: x.a}`. */
const blockForObject: Finder = (node, { script }) => {
  if (node.type !== 'ArrowFunctionExpression' || node.body.type !== 'BlockStatement') return undefined
  const [only, another] = node.body.body
  if (another || only?.type !== 'LabeledStatement' || only.body.type !== 'ExpressionStatement')
    return undefined
  if (/Call|Assignment|Update/.test(only.body.expression.type) && !script.isResult(node)) return undefined
  return [node.body.start, 'these braces are a block, so the function returns nothing', PARENTHESIZE_OBJECT]
}

/** `_.sum(.list)`. */
const recordAsLodash: Finder = (node, { script, lookup }) => {
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return undefined
  if (script.textOf(node.callee.object) !== '_' || !lookup.isRecord(script, node.callee.object))
    return undefined
  const name = staticKey(node.callee) ?? ''
  const isMethod = [[], '', 0, new Date(0), new Map(), new Set()].some((value) => name in Object(value))
  if (isMethod || !lodashNames().has(name)) return undefined
  return [node.start, '"_" is the record here, and lodash only in a function', `Write ${name}(…) without it.`]
}

/** Two edits on two lines, which JavaScript reads as one: `.a = 1` and `.b = 2` are `.a = (1).b = 2`. */
const joinedLines: Finder = (node, { script, lookup }) => {
  if (node.type !== 'AssignmentExpression' || script.userOf(node)?.type !== 'AssignmentExpression')
    return undefined
  const broken = splitMembers(node.left).members.find(
    ({ object, property, computed }) =>
      !computed && /\n\s*\.$/.test(script.text.slice(object.end, property.start)),
  )
  if (!broken || !lookup.isShorthand(script)) return undefined
  return [broken.property.start - 1, 'this line continues the one above', 'End that line with a semicolon.']
}

/** `'filter .a > 1'` as one argument, which is a member of the helper `filter`. */
const verbInText: Finder = (node, { script, lookup, verbs }) => {
  if (node.type !== 'MemberExpression' || node.start > 0 || node.object.type !== 'Identifier')
    return undefined
  const { name, end } = node.object
  const meaning = lookup.meaningAt(script, node.object)
  if ((meaning !== 'helper' && meaning !== 'unknown') || !/^ +\./.test(script.text.slice(end)))
    return undefined
  if (verbs.includes(name)) return [0, `found the verb ${name} inside an expression`, splitVerb(name)]
  return meaning === 'helper' && name !== 'env'
    ? [0, `${name} is not called`, `Write ${name}(…).`]
    : undefined
}

const unknownName: Finder = (node, check) => {
  const { script, lookup, aggregators } = check
  if (node.type !== 'Identifier') return undefined
  const [meaning, user] = [lookup.meaningAt(script, node), script.userOf(node)!]
  const isInAggregator = user.type === 'CallExpression' && aggregators.includes(script.textOf(user.callee))
  if (isInAggregator && user.callee === node) return undefined
  // `sum(size)` means the field, though lodash has a function of that name.
  if (meaning !== 'unknown' && !(meaning === 'lodash' && isInAggregator)) return undefined
  const mayDefineIt = (each: AnyNode): boolean =>
    isFunction(each) || /^(?:WithStatement|ClassBody)$/.test(each.type)
  if (script.enclosing(node, mayDefineIt)) return undefined
  return [node.start, `unknown name "${node.name}"`, adviceOnName(node, check)]
}

const REFUSED = [onlyDeclarations, editAsTest, shorthandAsReducer, pipe, joinedLines, verbInText, unknownName]
const DOUBTED = [defaultAsComment, comma, negativeIndex, missingList, blockForObject, recordAsLodash]

function isWholeText(node: AnyNode, script: Check['script']): boolean {
  return script.program.body.length === 1 && script.parentOf(node) === script.program.body[0]
}
