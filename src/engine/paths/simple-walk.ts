/**
 * Matches a path of nothing but names and wildcards by plain calls, several times as fast as the automaton does.
 * A value with a layout, which may have its own order of keys or be XML's, goes to the automaton.
 */
import type { Root, Segment, Step } from '../model/path.ts'
import { layoutOf, type Fields } from '../values/layout.ts'
import type { Found, Matcher } from './matcher.ts'
import { soleSelector } from './selectors.ts'

/** Gives false if `found` ended the search. */
type Walk = (value: unknown, steps: Step[], root: Root, found: Found) => boolean

export function simpleWalk(segments: readonly Segment[], matcher: Matcher): Walk | undefined {
  const selectors = segments.map(soleSelector)
  if (!selectors.every((each) => each?.kind === 'name' || each?.kind === 'wildcard')) return undefined
  const names = selectors.map((each) => (each!.kind === 'name' ? each!.name : undefined))

  function child(holder: Fields, step: Step, steps: Step[], root: Root, found: Found): boolean {
    const value = holder[step]
    if (value === undefined) return true
    steps.push(step)
    const goesOn = walk(value, steps, root, found)
    steps.pop()
    return goesOn
  }

  const walk: Walk = (value, steps, root, found) => {
    if (steps.length === names.length) return found(value, steps) !== false
    if (typeof value !== 'object' || value === null) return true
    if (layoutOf(value)) return matcher.search(value, matcher.onlyAt[steps.length], steps, root, found)
    const holder = value as Fields
    const name = names[steps.length]
    if (!Array.isArray(value)) {
      if (name !== undefined) return !Object.hasOwn(holder, name) || child(holder, name, steps, root, found)
      return Object.keys(holder).every((key) => child(holder, key, steps, root, found))
    }
    for (let index = 0, { length } = value; name === undefined && index < length; index++)
      if (!child(holder, index, steps, root, found)) return false
    return true
  }
  return walk
}
