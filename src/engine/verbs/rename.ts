import type { FieldPath } from '../model/traits.ts'
import type { VerbDefinition } from '../model/verb.ts'
import { UsageError } from '../system/errors.ts'
import { withLayoutOf } from '../values/copy.ts'
import { keysOf, ObjectBuilder, type Fields } from '../values/layout.ts'
import { fieldsOf } from './fields/edits.ts'
import {
  expectFields,
  firstKeysOf,
  isOrdinaryKey,
  locate,
  parseFieldList,
  type Field,
} from './fields/field-list.ts'
import { quickCopier, type QuickCopy } from './fields/shapes.ts'
import { editsKeys } from './support/traits.ts'

export const rename: VerbDefinition = {
  name: 'rename',
  yields: true,
  usage: 'new=old,…',
  description: 'Renames these fields, each where it stands',
  details:
    'All are renamed at once, so a=b,b=a swaps two. A field that a record lacks is ignored, and a new name ' +
    'that is taken makes the record bad.',
  examples: ['pxi rename customer=user,units=qty sales.csv'],
  parameters: ['fields'],
  memory: 'constant',
  sample: 'new=old',

  prepare(args, { watch }) {
    const fields = parseFieldList('rename', args[0])
    checkPairs(fields)
    expectFields(fields, watch)
    const newNames = fields.map(newNameOf)
    const quick = quickRenamer(fields.map((field) => renamingOf(field, field.steps)))
    const unsure = fields.filter(({ routes }) => routes.length > 1)
    const renameRecord = (record: Fields): Fields =>
      (unsure.every((field) => liesAtItsSteps(field, record)) && quick(record)) ||
      renamed(record, renamingsIn(record, fields))
    return {
      traits: editsKeys([...new Set([...firstKeysOf(fields), ...newNames])]),
      newNames: fields.every(isPlainRenaming)
        ? new Map(fields.map((field) => [field.steps[0], newNameOf(field)]))
        : undefined,
      state: 'none',
      start: (next, flow) => ({ push: flow.each((record) => renameRecord(fieldsOf(record)), next) }),
    }
  },
}

function newNameOf({ newSteps }: Field): string {
  return newSteps!.join('.')
}

function isPlainRenaming(field: Field): boolean {
  const names = [field.steps[0], newNameOf(field)]
  return (
    field.steps.length === 1 &&
    names.every((name) => isOrdinaryKey(name) && name.isWellFormed() && name !== 'toJSON')
  )
}

function checkPairs(fields: readonly Field[]): void {
  const unpaired = fields.find(({ newSteps }) => !newSteps)
  if (unpaired) throw new UsageError(`rename needs new=old, but found "${unpaired.steps.join('.')}" alone`)
  const names = fields.map(({ steps }) => steps.join('.'))
  const twice = names.find((name, index) => names.indexOf(name) < index)
  if (twice !== undefined) throw new UsageError(`rename gives "${twice}" two names; pick can copy a field`)
}

interface Renaming {
  readonly keys: FieldPath
  readonly name: string
}

function renamingsIn(record: Fields, fields: readonly Field[]): Renaming[] {
  return fields.flatMap((field) => {
    const keys = locate(record, field.routes)
    return keys ? renamingOf(field, keys) : []
  })
}

/** A nested field stays in its object, whether or not the new name repeats the way there. */
function renamingOf(field: Field, keys: FieldPath): Renaming {
  const [name, way] = [newNameOf(field), `${keys.slice(0, -1).join('.')}.`]
  return { keys, name: keys.length > 1 && name.startsWith(way) ? name.slice(way.length) : name }
}

function renamingsBelow(key: string, renamings: readonly Renaming[]): Renaming[] {
  return renamings.flatMap(({ keys, name }) =>
    keys.length > 1 && keys[0] === key ? { keys: keys.slice(1), name } : [],
  )
}

/** Whether the record has the field, and not under a key that holds a dot. */
function liesAtItsSteps({ routes, steps }: Field, record: Fields): boolean {
  const keys = locate(record, routes)
  return keys?.length === steps.length && keys[0] === steps[0]
}

function quickRenamer(renamings: readonly Renaming[]): QuickCopy {
  const newNames = new Map(
    renamings.flatMap(({ keys, name }) => (keys.length === 1 ? [[keys[0], name]] : [])),
  )
  const copyOf = quickCopier(newNames)
  const parents = [...new Set(renamings.flatMap(({ keys }) => (keys.length > 1 ? keys[0] : [])))].map(
    (key) => ({
      name: newNames.get(key) ?? key,
      renameInside: quickRenamer(renamingsBelow(key, renamings)),
    }),
  )
  return (record) => {
    const copy = copyOf(record)
    if (!copy) return undefined
    for (const { name, renameInside } of parents)
      if (!(copy[name] = renameInside(copy[name] as Fields))) return undefined
    return copy
  }
}

function renamed(holder: Fields, renamings: readonly Renaming[]): Fields {
  if (renamings.length === 0) return holder
  const result = new ObjectBuilder()
  const items: unknown[] = []
  for (const key of keysOf(holder)) {
    const here = renamings.filter(({ keys }) => keys[0] === key)
    const name = here.find(({ keys }) => keys.length === 1)?.name ?? key
    if (Array.isArray(holder) && name !== key) throw new Error('an item of an array has no name to change')
    // A field that is `undefined` stays for a table's sake, but takes no name from another.
    if (holder[key] === undefined && renamings.some((each) => each.name === name && each !== here[0]))
      continue
    if (result.has(name))
      throw new Error(`the name "${name}" is taken; omit that field first, or rename it too`)
    items.push(renamed(holder[key] as Fields, renamingsBelow(key, here)))
    result.copy(holder, key, name, items.at(-1))
  }
  return Array.isArray(holder) ? (withLayoutOf(holder, items) as unknown as Fields) : result.finish()
}
