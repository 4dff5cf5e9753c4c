/** A stage's text, parsed, with each name tied to its declaration. It does not depend on the other stages. */
import type { AnyNode, Comment, ExpressionStatement, FunctionDeclaration, Identifier, Program } from 'acorn'
import { parseText, type SyntaxFault } from './syntax.ts'
import { syntaxError } from './syntax-hints.ts'
import { childrenOf, fanOf, isFunction, isLoop, lastOf, targetsOf, writtenBy } from './tree.ts'

export interface Binding {
  readonly name: string
  /** The function, block or program that holds it. */
  readonly owner: AnyNode
  /** Declared by `var` or `function`, which at the top of a text makes it visible to other stages. */
  readonly hoisted: boolean
  /** Gets a value in more than one place. */
  reassigned: boolean
}

export class Script {
  readonly text: string
  /** The function file that held the text. */
  readonly file: string | undefined
  readonly program: Program
  readonly comments: readonly Comment[]
  /** All of them, parents before children, in the order of the text. */
  readonly nodes: AnyNode[] = []
  readonly bindings: Binding[] = []
  /** The uses of names that the text does not declare, the record's dot among them. */
  readonly free: Identifier[] = []
  /** The names and members that are assigned or deleted. */
  readonly written = new Set<AnyNode>()
  /** The statements that can give the text its value. */
  readonly results: readonly (ExpressionStatement | FunctionDeclaration)[]
  /** Whether its value is a function that is written out in the text. */
  readonly isFunctionLiteral: boolean

  readonly #parents = new Map<AnyNode, AnyNode>()
  readonly #declared = new Map<AnyNode, Map<string, Binding>>()
  /** Undefined for a free name. */
  readonly #bindingOf = new Map<AnyNode, Binding | undefined>()

  /** Throws `ExpressionError`. */
  constructor(text: string, file?: string) {
    this.text = text
    this.file = file
    try {
      ;({ program: this.program, comments: this.comments } = parseText(text))
      this.#collect(this.program)
      for (const node of this.nodes) if (fanOf(node)) this.#checkPathStep(node)
    } catch (error) {
      throw syntaxError(this, error as SyntaxFault)
    }
    for (const node of this.nodes) this.#declareNamesOf(node)
    for (const node of this.nodes)
      if (node.type === 'Identifier' && this.#isVariable(node)) this.#resolve(node)
    this.results = this.#findResults()
    const [only, another] = this.results
    this.isFunctionLiteral =
      only !== undefined &&
      !another &&
      isFunction(only.type === 'ExpressionStatement' ? lastOf(only.expression) : only)
  }

  parentOf(node: AnyNode): AnyNode | undefined {
    return this.#parents.get(node)
  }

  /** The parent, passing over parentheses. */
  userOf(node: AnyNode): AnyNode | undefined {
    const parent = this.parentOf(node)
    return parent?.type === 'ParenthesizedExpression' ? this.userOf(parent) : parent
  }

  enclosing(node: AnyNode, test: (ancestor: AnyNode) => boolean): AnyNode | undefined {
    let ancestor = this.parentOf(node)
    while (ancestor && !test(ancestor)) ancestor = this.parentOf(ancestor)
    return ancestor
  }

  bindingOf(name: AnyNode): Binding | undefined {
    return this.#bindingOf.get(name)
  }

  isFree(node: AnyNode): boolean {
    return this.#bindingOf.has(node) && !this.#bindingOf.get(node)
  }

  textOf(node: AnyNode): string {
    return this.text.slice(node.start, node.end)
  }

  /** Whether the text uses this name without declaring it. */
  uses(name: string): boolean {
    return this.free.some((each) => each.name === name)
  }

  /** Whether this is the value of the whole text. */
  isResult(node: AnyNode): boolean {
    return this.results.some(
      (each) => each.type === 'ExpressionStatement' && lastOf(each.expression) === node,
    )
  }

  /** Whether it awaits outside any function. */
  get awaits(): boolean {
    return this.nodes.some(
      (node) =>
        (node.type === 'AwaitExpression' || (node.type === 'ForOfStatement' && node.await)) &&
        !this.enclosing(node, isFunction),
    )
  }

  #collect(node: AnyNode): void {
    this.nodes.push(node)
    for (const target of writtenBy(node)) this.written.add(target)
    for (const child of childrenOf(node)) {
      this.#parents.set(child, node)
      this.#collect(child)
    }
  }

  /** Inside an expression, a path can only be assigned to or deleted. */
  #checkPathStep(step: AnyNode): void {
    let [path, user] = [step, this.parentOf(step)!]
    while (user.type === 'MemberExpression' && user.object === path)
      [path, user] = [user, this.parentOf(user)!]
    if (this.written.has(path) && user.type.endsWith('Expression')) return
    throw Object.assign(new SyntaxError('Unexpected token'), { pos: fanOf(step)!.offset })
  }

  #declareNamesOf(node: AnyNode): void {
    if (isFunction(node)) for (const parameter of node.params) this.#declare(parameter, node)
    switch (node.type) {
      case 'VariableDeclaration': {
        const owner = this.enclosing(node, node.kind === 'var' ? holdsVariables : holdsBlockNames)!
        for (const { id } of node.declarations) this.#declare(id, owner, node.kind === 'var')
        return
      }
      case 'FunctionDeclaration':
        return this.#declare(node.id, this.enclosing(node, holdsVariables)!, true)
      case 'ClassDeclaration':
        return this.#declare(node.id, this.enclosing(node, holdsBlockNames)!)
      case 'ClassExpression':
        return this.#declare(node.id, node)
      case 'CatchClause':
        return this.#declare(node.param, node)
      case 'FunctionExpression':
        return this.#declare(node.id, node)
    }
  }

  #declare(pattern: AnyNode | null | undefined, owner: AnyNode, hoisted = false): void {
    const names = this.#declared.get(owner) ?? new Map<string, Binding>()
    this.#declared.set(owner, names)
    for (const target of targetsOf(pattern ?? null)) {
      const { name } = target as Identifier
      const earlier = names.get(name)
      const binding = earlier ?? { name, owner, hoisted, reassigned: false }
      if (earlier) earlier.reassigned = true
      else this.bindings.push(binding)
      names.set(name, binding)
      this.#bindingOf.set(target, binding)
    }
  }

  /** Not a key, a label, or the name in a declaration. */
  #isVariable(node: Identifier): boolean {
    const parent = this.parentOf(node)!
    if (this.#bindingOf.has(node) || 'label' in parent || parent.type === 'MetaProperty') return false
    if (parent.type === 'MemberExpression') return parent.computed || parent.object === node
    if (parent.type === 'Property' && parent.shorthand) return true
    return !('key' in parent) || parent.key !== node || ('computed' in parent && parent.computed)
  }

  #resolve(node: Identifier): void {
    const owner = this.enclosing(node, (ancestor) => this.#declared.get(ancestor)?.has(node.name) ?? false)
    const binding = owner && this.#declared.get(owner)!.get(node.name)
    this.#bindingOf.set(node, binding)
    if (!binding) this.free.push(node)
    else if (this.written.has(node)) binding.reassigned = true
  }

  #findResults(): (ExpressionStatement | FunctionDeclaration)[] {
    const last = this.program.body.findLast((statement) => statement.type !== 'EmptyStatement')
    if (last?.type !== 'FunctionDeclaration') return resultsOf(this.program)
    const binding = this.bindingOf(last.id)
    const isUsedAbove = this.nodes.some((node) => node.end <= last.start && this.bindingOf(node) === binding)
    return isUsedAbove ? resultsOf(this.program) : [last]
  }
}

function holdsVariables(node: AnyNode): boolean {
  return isFunction(node) || node.type === 'Program' || node.type === 'StaticBlock'
}

function holdsBlockNames(node: AnyNode): boolean {
  return (
    holdsVariables(node) || isLoop(node) || node.type === 'BlockStatement' || node.type === 'SwitchStatement'
  )
}

/** The expression statements whose value `eval` could give. */
function resultsOf(node: AnyNode | null | undefined): ExpressionStatement[] {
  switch (node?.type) {
    case undefined:
      return []
    case 'ExpressionStatement':
      return [node]
    case 'Program':
    case 'BlockStatement':
      return resultsOf(node.body.findLast(hasValue))
    case 'SwitchCase':
      return resultsOf(node.consequent.findLast(hasValue))
    case 'SwitchStatement':
      return node.cases.flatMap(resultsOf)
    case 'IfStatement':
      return [node.consequent, node.alternate].flatMap(resultsOf)
    case 'TryStatement':
      return [node.block, node.handler?.body].flatMap(resultsOf)
    default:
      return node &&
        (isLoop(node) || node.type === 'LabeledStatement' || node.type === 'WithStatement') &&
        'body' in node
        ? resultsOf(node.body as AnyNode)
        : []
  }
}

function hasValue(statement: AnyNode): boolean {
  return !/Declaration$|^(?:Empty|Break|Continue)Statement$/.test(statement.type)
}
