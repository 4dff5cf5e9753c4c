import type { AnyNode, CallExpression, NewExpression } from 'acorn'
import { isUntouched } from '../rewrite/built-ins.ts'
import { bare, type FunctionNode } from '../text/tree.ts'
import { bind, changeInPlace, keyOf } from './assignments.ts'
import { tidiesForResult } from './carrying.ts'
import type { Interpreter } from './interpreter.ts'
import { pureFunction, pureMethod, type Behaviour } from './pure-names.ts'
import { callOnItems, takesNumber, useAsNumber } from './skimming.ts'
import { runBody } from './statements.ts'
import { DATA, isCallable, NOTHING, partOf, PRIMITIVE, RECORD, Unclear } from './values.ts'
import type { Arguments, Frame, Value } from './values.ts'

export function evaluateCall(node: CallExpression, run: Interpreter): Value {
  const callee = bare(node.callee)
  if (callee.type !== 'MemberExpression') {
    const [value, args] = [run.evaluate(callee), argumentsOf(node.arguments, run)]
    const [test, another] = args.values
    const isSelector = run.lookup.isSelector(run.script, callee) && test && isCallable(test) && !another
    return isSelector ? { kind: 'selector', test } : call(value, args, run)
  }
  const receiver = run.evaluate(callee.object)
  const key = keyOf(callee, run)
  const args = argumentsOf(node.arguments, run)
  if (receiver.kind === 'builtIn' && receiver.name !== 'env')
    return call(run.member(receiver, key), args, run)
  const behaviour = key === undefined ? undefined : pureMethod(key)
  const fromItems = behaviour && callOnItems(key!, behaviour, receiver, args, run)
  if (fromItems) return fromItems
  const isField = receiver.kind === 'field' && receiver.path.length > 0
  if (isField && tidiesForResult(node, run.script) && isUntouched(run.lookup))
    run.findings.carry(receiver.path)
  else run.consume(receiver)
  if (!behaviour)
    return callUnknown(key === undefined ? 'a method by a computed name' : `.${key}()`, args, run)
  return callPure(behaviour, receiver, args, run)
}

export function evaluateNew(node: NewExpression, run: Interpreter): Value {
  const callee = run.evaluate(node.callee)
  const args = argumentsOf(node.arguments, run)
  const name = callee.kind === 'builtIn' ? callee.name : undefined
  const behaviour = name === undefined ? undefined : pureFunction(`new:${name}`)
  if (!behaviour) {
    run.consume(callee)
    return callUnknown('a constructor', args, run)
  }
  if (name === 'Date' && args.values.length === 0) run.findings.impure('it reads the clock')
  return callPure(behaviour, DATA, args, run)
}

function argumentsOf(nodes: readonly AnyNode[], run: Interpreter): Arguments {
  // An optional chain may skip them.
  const values = run.branch(() =>
    nodes.map((node) => run.evaluate(node.type === 'SpreadElement' ? node.argument : node)),
  )
  if (nodes.every((node) => node.type !== 'SpreadElement')) return { values, further: NOTHING }
  for (const value of values) run.consume(value)
  return { values: [], further: DATA }
}

export function call(callee: Value, args: Arguments, run: Interpreter): Value {
  switch (callee.kind) {
    case 'closure':
      return callClosure(callee.node, callee.frame, args, run)
    case 'builtIn':
      return callBuiltIn(callee.name, args, run)
    case 'selector':
      return select(callee.test, run)
    default:
      run.consume(callee)
      return callUnknown('a function that is not known', args, run)
  }
}

function callClosure(
  node: FunctionNode,
  outer: Frame,
  { values, further }: Arguments,
  run: Interpreter,
): Value {
  if (node.generator) throw new Unclear('it holds a generator')
  const result = run.inFrame(outer, ({ returned }) => {
    for (const [index, parameter] of node.params.entries()) {
      if (parameter.type === 'RestElement') for (const value of values.slice(index)) run.consume(value)
      bind(parameter, values[index] ?? further, true, run)
    }
    if (node.body.type !== 'BlockStatement') return run.evaluate(node.body)
    const neverEnds = runBody(node.body.body, run)
    return run.join(neverEnds ? returned : [...returned, NOTHING])
  })
  if (!node.async) return result
  run.findings.impure('it is asynchronous')
  run.consume(result)
  return DATA
}

function callBuiltIn(name: string, args: Arguments, run: Interpreter): Value {
  const { findings } = run
  const [first = args.further, second] = args.values
  if (name === 'select' || (name === 'filter' && isCallable(first) && !second)) return select(first, run)
  if (name === 'filter' && !second) findings.read([])
  const behaviour = pureFunction(name === 'filter' ? '_.filter' : name)
  if (behaviour && args.values.length > 0 && takesNumber(name, args)) {
    useAsNumber(first, run)
    return callPure(behaviour, DATA, { ...args, values: args.values.with(0, DATA) }, run)
  }
  if (behaviour) return callPure(behaviour, first, args, run)
  const effect = /^(?:Math\.random|Date|Date\.now|echo|exit|read|sh|console\.\w+)$/.test(name)
  if (!effect) return callUnknown(`${name}()`, args, run)
  for (const value of args.values) run.consume(value)
  findings.impure(`it calls ${name}()`)
  findings.echoes ||= name === 'echo'
  return name === 'exit' ? NOTHING : DATA
}

function select(test: Value, run: Interpreter): Value {
  if (run.phase === 'setup') throw new Unclear('it may keep its first record')
  run.test(isCallable(test) ? run.call(test, { values: [RECORD], further: NOTHING }) : test)
  run.findings.noteCallable(test)
  return run.join([RECORD, NOTHING])
}

function callPure(behaviour: Behaviour, target: Value, args: Arguments, run: Interpreter): Value {
  if (behaviour.changes) changeInPlace(target, true, run)
  if (behaviour.iterates && run.phase === 'setup') run.findings.impure('it may keep a position between calls')
  for (const [index, value] of args.values.entries()) {
    if (index === behaviour.callback) run.callBack(value, behaviour.givesItems ? partOf(target) : DATA)
    else run.consume(value)
  }
  if (behaviour.gives === 'target') return target.kind === 'fresh' ? target : DATA
  return behaviour.gives === 'primitive' ? PRIMITIVE : behaviour.gives === 'fresh' ? run.fresh() : DATA
}

function callUnknown(words: string, args: Arguments, run: Interpreter): Value {
  run.findings.foreign(`it calls ${words}`)
  for (const value of args.values) run.consume(value)
  return DATA
}
