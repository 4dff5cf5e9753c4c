/**
 * The rule for assignments. One to a member of the record creates missing parents; any other keeps JavaScript's
 * meaning. Both take the spelling from the number that they replace.
 */
import type { AnyNode, AssignmentExpression, MemberExpression, UpdateExpression } from 'acorn'
import { isIndexKey } from '../../values/layout.ts'
import { callTo } from '../runtime/runtime.ts'
import type { Script } from '../text/script.ts'
import { bare, isFunction, isLoop, numberIn, splitMembers, staticKey } from '../text/tree.ts'
import { listIn } from './names.ts'
import { arithmetic } from './numbers.ts'
import type { Rewriter, Rule } from './rewriter.ts'

export const rewriteAssignments: Rule = (node, rewriter) => {
  const isField = (target: AnyNode): boolean =>
    bare(target).type === 'MemberExpression' && rewriter.lookup.isInRecord(rewriter.script, target)
  switch (node.type) {
    case 'AssignmentExpression':
      return isField(node.left) ? assignField(node, rewriter) : assignOther(node, rewriter)
    case 'UpdateExpression':
      return isField(node.argument) ? updateField(node, rewriter) : undefined
    case 'UnaryExpression':
      return node.operator === 'delete' && isField(node.argument)
        ? new Field(node.argument, rewriter).deletion()
        : undefined
    case 'MemberExpression':
      // What is left is a target in a pattern, or in the head of a loop.
      return rewriter.script.written.has(node) && isField(node)
        ? new Field(node, rewriter).target()
        : undefined
    default:
      return undefined
  }
}

/**
 * Whether an edit puts copies in place of the parents that it passes. Not where it may run many times for a
 * record, and not where a variable could be holding one of the parents.
 */
export function copiesParents(script: Script, target: AnyNode): boolean {
  const hasVariables =
    script.bindings.some((binding) => !isFunction(binding.owner)) ||
    [...script.written].some((written) => written.type === 'Identifier')
  return !hasVariables && !script.enclosing(target, (node) => isFunction(node) || isLoop(node))
}

/** A place in the record. Its computed keys are evaluated once, by `withKeys`. */
class Field {
  readonly #rewriter: Rewriter
  readonly #members: readonly MemberExpression[]
  readonly #keys: readonly string[]
  readonly #keyAssignments: string[] = []
  readonly #copies: boolean

  constructor(target: AnyNode, rewriter: Rewriter) {
    this.#rewriter = rewriter
    this.#members = splitMembers(target).members
    this.#copies = copiesParents(rewriter.script, target)
    this.#keys = this.#members.map((member) => {
      const key = staticKey(member)
      if (key !== undefined) return JSON.stringify(key)
      const temporary = rewriter.temporary()
      this.#keyAssignments.push(`${temporary} = ${rewriter.value(member.property)}`)
      return temporary
    })
  }

  withKeys(...steps: string[]): string {
    return `(${[...this.#keyAssignments, ...steps].join(', ')})`
  }

  read(): string {
    return this.#members.reduce((holder, member, at) => {
      const next = this.#members[at + 1]
      return next && numberIn(next.property) !== undefined && staticKey(member) !== undefined
        ? listIn(holder, this.#keys[at], member, this.#rewriter)
        : `${holder}?.[${this.#keys[at]}]`
    }, this.#rewriter.record)
  }

  /** The value comes first, so that it does not see the parents that are made for it. */
  write(valueCode: string): string {
    const [value, holder] = [this.#rewriter.temporary(), this.#rewriter.temporary()]
    const key = this.#keys.at(-1)!
    const name = staticKey(this.#members.at(-1)!)
    const store =
      name === undefined || name === '__proto__' || isIndexKey(name)
        ? callTo('put', holder, key, value)
        : callTo('assigned', `${callTo('editable', holder, key)}[${key}] = ${value}`, holder, key)
    return `(${value} = ${valueCode}, ${holder} = ${this.#holder()}, ${store})`
  }

  /** Something that can be assigned to, as a pattern needs. */
  target(): string {
    const value = this.#rewriter.freshName()
    const setter = this.#rewriter.body(() => this.write(value))
    return `${this.withKeys(`{ set value(${value}) ${setter} }`)}.value`
  }

  deletion(): string {
    const holder = this.#keys
      .slice(0, -1)
      .reduce((above, key) => callTo('existingParent', above, key, this.#copies), this.#rewriter.record)
    return this.withKeys(`delete ${holder}?.[${this.#keys.at(-1)}]`)
  }

  #holder(): string {
    const emptyFor = ({ property }: MemberExpression): string =>
      property.type === 'Literal' && typeof property.value === 'number' ? '[]' : '{}'
    let holder = `(${this.#rewriter.record} ??= ${emptyFor(this.#members[0]!)})`
    for (const [index, key] of this.#keys.slice(0, -1).entries())
      holder = callTo('parent', holder, key, emptyFor(this.#members[index + 1]!), this.#copies)
    return holder
  }
}

const LOGICAL = ['&&', '||', '??']

function assignField(node: AssignmentExpression, rewriter: Rewriter): string {
  const field = new Field(node.left, rewriter)
  const operator = node.operator.slice(0, -1)
  const right = rewriter.value(node.right)
  if (LOGICAL.includes(operator)) return field.withKeys(`${field.read()} ${operator} ${field.write(right)}`)
  return field.withKeys(
    field.write(operator === '' ? right : arithmetic(operator, field.read(), right, node, rewriter)),
  )
}

function updateField(node: UpdateExpression, rewriter: Rewriter): string {
  const field = new Field(node.argument, rewriter)
  const [value, result] = [rewriter.temporary(), rewriter.temporary()]
  const update = node.prefix ? node.operator + value : value + node.operator
  return field.withKeys(`${value} = ${field.read()}`, `${result} = ${update}`, field.write(value), result)
}

function assignOther(node: AssignmentExpression, rewriter: Rewriter): string | undefined {
  const target = bare(node.left)
  const operator = node.operator.slice(0, -1)
  if (LOGICAL.includes(operator)) return undefined
  const valueFor = (old: string): string =>
    operator === ''
      ? rewriter.value(node.right)
      : arithmetic(operator, old, rewriter.value(node.right), node, rewriter)
  if (target.type === 'Identifier' && operator !== '') {
    const name = rewriter.print(target)
    return `${name} = ${valueFor(name)}`
  }
  if (target.type !== 'MemberExpression') return undefined
  if (target.object.type === 'Super' || target.property.type === 'PrivateIdentifier') return undefined
  const holder = rewriter.temporary()
  const name = staticKey(target)
  const key = name === undefined ? rewriter.temporary() : JSON.stringify(name)
  const firstKey = name === undefined ? `${key} = ${rewriter.value(target.property)}` : key
  const place = `(${holder} = ${rewriter.value(target.object)})[${firstKey}]`
  return callTo('assigned', `${place} = ${valueFor(`${holder}[${key}]`)}`, holder, key)
}
