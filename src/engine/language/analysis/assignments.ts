/** Patterns, and changes to objects. */
import type { AnyNode, MemberExpression, ObjectPattern, Property } from 'acorn'
import { copiesParents } from '../rewrite/assignments.ts'
import { bare, isFanned, splitMembers, staticKey } from '../text/tree.ts'
import type { Interpreter } from './interpreter.ts'
import { Changes, DATA, isOrdinaryKey, isRecord, type Value } from './values.ts'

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
      return change(node as MemberExpression, 'set', false, run)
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

/** Sets or deletes a member. It `isPlain` if it takes place whenever it is reached, and drops the old spelling. */
export function change(
  target: MemberExpression,
  kind: 'set' | 'deleted',
  isPlain: boolean,
  run: Interpreter,
): void {
  const { findings, lookup, script } = run
  const { members } = splitMembers(target)
  if (isFanned(target)) {
    run.use(splitMembers(target).root)
    for (const member of members) keyOf(member, run)
    return findings.mutation('it edits through a path')
  }
  if (members.length > 1 && lookup.isInRecord(script, target)) {
    const [first] = members.map((member) => keyOf(member, run))
    findings.read(isOrdinaryKey(first) ? [first] : [])
    // A deletion may find nothing to copy, and then leaves the top-level key as it was.
    if (kind === 'set' && copiesParents(script, target))
      findings.changes.add(first, 'set', isPlain && run.isCertain)
    else findings.mutation('it changes a value inside the record')
    return
  }
  const holder = run.evaluate(target.object)
  const key = keyOf(target, run)
  const changes = isRecord(holder) ? findings.changes : holder.kind === 'copy' ? holder.changes : undefined
  if (changes) changes.add(key, kind, isPlain && run.isCertain)
  else changeInPlace(holder, run)
}

export function changeInPlace(target: Value, run: Interpreter): void {
  if (target.kind === 'fresh' && target.phase === run.phase) return
  run.consume(target)
  const isKept = target.kind === 'fresh'
  if (isKept) run.findings.impure('it keeps state in an object')
  else run.findings.mutation('it changes an array or object in place')
}
