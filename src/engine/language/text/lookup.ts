/** What each undeclared name in a text means, given the options, the context and the other stages' texts. */
import type { AnyNode, Identifier } from 'acorn'
import { pureFunction, pureMethod } from '../analysis/pure-names.ts'
import { lodashNames } from '../lodash-names.ts'
import { isHelper, isYieldingHelper } from '../names.ts'
import { isEdit } from './changes.ts'
import type { Script } from './script.ts'
import { bare, calledMethod, DOT, isFunction, splitMembers, staticKey } from './tree.ts'

export type Meaning =
  | 'record'
  /** `$line` and its like. */
  | 'place'
  | 'argument'
  | 'context'
  | 'helper'
  /** A pure helper such as `num`, which gives way to every other meaning, and is found only where it is called. */
  | 'conversion'
  | 'global'
  | 'lodash'
  /** Assigned by some stage, and seen by all. */
  | 'variable'
  /** Assigned for each record before it is read, and unknown to other stages. So it can be a local variable. */
  | 'temporary'
  | 'unknown'

/** Names through which code can reach variables that it does not spell out. */
const INDIRECT = ['globalThis', 'global', 'eval', 'Function']

const SELECTORS = ['select', 'filter']

export class Lookup {
  readonly scripts: readonly Script[]
  readonly args: ReadonlyMap<string, unknown>
  readonly context: Readonly<Record<string, unknown>>
  readonly assigned = new Set<string>()
  readonly reachesGlobalObject: boolean
  /** Some stage is a module or a real function, or there is a user module. It may set any global. */
  readonly hasOtherCode: boolean

  constructor(
    scripts: readonly Script[],
    args: ReadonlyMap<string, unknown>,
    context: Lookup['context'],
    hasOtherCode: boolean,
  ) {
    this.hasOtherCode = hasOtherCode
    this.scripts = scripts
    this.args = args
    this.context = context
    this.reachesGlobalObject = scripts.some(
      (script) =>
        INDIRECT.some((name) => script.uses(name)) ||
        script.nodes.some((node) => node.type === 'ThisExpression' && !this.isRecord(script, node)),
    )
    for (const script of scripts) for (const name of namesAssignedBy(script)) this.assigned.add(name)
  }

  meaningOf(script: Script, node: Identifier): Meaning {
    const { name } = node
    if (name === DOT) return 'record'
    const given = this.args.has(name) ? 'argument' : Object.hasOwn(this.context, name) ? 'context' : undefined
    if (!given && !script.isFunctionLiteral && (name === 'x' || name === '_')) return 'record'
    if (this.assigned.has(name)) return !given && this.#isTemporary(script, name) ? 'temporary' : 'variable'
    if (given) return given
    if (name === 'x') return 'record'
    if (name === '_') return 'lodash'
    if (isHelper(name)) return name.startsWith('$') ? 'place' : 'helper'
    if (name === 'arguments' || (name in globalThis && !(name in Object.prototype))) return 'global'
    if (isYieldingHelper(name) && isCalled(script, node)) return 'conversion'
    return isUsedAsFunction(script, node) && lodashNames().has(name) ? 'lodash' : 'unknown'
  }

  /** The meaning of any node that is an undeclared name. */
  meaningAt(script: Script, node: AnyNode): Meaning | undefined {
    return script.isFree(node) ? this.meaningOf(script, node as Identifier) : undefined
  }

  isRecord(script: Script, node: AnyNode): boolean {
    if (node.type !== 'ThisExpression') return this.meaningAt(script, node) === 'record'
    return !script.isFunctionLiteral && !script.enclosing(node, hasOwnThis)
  }

  /** Whether the text must be evaluated anew for each record. */
  isShorthand(script: Script): boolean {
    return script.nodes.some(
      (node) => this.isRecord(script, node) || this.meaningAt(script, node) === 'place',
    )
  }

  /** Whether this is the callee of a last `select(f)`. That gives a function, so that `f` can keep state. */
  isSelector(script: Script, node: AnyNode): boolean {
    if (this.meaningAt(script, node) !== 'helper' || !SELECTORS.includes((node as Identifier).name))
      return false
    const call = script.userOf(node)!
    return call.type === 'CallExpression' && call.callee === node && script.isResult(call)
  }

  /** The name of the lodash function that this node calls. */
  lodashCalled(script: Script, node: AnyNode): string | undefined {
    if (node.type !== 'CallExpression') return undefined
    const { root, members } = splitMembers(node.callee)
    if (this.meaningAt(script, root) !== 'lodash') return undefined
    const name = script.textOf(root)
    return name === '_'
      ? members.length === 1
        ? staticKey(members[0])
        : undefined
      : members.length === 0
        ? name
        : undefined
  }

  isInRecord(script: Script, node: AnyNode): boolean {
    return this.isRecord(script, splitMembers(node).root)
  }

  /** The edits of the record with which an expression can end. */
  editsEnding(script: Script, expression: AnyNode): AnyNode[] {
    const node = bare(expression)
    if (node.type === 'SequenceExpression') return this.editsEnding(script, node.expressions.at(-1)!)
    if (node.type === 'LogicalExpression') return this.editsEnding(script, node.right)
    if (node.type === 'ConditionalExpression')
      return [node.consequent, node.alternate].flatMap((branch) => this.editsEnding(script, branch))
    return isEdit(node, script, (root) => this.isRecord(script, root)) ? [node] : []
  }

  editsOf(script: Script): AnyNode[] {
    return script.results.flatMap((result) =>
      result.type === 'ExpressionStatement' ? this.editsEnding(script, result.expression) : [],
    )
  }

  isUsedElsewhere(script: Script, name: string): boolean {
    return this.scripts.some((other) => other.text !== script.text && other.uses(name))
  }

  #isTemporary(script: Script, name: string): boolean {
    if (this.reachesGlobalObject || this.isUsedElsewhere(script, name)) return false
    const [first, second] = script.free.filter((each) => each.name === name)
    const assignment = script.parentOf(first!)!
    if (assignment.type !== 'AssignmentExpression' || assignment.operator !== '=') return false
    const parent = script.parentOf(assignment)!
    const statement = parent.type === 'SequenceExpression' ? script.parentOf(parent)! : parent
    const isAlwaysRun =
      statement.type === 'ExpressionStatement' && script.parentOf(statement) === script.program
    return isAlwaysRun && assignment.left === first && !(second && second.start < assignment.end)
  }
}

function hasOwnThis(node: AnyNode): boolean {
  return node.type === 'ClassBody' || (isFunction(node) && node.type !== 'ArrowFunctionExpression')
}

/** In so many words, by `list.map(name)`, or by `reduce overlay`. Anywhere else a field is more likely meant. */
function isCalled(script: Script, node: Identifier): boolean {
  const user = script.userOf(node)!
  if (user.type !== 'CallExpression') return node.name === 'overlay' && script.isResult(node)
  const method = calledMethod(user)?.name
  const behaviour =
    method === undefined ? pureFunction(`_.${script.textOf(user.callee)}`) : pureMethod(method)
  return bare(user.callee) === node || user.arguments[behaviour?.callback ?? -1] === node
}

function isUsedAsFunction(script: Script, node: Identifier): boolean {
  const user = script.userOf(node)!
  if (user.type === 'TaggedTemplateExpression' || user.type === 'CallExpression') return true
  return user.type === 'NewExpression' || script.isResult(node)
}

/** What sloppy global code would put on the global object. */
function* namesAssignedBy(script: Script): Iterable<string> {
  const isRecordName = (name: string): boolean => !script.isFunctionLiteral && (name === 'x' || name === '_')
  for (const { name, hoisted, owner } of script.bindings)
    if (hoisted && owner === script.program && !isRecordName(name)) yield name
  for (const target of script.written) {
    const { root, members } = splitMembers(target)
    if (root.type !== 'Identifier' || script.bindingOf(root)) continue
    const isOnGlobalObject = members.length === 1 && (root.name === 'globalThis' || root.name === 'global')
    const name = isOnGlobalObject ? staticKey(members[0]!) : members.length === 0 ? root.name : undefined
    if (name !== undefined && !isRecordName(name)) yield name
  }
}
