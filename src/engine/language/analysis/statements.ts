import type { AnyNode } from 'acorn'
import { bare } from '../text/tree.ts'
import { bind } from './assignments.ts'
import type { Interpreter } from './interpreter.ts'
import { DATA, NOTHING, RECORD, Unclear, type Value } from './values.ts'

/** The value of the text itself. */
export function runProgram(run: Interpreter): Value {
  const { script, lookup } = run
  const results: Value[] = []
  runBody(script.program.body, run, results)
  if (run.frame.returned.length > 0) throw new Unclear('it uses return outside a function')
  const [first, second] = script.results
  if (first?.type === 'FunctionDeclaration') return run.readName(first.id)
  const isAlwaysReached = first && !second && script.parentOf(first) === script.program
  return run.join(
    isAlwaysReached ? results : [lookup.editsOf(script).length > 0 ? RECORD : NOTHING, ...results],
  )
}

/** Runs a function's or the text's statements. True if their end is never reached. */
export function runBody(statements: readonly AnyNode[], run: Interpreter, results: Value[] = []): boolean {
  for (const node of statements) {
    if (node.type !== 'FunctionDeclaration') continue
    const binding = run.bindingOf(node.id!)!
    if (binding.reassigned) throw new Unclear(`it replaces the function ${binding.name}`)
    run.frame.variables.set(binding, { kind: 'closure', node: node as never, frame: run.frame })
  }
  return runAll(
    statements.filter((node) => node.type !== 'FunctionDeclaration'),
    run,
    results,
  )
}

function runAll(statements: readonly AnyNode[], run: Interpreter, results: Value[]): boolean {
  return statements.map((node) => runStatement(node, run, results)).includes(true)
}

function runStatement(node: AnyNode, run: Interpreter, results: Value[]): boolean {
  const maybe = (...nodes: (AnyNode | null | undefined)[]): boolean =>
    run.branch(() =>
      runAll(
        nodes.flatMap((each) => each ?? []),
        run,
        results,
      ),
    )
  const maybeUse = (expression: AnyNode | null | undefined): void => {
    if (expression) run.branch(() => run.use(expression))
  }
  switch (node.type) {
    case 'EmptyStatement':
    case 'BreakStatement':
    case 'ContinueStatement':
      return false
    case 'ExpressionStatement': {
      const value = run.evaluate(node.expression)
      if (run.script.results.includes(node)) results.push(resultOf(node.expression, value, run))
      return false
    }
    case 'VariableDeclaration':
      if (node.kind.endsWith('using')) throw new Unclear('it declares a resource')
      for (const { id, init } of node.declarations) bind(id, init ? run.evaluate(init) : NOTHING, true, run)
      return false
    case 'ReturnStatement':
      run.frame.returned.push(node.argument ? run.evaluate(node.argument) : NOTHING)
      return true
    case 'ThrowStatement':
      run.use(node.argument)
      return true
    case 'BlockStatement':
      return runAll(node.body, run, results)
    case 'IfStatement':
      run.test(run.evaluate(node.test))
      return ![maybe(node.consequent), maybe(node.alternate)].includes(false)
    case 'SwitchStatement':
      run.use(node.discriminant)
      for (const each of node.cases) {
        maybeUse(each.test)
        maybe(...each.consequent)
      }
      return false
    case 'TryStatement':
      if (node.handler?.param) bind(node.handler.param, DATA, true, run)
      maybe(node.block, node.handler?.body, node.finalizer)
      return false
    case 'LabeledStatement':
      maybe(node.body)
      return false
    case 'WhileStatement':
    case 'DoWhileStatement':
      maybeUse(node.test)
      maybe(node.body)
      return false
    case 'ForStatement':
      if (node.init?.type === 'VariableDeclaration') maybe(node.init)
      else maybeUse(node.init)
      maybeUse(node.test)
      maybe(node.body)
      maybeUse(node.update)
      return false
    case 'ForInStatement':
    case 'ForOfStatement': {
      const { left } = node
      const declares = left.type === 'VariableDeclaration'
      const source = run.evaluate(node.right)
      if (node.type === 'ForInStatement') run.consume(source)
      const item = node.type === 'ForOfStatement' ? run.itemIn(source) : DATA
      run.branch(() => bind(declares ? left.declarations[0]!.id : left, item, declares, run))
      maybe(node.body)
      return false
    }
    default:
      throw new Unclear('it holds a statement that is not analysed')
  }
}

function resultOf(expression: AnyNode, value: Value, run: Interpreter): Value {
  if (run.lookup.editsEnding(run.script, expression).length === 0) return value
  return bare(expression).type === 'ConditionalExpression' ? run.join([RECORD, value]) : RECORD
}
