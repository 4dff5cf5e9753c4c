/**
 * Marks what was read from XML, where one child element and several of one name must look alike to a path.
 * Marked are each object that holds child elements, and each array of repeated ones. The mark lies in a private
 * field, apart from the layout, so that `JSON.stringify` can still write such values.
 */
import type { Fields } from './layout.ts'

// A constructor that returns its argument lets a subclass add a private field to any object.
const Existing = function (target: object): object {
  return target
} as unknown as new (target: object) => object

class Marked extends Existing {
  // oxlint-disable-next-line no-unused-private-class-members
  #holdsElements = true

  static has(value: object): boolean {
    return #holdsElements in value
  }
}

let marksExist = false

/** `holder` must not be marked yet. */
export function markElements<Holder extends object>(holder: Holder): Holder {
  marksExist = true
  return new Marked(holder) as object as Holder
}

export function holdsElements(value: unknown): value is object {
  return marksExist && typeof value === 'object' && value !== null && Marked.has(value)
}

/** Whether `holder[step]` is an element that has no sibling of its name, and so counts as an array of one. */
export function isLoneElement(holder: unknown, step: string | number): boolean {
  if (typeof step !== 'string' || !holdsElements(holder) || step[0] === '@' || step[0] === '#') return false
  return Object.hasOwn(holder, step) && !Array.isArray((holder as Fields)[step])
}
