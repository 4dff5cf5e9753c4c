/** Everything that generated code calls. It knows this object as `$pxi`. */
import type { Place } from '../../model/place.ts'
import { wordsFor } from '../../values/kinds.ts'
import { dateArgument, isoTextOf, orderedDate, parseDate, timeOf } from '../helpers/quick-dates.ts'
import { Answer, fixed, pieceCount, pieceOf, piecesOf, toFloat, toNumber } from '../helpers/quick-text.ts'
import { SEPARATE_STAGES } from '../text/syntax-hints.ts'
import { calculate, comparator, equals, narrow, stringify } from './big-integers.ts'
import { assigned, extendObject, hasLayout, rest, shallowCopy, spreadArray, spreadObject } from './copies.ts'
import { editable, existingParent, isLoneItem, parent, put } from './edits.ts'
import { keepingLayouts } from './likeness.ts'
import { listMethods } from './list-methods.ts'
import { Matches, quickMatcher } from './path-edits.ts'
import type { Variables } from './variables.ts'

const CONSTRUCTORS: readonly object[] = [Object, Array, String, Number, Boolean, BigInt, Date, Function]

export const OPERATIONS = {
  assigned,
  calculate,
  comparator,
  editable,
  equals,
  existingParent,
  extendObject,
  hasLayout,
  isLoneItem,
  keepingLayouts,
  listMethods,
  narrow,
  parent,
  put,
  rest,
  shallowCopy,
  spreadArray,
  spreadObject,
  stringify,

  /** Behind functions, so that only a run that needs them loads them. */
  quickDates: () => ({ dateArgument, isoTextOf, orderedDate, parseDate, timeOf }),
  quickText: () => ({ Answer, fixed, pieceCount, pieceOf, piecesOf, toFloat, toNumber }),

  matches: (...values: ConstructorParameters<typeof Matches>): Matches => new Matches(...values),
  quickMatcher: (...values: Parameters<typeof quickMatcher>) => quickMatcher(...values),

  /** Whether a function may just be what `.constructor` leads to on data that has no such key. */
  isInherited: (value: { name: string }): boolean =>
    CONSTRUCTORS.some(
      (each) =>
        each === value || (Object.hasOwn(each, value.name) && Reflect.get(each, value.name) === value),
    ),

  /** The left side of `.a | .b`, which as JavaScript would give 0 for any object. */
  bitwiseOperand(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value
    throw new TypeError(`"|" is JavaScript's bitwise or, and found ${wordsFor(value)}. ${SEPARATE_STAGES}`)
  },
}

export type Runtime = typeof OPERATIONS & {
  readonly place: Readonly<Place>
  readonly variables: Variables
  import(name: string): Promise<unknown>
}

export const RUNTIME = '$pxi'

/** The code that calls one of the runtime's functions. */
export function callTo(name: keyof Runtime, ...args: readonly (string | number | boolean)[]): string {
  return `${RUNTIME}.${name}(${args.join(', ')})`
}
