/** The traits of a stage, from those of its functions. */
import type { UserFunction } from '../../model/scope.ts'
import { jointSkims, WHOLE_RECORD, type Traits } from '../../model/traits.ts'
import type { PreparedStage } from '../../model/verb.ts'
import { isIndexKey } from '../../values/layout.ts'

/** Of a stage that only drops or holds back records, whatever is in them. */
export const PASSES_RECORDS: Traits = { reads: [], yields: 'record' }

export function isPure({ impureBecause }: Traits): boolean {
  return impureBecause === undefined
}

/** For a stage that calls each function on its record in turn. A lone one that looks at its place is then as good as pure. */
export function inTurn(
  functions: readonly UserFunction[],
): Pick<PreparedStage, 'state' | 'placedBecause'> & { readonly all: readonly Traits[] } {
  const all = functions.map((each) => each.traits)
  if (all.length !== 1 || !all[0].isOnlyPlaced) return { all, state: 'none' }
  const { impureBecause, ...others } = all[0]
  return { all: [others], state: 'ordered', placedBecause: impureBecause }
}

export function readsWhole(wholeBecause: string, functions: readonly Traits[] = []): Traits {
  return { reads: WHOLE_RECORD, wholeBecause, impureBecause: impurityOf(functions), yields: 'other' }
}

/** Of a stage that gives each function the record, and looks at all that they return. */
export function readsResults(functions: readonly Traits[], yields: 'record' | 'other'): Traits {
  const whole = functions.find((each) => each.yields !== 'other' || each.wholeBecause !== undefined)
  if (whole)
    return { ...readsWhole(whole.wholeBecause ?? 'a function gives the record itself', functions), yields }
  const reads = functions.flatMap((each) => each.reads)
  return { reads, skims: jointSkims(functions), impureBecause: impurityOf(functions), yields }
}

/** An edit is pure only where its result takes the record's place, since a second call would edit again. */
export function impurityOf(functions: readonly Traits[]): string | undefined {
  const impure = functions.find((each) => !isPure(each))
  if (impure) return impure.impureBecause
  return functions.some((each) => each.yields === 'edited') ? 'a function may change the record' : undefined
}

/**
 * Of a stage without `apply` whose results are the record but for these keys, which it may set or delete. The
 * stages after it then need no more of the input than they would without it.
 */
export function setsKeys(keys: readonly string[], functions: readonly Traits[]): Traits {
  const { reads, wholeBecause, impureBecause } = readsResults(functions, 'other')
  if (wholeBecause !== undefined || keys.some(isIndexKey))
    return readsWhole(wholeBecause ?? 'it changes a numbered field', functions)
  return { reads, impureBecause, yields: 'edited', changedKeys: keys, copiesSpellings: true }
}

/** The same, where it also reads the keys. */
export function editsKeys(keys: readonly string[], functions: readonly Traits[] = []): Traits {
  return setsKeys(keys, [...functions, { reads: keys.map((key) => [key]), yields: 'other' }])
}
