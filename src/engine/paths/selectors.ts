/** What each kind of selector takes. */
import type { Root, Segment, Selector, Slice, Step } from '../model/path.ts'
import { type Fields, keysOf } from '../values/layout.ts'

/** `length` is that of the array. It may be `Infinity` unless the selector `countsFromEnd`. */
export function takes(selector: Selector, step: Step, child: unknown, length: number, root: Root): boolean {
  switch (selector.kind) {
    case 'wildcard':
      return true
    case 'name':
      return step === selector.name
    case 'index':
      return step === (selector.index < 0 ? length + selector.index : selector.index)
    case 'slice':
      return typeof step === 'number' && isInSlice(selector, step, length)
    case 'filter':
      return selector.test(child, root)
  }
}

/** The steps that a selector takes from an array or object, in the selector's own order. */
export function stepsTaken(selector: Selector, holder: object, root: Root): Step[] {
  const isArray = Array.isArray(holder)
  if (selector.kind === 'name') return !isArray && Object.hasOwn(holder, selector.name) ? [selector.name] : []
  if (selector.kind === 'index')
    return isArray ? [selector.index + (selector.index < 0 ? holder.length : 0)] : []
  const all: Step[] = isArray ? [...holder.keys()] : keysOf(holder)
  const length = all.length
  const taken = all.filter((step) => takes(selector, step, (holder as Fields)[step], length, root))
  return selector.kind === 'slice' && selector.step < 0 ? taken.reverse() : taken
}

export function countsFromEnd(selector: Selector): boolean {
  if (selector.kind === 'index') return selector.index < 0
  return selector.kind === 'slice' && Math.min(selector.start ?? 0, selector.end ?? 0, selector.step) < 0
}

/** Whether it asks for members, as a name does, and not for the items of a list. */
export function takesMembers(selector: Selector): boolean {
  return selector.kind === 'name' || (selector.kind === 'wildcard' && selector.dotted === true)
}

/** The selector of a segment that is nothing but one step by it. */
export function soleSelector(segment: Segment): Selector | undefined {
  const { selectors, descendant, throughArrays, ancestors, measures } = segment
  return selectors.length === 1 && !descendant && !throughArrays && !ancestors && !measures
    ? selectors[0]
    : undefined
}

/** The key of a segment that is nothing but one step by name. */
export function soleName(segment: Segment): string | undefined {
  const selector = soleSelector(segment)
  return selector?.kind === 'name' ? selector.name : undefined
}

function isInSlice({ start, end, step }: Slice, index: number, length: number): boolean {
  const absolute = (bound: number): number => (bound < 0 ? length + bound : bound)
  if (step > 0) {
    const first = Math.max(absolute(start ?? 0), 0)
    return index >= first && index < absolute(end ?? length) && (index - first) % step === 0
  }
  const first = Math.min(absolute(start ?? length), length - 1)
  return (
    step < 0 && index <= first && (end === undefined || index > absolute(end)) && (first - index) % step === 0
  )
}
