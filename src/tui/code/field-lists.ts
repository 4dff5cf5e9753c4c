/** The arguments of `omit` and `rename`, in which some characters of a name mean more than themselves. */
import { isIndexKey } from '../../engine/values/layout.ts'
import { locate, parseFieldList, splitAt } from '../../engine/verbs/fields/field-list.ts'
import { pathKey, type Path } from '../model/path.ts'
import { pathText, stepText, valuesAt } from '../sheets/values.ts'

/** A list drops the spaces around a name, and has no escape for a line end. */
const FITS_LIST = /^(?!\s|\$$)[^\p{Cc}\p{Zl}\p{Zp}\p{Cs}]+(?<!\s)$/u

function escaped(key: string): string {
  return key.replace(/[\\,=.[]/g, '\\$&')
}

/** Nothing if a list cannot name the field, or would find another in one of these records. */
function listedName(path: Path, records: readonly unknown[]): string | undefined {
  if (!path.every((step) => step !== null && FITS_LIST.test(String(step)))) return undefined
  // Digits name an item of an array as well as a key.
  const meetsArray = (at: number): boolean => valuesAt(records, path.slice(0, at)).some(Array.isArray)
  if (path.some((step, at) => typeof step === 'string' && isIndexKey(step) && meetsArray(at)))
    return undefined
  const name = path.map((step) => escaped(String(step))).join('.')
  const [{ routes }] = parseFieldList('', name)
  const keys = pathKey(path.map(String))
  return records.every((record) => pathKey(locate(record, routes) ?? path.map(String)) === keys)
    ? name
    : undefined
}

/** One item of `omit`: a name, or else a path. */
export function omittedName(path: Path, records: readonly unknown[]): string {
  const bracketed = path.map((step) =>
    typeof step === 'string' ? `[${JSON.stringify(step)}]` : stepText(step),
  )
  const unicode = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  return listedName(path, records) ?? `.${bracketed.join('').replace(/[,\u2028\u2029]/g, unicode)}`
}

/** One item of `rename`, if it can name both. */
export function renaming(path: Path, name: string, records: readonly unknown[]): string | undefined {
  const old = listedName(path, records)
  // A new name that starts with the way to the field would lose that part.
  const way = path
    .slice(0, -1)
    .map((step) => `${step}.`)
    .join('')
  const repeated = way !== '' && name.startsWith(way) ? way : ''
  return old !== undefined && FITS_LIST.test(name) ? `${escaped(repeated + name)}=${old}` : undefined
}

/** The list with one more renaming. Nothing if the field lies in one that it has renamed, or holds one. */
export function withRenaming(list: string, path: Path, item: string): string | undefined {
  const items = splitAt(',', list)
  const fields = parseFieldList('rename', list)
  const earlier = fields.findIndex(
    ({ steps, newSteps = [] }) => pathKey([...steps.slice(0, -1), newSteps.join('.')]) === pathKey(path),
  )
  if (earlier >= 0)
    return items.with(earlier, `${splitAt('=', item)[0]}=${splitAt('=', items[earlier]).at(-1)}`).join(',')
  const isEntangled = fields.some(({ steps, newSteps = [] }) =>
    steps.length === 1
      ? newSteps.join('.') === path[0]
      : path.length !== steps.length && steps[0] === path[0],
  )
  return isEntangled ? undefined : `${list},${item}`
}

/** The same as a function, for a name that no list can hold. */
export function renamingFunction(path: Path, name: string): string {
  const [old, holder] = [path.at(-1), path.length > 1 ? pathText(path.slice(0, -1)) : 'x']
  const renamed = `mapKeys(${holder}, (value, key) => key === ${JSON.stringify(old)} ? ${JSON.stringify(name)} : key)`
  return path.length > 1
    ? `if (isPlainObject(${holder})) ${holder} = ${renamed}`
    : `isPlainObject(x) ? ${renamed} : x`
}
