/** Texts that parse but cannot work, refused before any input is read. */
import type { AnyNode } from 'acorn'
import { ExpressionError } from '../../model/expression-error.ts'
import { UsageError } from '../../system/errors.ts'
import { adviceOnName, splitVerb, type Surroundings } from './name-advice.ts'
import { COMPARE, SEPARATE_STAGES } from './syntax-hints.ts'
import { isFunction, isWithin, splitMembers } from './tree.ts'

type Mistake = readonly [offset: number, problem: string, advice: string | undefined]
type Finder = (node: AnyNode, check: Surroundings) => Mistake | undefined

/** Throws the first mistake. */
export function checkScript(check: Surroundings): void {
  const { script } = check
  if (script.program.body.every((each) => each.type === 'EmptyStatement'))
    throw new UsageError(`${script.file ?? 'the expression'} is empty`)
  for (const node of script.nodes) {
    for (const find of REFUSED) {
      const mistake = find(node, check)
      if (mistake) throw new ExpressionError(script, ...mistake)
    }
  }
}

const onlyDeclarations: Finder = (node, { script }) => {
  if (node.type !== 'Program' || node.body.some((each) => each.type !== 'VariableDeclaration'))
    return undefined
  return [script.text.trimEnd().length, 'the expression gives no value', 'End it with a value or a function.']
}

/** `filter '.level = "error"'`, with or without the dot. */
const editAsTest: Finder = (node, { script, lookup, role }) => {
  if (role !== 'test' || node.type === 'CallExpression') return undefined
  const isAssignment = node.type === 'AssignmentExpression'
  const assignsConstant =
    isAssignment && node.operator === '=' && node.right.type === 'Literal' && script.isResult(node)
  if (!assignsConstant && !lookup.editsOf(script).includes(node)) return undefined
  const offset = isAssignment ? script.text.indexOf(node.operator, node.left.end) : node.start
  if (isAssignment && script.text.startsWith('=~', offset))
    return [
      offset,
      '=~ assigns, and matches nothing',
      `Write ${script.textOf(node.right).slice(1).trim()}.test(${script.textOf(node.left)}).`,
    ]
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

/** jq's `.a |= . + 1`, which would turn the field into 0. */
const updateAssignment: Finder = (node, { script }) => {
  if (node.type !== 'AssignmentExpression' || node.operator !== '|=') return undefined
  const usesWhole = (each: AnyNode): boolean =>
    script.textOf(each) === '.' &&
    isWithin(each, node.right) &&
    script.parentOf(each)!.type !== 'MemberExpression'
  if (!script.nodes.some(usesWhole)) return undefined
  const advice = `Write update '${script.textOf(node.left)}' '${script.textOf(node.right)}'.`
  return [script.text.indexOf('|=', node.left.end), `"|=" is JavaScript's bitwise or`, advice]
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

/** SQL's `count(distinct .a)`, with or without parentheses around the field. */
const countOfDistinct: Finder = (node, { script, lookup, aggregators }) => {
  if (node.type !== 'CallExpression' || !script.isFree(node.callee)) return undefined
  const [, inParentheses, bare] =
    /^count\s*\(\s*distinct(?:\s*\((.+)\)|\s+(\..*?))\s*\)$/is.exec(script.textOf(node)) ?? []
  const value = inParentheses ?? bare
  const isInSummary = aggregators.length > 0
  if (!value || (!isInSummary && lookup.meaningAt(script, node.callee) !== 'unknown')) return undefined
  const text = `distinct(${value}).length`
  const advice = `For the number of different values, write ${isInSummary ? text : `aggregate '${text}'`}`
  return [node.start, 'count cannot hold distinct', advice]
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

const REFUSED = [
  onlyDeclarations,
  editAsTest,
  shorthandAsReducer,
  pipe,
  updateAssignment,
  joinedLines,
  verbInText,
  countOfDistinct,
  unknownName,
]
