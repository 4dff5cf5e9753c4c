import type { FieldPath, Traits } from '../model/traits.ts'
import type { VerbDefinition } from '../model/verb.ts'
import { UsageError } from '../system/errors.ts'
import { withLayoutOf } from '../values/copy.ts'
import {
  isFields,
  layoutOf,
  moveLiterals,
  setField,
  setLayout,
  spellingOf,
  type Fields,
  type LiteralText,
} from '../values/layout.ts'
import { isOrdinaryKey, locate, parseFieldList, refuseArray, type Field } from './fields/field-list.ts'
import { readsWhole } from './support/traits.ts'

export const omit: VerbDefinition = {
  name: 'omit',
  description: 'Keeps all but these fields',
  details: 'Names are written as for pick. A field that a record lacks is no error.',
  examples: ['pxi omit user,req.path requests.jsonl'],
  parameters: ['fields'],
  memory: 'constant',

  prepare(args) {
    const fields = parseFieldList('omit', args[0])
    if (fields.some((field) => field.newSteps))
      throw new UsageError('omit cannot rename a field: write "\\=" for an equals sign in a name')
    const areTopLevel = fields.every(({ routes }) => routes.length === 1 && isOrdinaryKey(routes[0].key))
    const keys = areTopLevel ? new Set(fields.map((field) => field.steps[0])) : undefined
    const apply = (record: unknown): unknown =>
      keys && isFields(record) ? withoutKeys(record, keys) : omitted(record, fields)
    return {
      traits: traitsOf(keys),
      state: 'none',
      apply,
      start: (next, flow) => ({ push: flow.each(apply, next) }),
    }
  },
}

function traitsOf(keys: ReadonlySet<string> | undefined): Traits {
  if (keys) return { reads: [], yields: 'edited', changedKeys: [...keys], removedKeys: [...keys] }
  return readsWhole('omit names a nested or numbered field')
}

function omitted(record: unknown, fields: readonly Field[]): unknown {
  refuseArray(record, fields)
  const paths = fields.map(({ routes }) => locate(record, routes)).filter((keys) => keys !== undefined)
  return paths.length === 0 ? record : withoutPaths(record as Fields, paths)
}

/** Copies only the objects and arrays on the way to what is left out. */
function withoutPaths(holder: Fields, paths: readonly FieldPath[]): unknown {
  const dropped = new Set(paths.filter((path) => path.length === 1).map(([key]) => key))
  const copy = Array.isArray(holder) ? withLayoutOf(holder, [...holder]) : withoutKeys(holder, dropped)
  for (const key of new Set(paths.map(([first]) => first))) {
    if (dropped.has(key)) continue
    const inner = paths.filter(([first]) => first === key).map((path) => path.slice(1))
    setField(copy as Fields, key, withoutPaths(holder[key] as Fields, inner))
  }
  return Array.isArray(copy) ? withoutItems(copy, dropped) : copy
}

function withoutKeys(record: Fields, dropped: ReadonlySet<string>): Fields {
  const copy: Fields = {}
  for (const key of Object.keys(record)) if (!dropped.has(key)) setField(copy, key, record[key])
  return withLayoutOf(record, copy)
}

/** Later items move up, and their spellings with them. */
function withoutItems(items: unknown[], dropped: ReadonlySet<string>): unknown[] {
  const kept: unknown[] = []
  const spellings = new Map<number, string>()
  let literals: Map<string, LiteralText> | undefined
  items.forEach((item, index) => {
    if (dropped.has(String(index))) return
    const spelling = spellingOf(items, index)
    if (spelling !== undefined) spellings.set(kept.length, spelling)
    literals = moveLiterals(literals, layoutOf(items), index, kept.length)
    kept.push(item)
  })
  if (spellings.size > 0 || literals) setLayout(kept, { spellings, literals })
  return kept
}
