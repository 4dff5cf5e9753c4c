/** Texts that parse but cannot be what was meant. They are refused before any input is read. */
import type { AnyNode, Identifier } from 'acorn'
import { UsageError } from '../../errors.ts'
import { nearest } from '../../pipeline/nearest.ts'
import { ExpressionError } from '../expression-error.ts'
import { lodashNames } from '../lodash-names.ts'
import type { Lookup } from './lookup.ts'
import { HELPERS } from '../names.ts'
import type { Script } from './script.ts'
import { COMPARE, PARENTHESIZE_OBJECT, SEPARATE_STAGES } from './syntax-hints.ts'
import { bare, isDotChain, isFunction, lastOf, splitMembers, staticKey } from './tree.ts'

export interface Check {
  readonly script: Script
  readonly lookup: Lookup
  readonly isTest: boolean
  /** Names that are defined where they are called: the aggregators. */
  readonly callable: readonly string[]
  readonly verbs: readonly string[]
}

/** What people who know jq, SQL or Python write, and what it is here. */
const HABITS: Readonly<Record<string, string>> = {
  length: '.length',
  len: '.length',
  tostring: 'String(.)',
  tonumber: 'Number(.)',
  tojson: 'JSON.stringify(.)',
  fromjson: 'JSON.parse(.)',
  to_entries: 'Object.entries(.)',
  from_entries: 'Object.fromEntries(.)',
  ascii_downcase: '.toLowerCase()',
  ascii_upcase: '.toUpperCase()',
  del: 'delete .field',
  empty: 'undefined',
  not: '!',
  $ENV: 'env',
  True: 'true',
  False: 'false',
  None: 'null',
  NULL: 'null',
}

export function checkScript(check: Check): void {
  const { script } = check
  if (script.program.body.length === 0) throw new UsageError(`${script.file ?? 'the expression'} is empty`)
  if (script.program.body.every((statement) => statement.type === 'VariableDeclaration'))
    fail(
      check,
      script.text.trimEnd().length,
      'the expression gives no value',
      'End it with a value or a function.',
    )
  if (check.isTest) checkTest(check)
  checkDefaultComment(check)
  for (const node of script.nodes) checkNode(node, check)
  for (const node of script.free) checkName(node, check)
}

function fail({ script }: Check, offset: number, problem: string, advice?: string): never {
  throw new ExpressionError(script, offset, problem, advice)
}

function checkTest(check: Check): void {
  const { script, lookup } = check
  const assignsConstant = (node: AnyNode): boolean =>
    node.type === 'AssignmentExpression' &&
    node.operator === '=' &&
    node.right.type === 'Literal' &&
    script.isResult(node)
  const edit = lookup.editsOf(script)[0] ?? script.nodes.find(assignsConstant)
  if (!edit) return
  const offset =
    edit.type === 'AssignmentExpression' ? script.text.indexOf(edit.operator, edit.left.end) : edit.start
  fail(
    check,
    offset,
    'a filter needs a test, but found an edit',
    `${COMPARE} To edit, use a stage of its own.`,
  )
}

/** jq's `.a // 0`. */
function checkDefaultComment(check: Check): void {
  const { program, comments } = check.script
  const [statement, another] = program.body
  if (another || statement?.type !== 'ExpressionStatement' || !isDotChain(statement.expression)) return
  const comment = comments.find((each) => each.type === 'Line' && each.start >= statement.end)
  if (comment && /^\s*(?:"[^"]*"|-?[\d.]+|null|true|false|empty|\[\]|\{\})\s*$/.test(comment.value))
    fail(check, comment.start, '// begins a comment', 'For a default value, write ??.')
}

function checkNode(node: AnyNode, check: Check): void {
  const { script, lookup } = check
  switch (node.type) {
    case 'ArrowFunctionExpression': {
      const [only, another] = node.body.type === 'BlockStatement' ? node.body.body : []
      if (only?.type === 'LabeledStatement' && only.body.type === 'ExpressionStatement' && !another)
        if (!/Call|Assignment|Update/.test(only.body.expression.type) || script.isResult(node))
          fail(
            check,
            node.body.start,
            'these braces are a block, so the function returns nothing',
            PARENTHESIZE_OBJECT,
          )
      return
    }
    case 'BinaryExpression': {
      const right = node.right.type === 'CallExpression' ? node.right.callee : node.right
      const meaning = lookup.meaningAt(script, right)
      const isStage =
        right.type === 'Identifier' && meaning === 'helper' ? right.name === 'select' : meaning === 'unknown'
      const isPiped =
        isStage || /^(?:Object|Array)Expression$/.test(right.type) || isMapCall(node.right, check)
      if (node.operator === '|' && isPiped && !script.enclosing(node, isFunction))
        fail(
          check,
          script.text.indexOf('|', node.left.end),
          '"|" is JavaScript\'s bitwise or',
          SEPARATE_STAGES,
        )
      return
    }
    case 'SequenceExpression': {
      const isWholeText = script.program.body.length === 1 && script.parentOf(node) === script.program.body[0]
      if (
        isWholeText &&
        node.expressions.every((each) => each.type === 'MemberExpression' && isDotChain(each))
      )
        fail(
          check,
          node.expressions[0]!.end,
          'the comma would drop this value',
          `Write [${script.textOf(node)}] for an array, or echo(${script.textOf(node)}) for a record each.`,
        )
      return
    }
    case 'MemberExpression': {
      const { property } = node
      const isNegative =
        property.type === 'UnaryExpression' &&
        property.operator === '-' &&
        property.argument.type === 'Literal'
      if (isNegative && isDotChain(node))
        fail(
          check,
          property.start,
          'JavaScript has no negative indices',
          `To count from the end, write .at(${script.textOf(property)}).`,
        )
      return
    }
    case 'CallExpression':
      return checkUnderscoreCall(node.callee, check)
    case 'AssignmentExpression':
      return checkLineBreak(node.left, check)
  }
}

function isMapCall(node: AnyNode, { script, lookup }: Check): boolean {
  if (node.type !== 'CallExpression' || lookup.meaningAt(script, node.callee) !== 'lodash') return false
  return node.arguments.length === 1 && script.textOf(node.callee) === 'map'
}

/** `_.sum(.list)`, where `_` is the record. */
function checkUnderscoreCall(callee: AnyNode, check: Check): void {
  const { script, lookup } = check
  if (callee.type !== 'MemberExpression' || script.textOf(callee.object) !== '_') return
  const name = staticKey(callee) ?? ''
  const isMethod = [[], '', 0, new Date(0), new Map(), new Set()].some((value) => name in Object(value))
  if (lookup.isRecord(script, callee.object) && !isMethod && lodashNames().has(name))
    fail(
      check,
      callee.start,
      '"_" is the record here, and lodash only in a function',
      `Write ${name}(…) without it.`,
    )
}

/** Two edits on two lines, which JavaScript reads as one: `.a = 1` and `.b = 2` are `.a = (1).b = 2`. */
function checkLineBreak(target: AnyNode, check: Check): void {
  const { script, lookup } = check
  if (!lookup.isShorthand(script)) return
  const last = splitMembers(target).members.find(
    (member) =>
      !member.computed && /\n\s*\.$/.test(script.text.slice(member.object.end, member.property.start)),
  )
  const isInStatement = script.userOf(script.userOf(target)!)?.type !== 'ExpressionStatement'
  if (last && isInStatement)
    fail(
      check,
      last.property.start - 1,
      'this line continues the one above',
      'End that line with a semicolon.',
    )
}

function checkName(node: Identifier, check: Check): void {
  const { script, lookup, callable } = check
  const user = script.userOf(node)!
  const isCalled = user.type === 'CallExpression' && bare(user.callee) === node
  if (lookup.meaningOf(script, node) !== 'unknown' || (isCalled && callable.includes(node.name))) return
  const mayBeDefinedLater = script.enclosing(
    node,
    (each) => isFunction(each) || /^(?:WithStatement|ClassBody)$/.test(each.type),
  )
  if (!mayBeDefinedLater)
    fail(check, node.start, `unknown name "${node.name}"`, adviceOn(node, user, isCalled, check))
}

function adviceOn(node: Identifier, user: AnyNode, isCalled: boolean, check: Check): string | undefined {
  const { script, lookup, callable, verbs } = check
  const { name } = node
  if (Object.hasOwn(HABITS, name)) return `Did you mean ${HABITS[name]}?`
  if (callable.includes(name)) return `Did you mean ${name}(…)?`
  if (name.startsWith('$') && lookup.args.has(name.slice(1))) return `Did you mean ${name.slice(1)}?`
  if (user.type === 'Property' && user.shorthand) return `Did you mean ${name}: .${name}?`
  const hyphenated = /\.([\w$]+(?:-[\w$]+)*-)$/.exec(script.text.slice(0, node.start))
  if (hyphenated)
    return `Did you mean .["${hyphenated[1]}${/^[\w$-]+/.exec(script.text.slice(node.start))![0]}"]?`

  const isWholeText = script.text.trim() === name
  const verb =
    isWholeText || (isCalled && lastOf(user) === user) ? nearest(name.replaceAll('_', ''), verbs) : undefined
  if (verb === name) return `${verb} is a verb: give it and its argument as two arguments.`
  const defined = [...callable, ...lookup.args.keys(), ...Object.keys(lookup.context), ...lookup.assigned]
  const helpers = HELPERS.map((helper) => helper.name)
  const isFunctionName = isCalled || isWholeText || user.type === 'TaggedTemplateExpression'
  const globals = Object.getOwnPropertyNames(globalThis)
  if (isFunctionName) {
    const meant = nearest(name, [
      ...defined,
      ...(verb ? [verb] : []),
      ...helpers,
      ...globals,
      ...lodashNames(),
    ])
    const guess = meant === verb ? `the verb ${verb}` : meant
    if (isCalled) return meant && `Did you mean ${guess}?`
    return `Did you mean ${meant ? `${guess}, or ` : ''}the field .${name}?`
  }
  const capitalized =
    user.type === 'MemberExpression' && globals.find((each) => each.toLowerCase() === name.toLowerCase())
  const meant =
    capitalized || nearest(name, [...defined, ...helpers.filter((helper) => helper.startsWith('$'))])
  if (name.startsWith('$') && meant) return `Did you mean ${meant}?`
  const isCompared = user.type === 'BinaryExpression' && user.operator.endsWith('=') && user.right === node
  const others = [meant, isCompared && `the text "${name}"`].filter(Boolean)
  return `Did you mean ${[`.${name}`, ...others].join(', or ')}?`
}
