import { Draft } from '../language/runtime/draft.ts'
import { shallowCopyOf } from '../language/runtime/edits.ts'
import type { Step } from '../model/path.ts'
import type { Traits } from '../model/traits.ts'
import type { VerbDefinition } from '../model/verb.ts'
import type { Watch } from '../model/watch.ts'
import { parseListedPath } from '../paths/listed-path.ts'
import { placeFinder, type PlaceFinder } from '../paths/places.ts'
import { namesIn, watchMatches } from '../paths/unmatched.ts'
import { UsageError } from '../system/errors.ts'
import { withLayoutOf } from '../values/copy.ts'
import { isPlainObject } from '../values/kinds.ts'
import { isFields, layoutOf, setField, type Fields } from '../values/layout.ts'
import { isOrdinaryKey, locate, parseFieldList, refuseArray, type Field } from './fields/field-list.ts'
import { textArgument } from './support/arguments.ts'
import { editsKeys, readsWhole } from './support/traits.ts'

/** Without one of these, `$.id` is a member of the field `$`. */
const JSON_PATH = /^\s*\$(?:\[|\.\.|\..*[[*])/s
const PATH_STEP = /(?<!\\)(?:\[(?:-?\d*|".*")\](?:$|[.[])|\.\.)/

export const omit: VerbDefinition = {
  name: 'omit',
  description: 'Keeps all but these fields',
  details:
    'Names are written as for pick. A field that a record lacks is no error. A path, such as boats[].engine or ' +
    '..tags, leaves out each of its matches.',
  examples: ['pxi omit user,req.path requests.jsonl', "pxi omit 'boats[].engine,..tags' fleet.json"],
  parameters: ['fields'],
  memory: 'constant',

  prepare(args, { watch }) {
    const list = textArgument('omit', args[0], 'names of fields, as in "omit id,user.name"')
    const items = JSON_PATH.test(list) ? [list] : list.split(/(?<=(?<!\\)(?:\\\\)*),/)
    const isPath = (item: string): boolean => JSON_PATH.test(item) || PATH_STEP.test(item.trim())
    const names = items.filter((item) => !isPath(item))
    const fields = names.length > 0 ? parseFieldList('omit', names.join(',')) : []
    if (fields.some((field) => field.newSteps))
      throw new UsageError('omit cannot rename a field: write "\\=" for an equals sign in a name')
    const paths = items.filter(isPath).map((item) => watchedFinder(item.trim(), watch))
    const areTopLevel = fields.every(({ routes }) => routes.length === 1 && isOrdinaryKey(routes[0].key))
    const keys =
      areTopLevel && paths.length === 0 ? new Set(fields.map((field) => field.steps[0])) : undefined
    const apply = (record: unknown): unknown =>
      keys && isFields(record) ? withoutKeys(record, keys) : omitted(record, fields, paths)
    return {
      traits: traitsOf(keys, paths.length === 0 ? fields : undefined),
      state: 'none',
      apply,
      start: (next, flow) => ({ push: flow.each(apply, next) }),
    }
  },
}

function watchedFinder(text: string, watch: Watch): PlaceFinder {
  const segments = parseListedPath(text)
  if (!segments)
    throw new UsageError(
      `omit: ${JSON.stringify(text)} is no path; write "\\." or "\\[" for a dot or bracket in a name`,
    )
  const placesIn = placeFinder(segments)
  const noteMatch = watchMatches(watch, text, namesIn(segments))
  return (record) => {
    const places = placesIn(record)
    noteMatch(record, places.length > 0)
    return places
  }
}

/** `fields` is given if the list has nothing else. */
function traitsOf(keys: ReadonlySet<string> | undefined, fields: readonly Field[] | undefined): Traits {
  if (keys) return { reads: [], yields: 'edited', changedKeys: [...keys], removedKeys: [...keys] }
  const routes = fields?.flatMap((field) => field.routes)
  if (!routes?.every(({ key }) => isOrdinaryKey(key)))
    return readsWhole('omit names a path or a numbered field')
  const removedKeys = routes.filter(({ onward }) => onward.length === 0).map(({ key }) => key)
  return { ...editsKeys([...new Set(routes.map(({ key }) => key))]), removedKeys }
}

function omitted(record: unknown, fields: readonly Field[], paths: readonly PlaceFinder[]): unknown {
  if (fields.length > 0) refuseArray(record, fields)
  const places = [
    ...fields.map(({ routes }) => locate(record, routes)).filter((keys) => keys !== undefined),
    ...paths.flatMap((placesIn) => placesIn(record)),
  ]
  if (places.length === 0) return record
  // An object from which a key has been deleted is slow to read and write.
  const copy = places.reduce<unknown>((rest, place) => withoutPlace(rest, place, 0), record)
  if (copy) return copy
  const draft = new Draft(shallowCopyOf(record), true)
  draft.remove(places)
  return draft.root
}

function withoutKeys(record: Fields, dropped: ReadonlySet<string>): Fields {
  const copy: Fields = {}
  for (const key of Object.keys(record)) if (!dropped.has(key)) setField(copy, key, record[key])
  return withLayoutOf(record, copy)
}

/** Nothing unless the way leads through plain objects without layouts. */
function withoutPlace(holder: unknown, steps: readonly Step[], depth: number): Fields | undefined {
  if (!isPlainObject(holder) || layoutOf(holder)) return undefined
  const isLast = depth === steps.length - 1
  const inner = isLast ? undefined : withoutPlace(holder[steps[depth]], steps, depth + 1)
  if (!isLast && !inner) return undefined
  const copy: Fields = {}
  for (const key of Object.keys(holder))
    if (key !== String(steps[depth])) setField(copy, key, holder[key])
    else if (inner) setField(copy, key, inner)
  return copy
}
