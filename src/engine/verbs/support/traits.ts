/** The traits of a stage, from those of its functions. */
import { WHOLE_RECORD, type Traits } from '../../model/traits.ts'

/** Of a stage that only drops or holds back records, whatever is in them. */
export const PASSES_RECORDS: Traits = { reads: [], yields: 'record' }

export function isPure({ impureBecause }: Traits): boolean {
  return impureBecause === undefined
}

export function readsWhole(wholeBecause: string, functions: readonly Traits[] = []): Traits {
  return { reads: WHOLE_RECORD, wholeBecause, impureBecause: impurityOf(functions), yields: 'other' }
}

/** Of a stage that gives each function the record, and looks at all that they return. */
export function readsResults(functions: readonly Traits[], yields: 'record' | 'other'): Traits {
  const whole = functions.find((each) => each.yields !== 'other' || each.wholeBecause !== undefined)
  if (whole)
    return { ...readsWhole(whole.wholeBecause ?? 'a function gives the record itself', functions), yields }
  return { reads: functions.flatMap((each) => each.reads), impureBecause: impurityOf(functions), yields }
}

/** An edit is pure only where its result takes the record's place, since a second call would edit again. */
export function impurityOf(functions: readonly Traits[]): string | undefined {
  const impure = functions.find((each) => !isPure(each))
  if (impure) return impure.impureBecause
  return functions.some((each) => each.yields === 'edited') ? 'a function may change the record' : undefined
}
