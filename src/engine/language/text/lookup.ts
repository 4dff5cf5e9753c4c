/** What each undeclared name in a text means, given the options, the context and the other stages' texts. */
import type { AnyNode, Identifier } from 'acorn'
import { lodashNames } from '../lodash-names.ts'
import { isHelper } from '../names.ts'
import type { Script } from './script.ts'
import { bare, DOT, isFunction, splitMembers, staticKey, writtenBy } from './tree.ts'

export type Meaning =
  | 'record'
  /** `$line` and its like. */
  | 'place'
  | 'argument'
  | 'context'
  | 'helper'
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

  constructor(scripts: readonly Script[], args: ReadonlyMap<string, unknown>, context: Lookup['context']) {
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

  isInRecord(script: Script, node: AnyNode): boolean {
    return this.isRecord(script, splitMembers(node).root)
  }

  /** The assignments and deletions with which an expression can end, if they are to the record. */
  editsEnding(script: Script, expression: AnyNode): AnyNode[] {
    const node = bare(expression)
    if (node.type === 'SequenceExpression') return this.editsEnding(script, node.expressions.at(-1)!)
    if (node.type === 'LogicalExpression') return this.editsEnding(script, node.right)
    if (node.type === 'ConditionalExpression')
      return [node.consequent, node.alternate].flatMap((branch) => this.editsEnding(script, branch))
    return writtenBy(node).some((target) => this.isInRecord(script, target)) ? [node] : []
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
