/** Patterns, and changes to objects. */
import type { AnyNode, MemberExpression, ObjectPattern, Property } from 'acorn'
import { copiesParents } from '../rewrite/assignments.ts'
import { bare, fanOf, isFanned, splitMembers, staticKey } from '../text/tree.ts'
import type { Interpreter } from './interpreter.ts'
import { Changes, DATA, isOrdinaryKey, isRecord, originOf, type Value } from './values.ts'

/** The key, if the text fixes it. One that is computed is evaluated. */
export function keyOf(
  node: MemberExpression | Pick<Property, 'type' | 'key' | 'computed'>,
  run: Interpreter,
): string | undefined {
  const key = staticKey(node as Property)
  if (key === undefined)
    run.branch(() => run.use(node.type === 'MemberExpression' ? node.property : node.key))
  return key
}

/** Takes a value apart into a pattern's variables, which it either `declares` or assigns. */
export function bind(pattern: AnyNode, value: Value, declares: boolean, run: Interpreter): void {
  const node = bare(pattern)
  switch (node.type) {
    case 'Identifier':
      return declares ? run.declare(run.bindingOf(node)!, value) : run.assignName(node, value)
    case 'ObjectPattern':
      return bindObject(node, value, declares, run)
    case 'ArrayPattern':
      run.consume(value)
      for (const element of node.elements) if (element) bind(element, DATA, declares, run)
      return
    case 'RestElement':
      return bind(node.argument, run.fresh(), declares, run)
    case 'AssignmentPattern': {
      // The record is never undefined.
      const options = isRecord(value)
        ? [value]
        : [run.consume(value), run.branch(() => run.evaluate(node.right))]
      return bind(node.left, run.join(options), declares, run)
    }
    default:
      run.consume(value)
      return change(node as MemberExpression, DATA, false, run)
  }
}

function bindObject(pattern: ObjectPattern, value: Value, declares: boolean, run: Interpreter): void {
  // A value must be seen to tell whether taking it apart throws.
  if (pattern.properties.length === 0) {
    run.findings.computes = true
    run.consume(value)
  }
  const left = isRecord(value)
    ? new Changes()
    : value.kind === 'copy'
      ? new Changes(value.changes)
      : undefined
  for (const property of pattern.properties) {
    if (property.type === 'RestElement') {
      if (!left) run.consume(value)
      bind(property.argument, left ? { kind: 'copy', changes: left } : run.fresh(), declares, run)
    } else {
      const key = keyOf(property, run)
      left?.add(key, 'deleted', true)
      bind(property.value, run.member(value, key), declares, run)
    }
  }
}

/**
 * Sets a member to a value that has been consumed, or without one deletes it. It `isPlain` if it takes place
 * whenever it is reached, and drops the old spelling.
 */
export function change(
  target: MemberExpression,
  value: Value | undefined,
  isPlain: boolean,
  run: Interpreter,
): void {
  const { findings, lookup, script } = run
  const { root, members } = splitMembers(target)
  if (isFanned(target)) {
    const [first] = members.map((member) => keyOf(member, run))
    const staysBelowKey = isOrdinaryKey(first) && !fanOf(members[0])
    if (staysBelowKey && lookup.isRecord(script, root) && copiesParents(script, target)) {
      findings.innerChanges.storesObjects ||= isObjectStored(value)
      return findings.changeCopy(first)
    }
    run.use(root)
    return findings.mutation('it edits through a path')
  }
  if (members.length > 1 && lookup.isInRecord(script, target)) {
    const [first] = members.map((member) => keyOf(member, run))
    findings.read(isOrdinaryKey(first) ? [first] : [])
    const copies = copiesParents(script, target)
    if (copies && value) setInRecord(first, isPlain, run)
    // A deletion makes no parents, so the top-level key stays there or absent.
    else if (copies && isOrdinaryKey(first)) findings.changeCopy(first)
    else findings.mutation('it changes a value inside the record')
    return
  }
  const holder = run.evaluate(target.object)
  const key = keyOf(target, run)
  if (isRecord(holder) && value) return setInRecord(key, isPlain, run)
  const changes = isRecord(holder) ? findings.changes : holder.kind === 'copy' ? holder.changes : undefined
  if (changes) changes.add(key, value ? 'set' : 'deleted', isPlain && run.isCertain)
  else changeInPlace(holder, isObjectStored(value), run)
}

/** A key that may be left alone counts as set to its old value. */
function setInRecord(key: string | undefined, isPlain: boolean, { findings, isCertain }: Interpreter): void {
  findings.changes.add(key, 'set', true)
  if ((isPlain && isCertain) || !isOrdinaryKey(key)) return
  findings.changes.varies = true
  findings.changeCopy(key)
}

function isObjectStored(value: Value | undefined): boolean {
  return value !== undefined && value.kind !== 'primitive' && value.kind !== 'nothing'
}

export function changeInPlace(target: Value, storesObject: boolean, run: Interpreter): void {
  if (target.kind === 'fresh' && target.phase === run.phase) return
  run.consume(target)
  const origin = originOf(target)
  if (origin) run.findings.changeInPlace(origin, storesObject)
  else if (target.kind === 'fresh') run.findings.impure('it keeps state in an object')
  else run.findings.mutation('it changes an array or object in place')
}
