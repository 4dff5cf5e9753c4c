/** A function that is pure by itself is not if another stage can change what it reads. */
import type { AnyNode } from 'acorn'
import type { Traits } from '../../model/traits.ts'
import type { Lookup } from '../text/lookup.ts'
import type { Script } from '../text/script.ts'
import { isFunction, splitMembers, staticKey } from '../text/tree.ts'
import { analyse } from './analyse.ts'
import { ignoresSeconds } from './minutes.ts'
import { unnestingOf } from './unnesting.ts'

/** `hasForeignCode`: some stage is a real function or a module. */
export function traitsOf(
  script: Script,
  lookup: Lookup,
  isReducer: boolean,
  hasForeignCode: boolean,
): Traits {
  const { traits, readsShared, usesPlace } = analyse(script, lookup, isReducer)
  if (traits.impureBecause !== undefined) return traits
  const { form: _, ...withoutForm } = traits
  if (lookup.scripts.some((each) => changesBuiltIns(each, lookup)))
    return { ...withoutForm, impureBecause: 'a stage changes a global object' }
  if (readsShared && (hasForeignCode || othersMayChangeShared(script, lookup)))
    return { ...withoutForm, impureBecause: 'another stage may change an object that it reads' }
  // Stages with the same text share a script, so its last use decides.
  const earlier = lookup.scripts.slice(0, lookup.scripts.lastIndexOf(script))
  if (earlier.some(mayNestPromises)) return { ...withoutForm, impureBecause: 'its record may hold promises' }
  if (usesPlace) return { ...withoutForm, impureBecause: `it uses ${usesPlace}`, isOnlyPlaced: true }
  if (ignoresSeconds(script, lookup)) return { ...traits, ignoresSeconds: true }
  const unnesting = unnestingOf(script, lookup)
  return unnesting ? { ...traits, unnesting } : traits
}

/** As `{page: fetch(.url)}` does, after which `.page` must be awaited. */
function mayNestPromises(script: Script): boolean {
  const isPromise = (node: AnyNode): boolean =>
    node.type === 'ImportExpression' ||
    (isFunction(node) && node.async) ||
    (node.type === 'Identifier' && /^(?:fetch|Promise|promises|then)$/.test(node.name))
  const isInLiteral = (node: AnyNode): boolean =>
    script.enclosing(node, (each) => /^(?:Object|Array|Assignment)Expression$/.test(each.type)) !== undefined
  return script.nodes.some((node) => isPromise(node) && isInLiteral(node))
}

function changesBuiltIns(script: Script, lookup: Lookup): boolean {
  const isBuiltIn = (target: AnyNode): boolean => {
    const { root, members } = splitMembers(target)
    const meaning = lookup.meaningAt(script, root)
    return members.length > 0 && (meaning === 'global' || meaning === 'helper' || meaning === 'lodash')
  }
  const mentionsPrototype = script.nodes.some(
    (node) => node.type === 'MemberExpression' && staticKey(node) === 'prototype',
  )
  return [...script.written].some(isBuiltIn) || (mentionsPrototype && analyse(script, lookup, false).mutates)
}

function othersMayChangeShared(script: Script, lookup: Lookup): boolean {
  const position = lookup.scripts.indexOf(script)
  return lookup.scripts.some((other, index) => {
    if (index === position) return false
    const { mutates, changesRecord } = analyse(other, lookup, false)
    // The record of a later stage may be the shared object itself.
    return mutates || (changesRecord && index > position)
  })
}
