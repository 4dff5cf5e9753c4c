/**
 * The work of `aggregate` for one record, written out for the keys and measures at hand. A loop over them would
 * need arrays for their values, and would send every call through one site, where V8 can inline none of them.
 * Only numbers enter the text. For `{s: .service, ms: mean(.ms)}` the function is:
 *
 *     const key0 = getKey0(record)
 *     const value0 = read0(getValue0(record), name0)
 *     const { accumulators } = groups.index?.get(key0) ?? groups.open([key0])
 *     if (value0 !== undefined) accumulators[0].add(value0)
 *
 * All that can throw comes before the first change, so a bad record leaves no trace.
 */
import type { Push } from '../../model/verb.ts'
import type { Measure } from './aggregators.ts'
import type { Groups } from './groups.ts'

type Getter = (record: unknown) => unknown

/** `getters` give each key, and then each measure's value. */
export function createUpdate(getters: readonly Getter[], measures: readonly Measure[], groups: Groups): Push {
  const keyCount = getters.length - measures.length
  const eachKey = (write: (n: number) => string, separator = '\n'): string =>
    Array.from({ length: keyCount }, (_, n) => write(n)).join(separator)
  const eachMeasure = (write: (n: number) => string): string => measures.map((_, n) => write(n)).join('\n')

  const source = `
    ${eachKey((n) => `const getKey${n} = getters[${n}]`)}
    ${eachMeasure((n) => `const getValue${n} = getters[${keyCount + n}]`)}
    ${eachMeasure((n) => `const { read: read${n}, name: name${n} } = measures[${n}]`)}
    return function update(record) {
      ${eachKey((n) => `const key${n} = getKey${n}(record)`)}
      ${eachMeasure((n) => `const value${n} = read${n}(getValue${n}(record), name${n})`)}
      const { accumulators } =
        groups.index${eachKey((n) => `?.get(key${n})`, '')} ?? groups.open([${eachKey((n) => `key${n}`, ', ')}])
      ${eachMeasure((n) => `if (value${n} !== undefined) accumulators[${n}].add(value${n})`)}
    }`
  return new Function('getters', 'measures', 'groups', source)(getters, measures, groups) as Push
}
