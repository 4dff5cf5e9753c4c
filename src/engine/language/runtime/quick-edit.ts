/**
 * Edits the matches of a path such as `.items[].cost` with code that is written for that path, many times as fast
 * as a `Draft` of its places does. It knows only names in plain objects and `[]` in arrays, and declines a value in
 * which the path meets anything else. As in a `Draft`, what lies on the way to a change is copied.
 */
import type { Segment } from '../../model/path.ts'
import { soleName, soleSelector } from '../../paths/selectors.ts'
import { generate, literal } from '../../system/generate.ts'
import { withLayoutOf } from '../../values/copy.ts'
import { isPlainObject } from '../../values/kinds.ts'
import { layoutOf } from '../../values/layout.ts'
import { isOrdinaryKey } from '../analysis/values.ts'
import { assigned, shallowCopy } from './copies.ts'

export interface QuickEdit {
  /** Whether the path matches, or `undefined` if the value is declined. */
  matchesIn(root: unknown): boolean | undefined
  /** For a root that has a match. The root itself is changed in place, and only once all calls have returned. */
  edit(root: unknown, change: (old: unknown) => unknown): void
}

/** A name, or `undefined` for each item. */
type QuickStep = string | undefined

/** `onward` are keys after the path, of which the last need not be there yet. */
export function quickEdit(
  segments: readonly Segment[],
  onward: readonly unknown[] = [],
): QuickEdit | undefined {
  const isQuick = (segment: Segment): boolean =>
    soleSelector(segment)?.kind === 'wildcard' || isOrdinaryKey(soleName(segment))
  const isName = (key: unknown): key is string => typeof key === 'string' && isOrdinaryKey(key)
  const steps = segments.map(soleName)
  if (steps[0] === undefined || !segments.every(isQuick) || !onward.every(isName)) return undefined
  const all = [...steps, ...onward]
  const functions = all.map((step, at) => {
    const isOnward = at >= steps.length
    return `
      const matches${at} = (holder) => { ${matching(step, `matches${at + 1}`, isOnward)} }
      const edited${at} = (holder, change) => { ${editing(step, `edited${at + 1}`, isOnward, at === 0)} }`
  })
  return generate(
    { assigned, isPlainObject, layoutOf, shallowCopy, withLayoutOf },
    `(() => { ${functions.join('')}
      const matches${all.length} = () => true
      const edited${all.length} = (old, change) => change(old)
      return { matchesIn: matches0, edit: edited0 }
    })()`,
  )
}

function matching(step: QuickStep, next: string, isOnward: boolean): string {
  const passScalar = `if (typeof holder !== 'object' || holder === null) return false`
  if (step === undefined)
    return `${passScalar}
      if (!Array.isArray(holder) || layoutOf(holder)?.loneItems) return undefined
      let any = false
      for (let index = 0; index < holder.length; index++) {
        const matches = holder[index] !== undefined && ${next}(holder[index])
        if (matches === undefined) return undefined
        any ||= matches
      }
      return any`
  return `${isOnward ? '' : passScalar}
    const value = holder?.[${literal(step)}]
    if (!isPlainObject(holder) || layoutOf(holder)?.loneItems) return undefined
    return ${isOnward ? '' : 'value !== undefined &&'} ${next}(value)`
}

function editing(step: QuickStep, next: string, isOnward: boolean, isRoot: boolean): string {
  if (step === undefined)
    return `if (!Array.isArray(holder)) return holder
      let copy = holder
      for (let index = 0; index < holder.length; index++) {
        const old = holder[index]
        const value = old === undefined ? old : ${next}(old, change)
        if (Object.is(old, value)) continue
        if (copy === holder) copy = withLayoutOf(holder, holder.slice())
        assigned(copy[index] = value, copy, index)
      }
      return copy`
  const key = literal(step)
  return `if (typeof holder !== 'object' || holder === null) return holder
    const old = holder[${key}]
    const value = ${isOnward ? '' : 'old === undefined ? old :'} ${next}(old, change)
    if (Object.is(old, value)) return holder
    const copy = ${isRoot ? 'holder' : 'withLayoutOf(holder, old === undefined ? shallowCopy(holder) : {...holder})'}
    assigned(copy[${key}] = value, copy, ${key})
    return copy`
}
