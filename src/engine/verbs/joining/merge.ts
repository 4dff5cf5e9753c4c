/** One record from the two that a join has matched. */
import type { Watch } from '../../model/watch.ts'
import { fieldText } from '../../paths/field-text.ts'
import { copyOf } from '../../values/copy.ts'
import { parseDecimal } from '../../values/decimal.ts'
import { isMissing, wordsFor } from '../../values/kinds.ts'
import { keysOf, ObjectBuilder, type Fields } from '../../values/layout.ts'
import { quickMerger } from '../fields/shapes.ts'
import { matchAsKeys } from './keys.ts'

export interface Merging {
  readonly file: string
  /** Without one, a field of FILE that the record has too is left out. */
  readonly prefix: string | undefined
  readonly sharedFields: readonly string[]
  readonly matchedFields: readonly string[]
  readonly watch: Watch
}

export function merger(merging: Merging): (record: Fields, partner: Fields) => Fields {
  const quickMerge = quickMerger()
  return (record, partner) => {
    const isPlain = merging.prefix === undefined && !merging.watch.sampling
    return (isPlain ? quickMerge(record, partner) : undefined) ?? merged(record, partner, merging)
  }
}

function merged(record: Fields, partner: Fields, merging: Merging): Fields {
  const { prefix, sharedFields, watch } = merging
  const result = new ObjectBuilder()
  for (const key of keysOf(record)) if (record[key] !== undefined) result.copy(record, key)
  for (const key of keysOf(partner)) {
    const value = partner[key]
    const isInBoth = has(record, key)
    if (isInBoth && prefix === undefined && watch.sampling) judgeDropped(key, record[key], value, merging)
    if (isInBoth && (prefix === undefined || sharedFields.includes(key))) continue
    const name = isInBoth ? prefix + key : key
    const holder = isInBoth ? [record, partner].find((each) => has(each, name)) : undefined
    if (!holder) result.copy(partner, key, name, typeof value === 'object' ? copyOf(value) : value)
    else if (!matchAsKeys(holder[name], value))
      throw new Error(`the name "${name}" is taken by another value; give another --join-prefix`)
  }
  return result.finish()
}

function has(record: Fields, key: string): boolean {
  return record[key] !== undefined && Object.hasOwn(record, key)
}

function judgeDropped(
  key: string,
  ours: unknown,
  theirs: unknown,
  { file, matchedFields, watch }: Merging,
): void {
  if (isMissing(theirs) || matchedFields.includes(key) || meanTheSame(ours, theirs)) return
  const stem = /([a-z]\w*)[^/\\]*$/i.exec(file)?.[1]
  const joinPrefix = `${stem ?? 'other'}_`
  watch.warn({
    kind: 'dropped field',
    message:
      `${fieldText([key])} of ${file} is left out, since the record has its own: ${wordsFor(theirs)} against ` +
      `${wordsFor(ours)}. To keep both, add --join-prefix ${joinPrefix}`,
    fix: { options: { joinPrefix } },
  })
}

/** A cell is the same as the number or boolean that it spells. */
function meanTheSame(a: unknown, b: unknown): boolean {
  const [text, other] = typeof a === 'string' ? [a, b] : [b, a]
  if (
    typeof text === 'string' &&
    typeof other !== 'string' &&
    (parseDecimal(text) === other || (typeof other === 'boolean' && text === String(other)))
  )
    return true
  try {
    return matchAsKeys(a, b)
  } catch {
    // What cannot be compared is no reason to warn.
    return true
  }
}
