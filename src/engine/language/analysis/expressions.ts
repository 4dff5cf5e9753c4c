import type { AnyNode, ArrayExpression, AssignmentExpression, ObjectExpression, UnaryExpression } from 'acorn'
import type { Form } from '../../model/traits.ts'
import { bare } from '../text/tree.ts'
import { bind, change, keyOf } from './assignments.ts'
import { evaluateCall, evaluateNew } from './calls.ts'
import { isInResult } from './carrying.ts'
import type { Interpreter } from './interpreter.ts'
import { literalValue, useAsNumber, useOperands } from './skimming.ts'
import {
  Changes,
  DATA,
  formOf,
  isOrdinaryKey,
  isRecord,
  NOTHING,
  NUMBER,
  PRIMITIVE,
  RECORD,
  Unclear,
  type Value,
} from './values.ts'

export function evaluate(expression: AnyNode, run: Interpreter): Value {
  const node = bare(expression)
  const { findings } = run
  switch (node.type) {
    case 'Identifier':
      return run.readName(node)
    case 'ThisExpression':
      if (run.lookup.isRecord(run.script, node)) return RECORD
      findings.foreign('it uses this')
      return DATA
    case 'Literal':
      if (!node.regex) return literalValue(node)
      if (run.phase === 'setup' && /[gy]/.test(node.regex.flags))
        findings.impure('it keeps a pattern that has a position')
      return run.fresh()
    case 'TemplateLiteral':
      for (const part of node.expressions) run.use(part)
      return PRIMITIVE
    case 'TaggedTemplateExpression':
      return run.call(run.evaluate(node.tag), {
        values: [DATA, ...node.quasi.expressions.map((part) => run.use(part))],
        further: NOTHING,
      })
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
      return { kind: 'closure', node, frame: run.frame }
    case 'MemberExpression':
      return run.member(run.evaluate(node.object), keyOf(node, run))
    case 'CallExpression':
      return evaluateCall(node, run)
    case 'NewExpression':
      return evaluateNew(node, run)
    case 'ObjectExpression':
      return object(node, run)
    case 'ArrayExpression':
      return array(node, run)
    case 'SequenceExpression':
      return node.expressions.map((each) => run.evaluate(each)).at(-1)!
    case 'ConditionalExpression':
      run.test(run.evaluate(node.test))
      return run.join(run.branch(() => [run.evaluate(node.consequent), run.evaluate(node.alternate)]))
    case 'LogicalExpression': {
      const left = run.evaluate(node.left)
      run.test(left)
      return run.join([left, run.branch(() => run.evaluate(node.right))])
    }
    case 'BinaryExpression': {
      const [left, right] = [run.evaluate(node.left), run.evaluate(node.right)]
      const isClass = node.operator === 'instanceof' && right.kind === 'builtIn'
      return useOperands(node, isClass ? [left] : [left, right], run)
    }
    case 'UnaryExpression':
      return unary(node, run)
    case 'UpdateExpression':
      run.use(node.argument)
      store(node.argument, PRIMITIVE, run.lookup.isInRecord(run.script, node.argument), run)
      return PRIMITIVE
    case 'AssignmentExpression':
      return assignment(node, run)
    case 'AwaitExpression':
      findings.impure('it is asynchronous')
      return run.use(node.argument)
    case 'ImportExpression':
      run.use(node.source)
      findings.foreign('it imports a module')
      return DATA
    default:
      throw new Unclear('it holds an expression that is not analysed')
  }
}

function unary(node: UnaryExpression, run: Interpreter): Value {
  const operand = bare(node.argument)
  if (node.operator === 'delete' && operand.type === 'MemberExpression') change(operand, undefined, true, run)
  else if (node.operator === 'delete' && operand.type === 'Identifier')
    throw new Unclear('it deletes a variable')
  else if (node.operator === '!' || node.operator === 'typeof') run.test(run.evaluate(operand))
  else if (node.operator === '-' || node.operator === '+') {
    const value = run.evaluate(operand)
    useAsNumber(value, run)
    if (value === NUMBER) return value
  } else run.use(operand)
  return node.operator === 'void' ? NOTHING : PRIMITIVE
}

function assignment(node: AssignmentExpression, run: Interpreter): Value {
  const { left, operator } = node
  if (operator === '=') {
    const value = run.evaluate(node.right)
    store(left, value, true, run)
    return value
  }
  const isLogical = ['&&=', '||=', '??='].includes(operator)
  run.use(left)
  if (isLogical) run.branch(() => run.use(node.right))
  else run.use(node.right)
  const value = isLogical ? DATA : PRIMITIVE
  store(left, value, !isLogical, run)
  return value
}

function store(target: AnyNode, value: Value, isPlain: boolean, run: Interpreter): void {
  const node = bare(target)
  if (node.type !== 'MemberExpression') return bind(node, value, false, run)
  change(node, run.consume(value), isPlain, run)
}

/** Takes the value of a literal's member. */
function place(value: Value, member: AnyNode, run: Interpreter): void {
  const isField = value.kind === 'field' && value.path.length > 0
  if (isField && member.type !== 'SpreadElement' && isInResult(member, run.script))
    run.findings.carry(value.path)
  else run.consume(value)
}

function array(node: ArrayExpression, run: Interpreter): Value {
  const items = node.elements.map((element) => {
    const value = element
      ? run.evaluate(element.type === 'SpreadElement' ? element.argument : element)
      : NOTHING
    if (element) place(value, element, run)
    return formOf(value)
  })
  const form: Form | undefined = items.every((item) => item !== undefined)
    ? { kind: 'array', items }
    : undefined
  return { kind: 'fresh', phase: run.phase, form }
}

function object(node: ObjectExpression, run: Interpreter): Value {
  /** Set if the literal begins by spreading the record. */
  let changes: Changes | undefined
  const forms = new Map<string, Form>()
  for (const [index, property] of node.properties.entries()) {
    if (property.type === 'SpreadElement') {
      const source = run.evaluate(property.argument)
      if (index === 0 && (isRecord(source) || source.kind === 'copy')) {
        changes = new Changes(source.kind === 'copy' ? source.changes : undefined)
      } else {
        run.consume(source)
        changes?.add(undefined, 'set', false)
      }
      continue
    }
    const key = keyOf(property, run)
    const value = run.evaluate(property.value)
    place(value, property.value, run)
    changes?.add(key, 'set', property.kind === 'init')
    const form = formOf(value)
    if (form && isOrdinaryKey(key)) forms.set(key, form)
  }
  if (changes) return { kind: 'copy', changes }
  const form: Form | undefined =
    forms.size === node.properties.length ? { kind: 'object', entries: [...forms] } : undefined
  return { kind: 'fresh', phase: run.phase, form }
}
