/** The argument of `pick` and `omit`: `a,b.c,new=old.path`. */
import type { StageArgument } from '../../model/pipeline.ts'
import type { FieldPath } from '../../model/traits.ts'
import type { Watch } from '../../model/watch.ts'
import { UsageError } from '../../system/errors.ts'
import { isIndexKey, type Fields } from '../../values/layout.ts'
import { textArgument } from '../support/arguments.ts'

export interface Field {
  /** The parts of the name, between its dots. */
  readonly steps: FieldPath
  /** The parts of the name before `=`. */
  readonly newSteps: FieldPath | undefined
  readonly routes: readonly Route[]
}

/**
 * A key may itself hold dots, so `a.b.c` can start with the key `a.b.c`, `a.b` or `a`. These are its routes,
 * and they are tried in that order.
 */
export interface Route {
  readonly key: string
  /** None if the key ends the name. */
  readonly onward: readonly Route[]
}

export function parseFieldList(verb: string, argument: StageArgument | undefined): Field[] {
  const list = textArgument(verb, argument, `names of fields, as in "${verb} id,user.name"`)
  return splitAt(',', list).map((item) => {
    const refuse = (problem: string): never => {
      throw new UsageError(`${verb} ${JSON.stringify(list)}: ${problem}`)
    }
    const names = splitAt('=', item).map((name) => name.trim())
    if (names.includes('')) refuse('a name is empty')
    if (names.length > 2) refuse('a field has two "=": write "\\=" for one that is part of a name')
    if (/(?<!\\)\[\d*\](?:$|[.[])/.test(item))
      refuse('write "tags.0" for an item, a stage such as \'.tags[]\' for all items, or "\\[" for a bracket')
    const source = names[names.length - 1]
    return {
      steps: stepsOf(source),
      newSteps: names.length === 2 ? stepsOf(names[0]) : undefined,
      routes: routesOf(source),
    }
  })
}

/** Splits where no backslash escapes the separator, and leaves the backslashes in. */
export function splitAt(separator: string, text: string): string[] {
  const parts = ['']
  for (const [piece] of text.matchAll(/\\?./gs)) {
    if (piece === separator) parts.push('')
    else parts[parts.length - 1] += piece
  }
  return parts
}

function unescaped(text: string): string {
  return text.replace(/\\([\\,=.[])/g, '$1')
}

/** People who write `.a` in expressions write it here too. */
function hasLeadingDot(name: string): boolean {
  return name.length > 1 && name.startsWith('.')
}

function stepsOf(name: string): string[] {
  return splitAt('.', hasLeadingDot(name) ? name.slice(1) : name).map(unescaped)
}

function routesOf(name: string): readonly Route[] {
  const steps = stepsOf(name)
  const routesFrom: Route[][] = []
  routesFrom[steps.length] = []
  for (let start = steps.length - 1; start >= 0; start--) {
    routesFrom[start] = []
    for (let end = steps.length; end > start; end--)
      routesFrom[start].push({ key: steps.slice(start, end).join('.'), onward: routesFrom[end] })
  }
  return hasLeadingDot(name) ? [{ key: unescaped(name), onward: [] }, ...routesFrom[0]] : routesFrom[0]
}

/** The keys that lead to the field, if the value has it. */
export function locate(value: unknown, routes: readonly Route[]): string[] | undefined {
  if (typeof value !== 'object' || value === null) return undefined
  for (const { key, onward } of routes) {
    const inner = ownField(value, key)
    if (inner === undefined) continue
    if (onward.length === 0) return [key]
    const further = locate(inner, onward)
    if (further) return [key, ...further]
  }
  return undefined
}

function ownField(holder: object, key: string): unknown {
  const value = (holder as Fields)[key]
  if (value === undefined || !Object.hasOwn(holder, key)) return undefined
  return key === 'length' && Array.isArray(holder) ? undefined : value
}

/** Whether JavaScript leaves this key in its place, and no object has it by inheritance. */
export function isOrdinaryKey(key: string): boolean {
  return !isIndexKey(key) && !(key in Object.prototype)
}

/** Names find nothing in an array, and a user who gave one to a whole array meant its items. */
export function refuseArray(record: unknown, fields: readonly Field[]): void {
  if (Array.isArray(record) && !fields.some(({ steps }) => isIndexKey(steps[0])))
    throw new Error(`expected an object, but found an array; the stage '.[]' makes a record of each item`)
}

/** For a list in which nothing can be renamed. */
export function parseNames(verb: string, argument: StageArgument | undefined): Field[] {
  const fields = parseFieldList(verb, argument)
  if (fields.some((field) => field.newSteps))
    throw new UsageError(`${verb} cannot rename a field: write "\\=" for an equals sign in a name`)
  return fields
}

export function parseName(verb: string, argument: StageArgument | undefined): Field {
  const [field, another] = parseNames(verb, argument)
  if (another)
    throw new UsageError(
      `${verb} needs one field, but found ${JSON.stringify(argument)}: write "\\," for a comma in a name`,
    )
  return field
}

/** Has the run warn of a name that no record has, where another was likely meant. */
export function expectFields(fields: readonly Field[], watch: Watch): void {
  watch.expect(fields.map(({ steps }) => ({ path: steps, listed: true })))
}

/** The top-level keys under which the fields may lie. */
export function firstKeysOf(fields: readonly Field[]): string[] {
  return [...new Set(fields.flatMap(({ routes }) => routes.map(({ key }) => key)))]
}
