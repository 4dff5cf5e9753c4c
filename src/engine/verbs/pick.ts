import type { FieldPath, Form, Traits } from '../model/traits.ts'
import type { VerbDefinition } from '../model/verb.ts'
import { UsageError } from '../system/errors.ts'
import { wordsFor } from '../values/kinds.ts'
import { isIndexKey, ObjectBuilder, type Fields } from '../values/layout.ts'
import { sourceAt, type Source } from './fields/edits.ts'
import {
  expectFields,
  isOrdinaryKey,
  locate,
  parseFieldList,
  refuseArray,
  type Field,
  type Route,
} from './fields/field-list.ts'
import { quickPicker } from './fields/quick-pick.ts'

// A name of n steps can be keys in 2^(n-1) ways. Beyond this, all below its possible first keys is read.
const MOST_STEPS_TRACED = 5

export const pick: VerbDefinition = {
  name: 'pick',
  description: 'Keeps only these fields, in this order',
  details:
    'Names are joined by commas. A dot goes into an object, whose nesting is kept, and new=old renames. ' +
    'Missing fields are left out. A backslash makes a comma, dot or equals sign part of a name.',
  examples: ['pxi pick ts,req.status,ms=req.ms requests.jsonl'],
  parameters: ['fields'],
  memory: 'constant',

  prepare(args, { watch }) {
    const fields = parseFieldList('pick', args[0])
    const apply = pickerOf('pick', fields)
    expectFields(fields, watch)
    return {
      traits: traitsOf(fields),
      state: 'none',
      apply,
      start: (next, flow) => ({ push: flow.each(apply, next) }),
    }
  },
}

export function pickerOf(verb: string, fields: readonly Field[]): (record: unknown) => Fields {
  refuseClashingNames(verb, fields)
  const general = (record: unknown): Fields => picked(record, fields)
  return allowsQuickPick(fields) ? quickPicker(fields, general) : general
}

function nameOf(field: Field): FieldPath {
  return field.newSteps ?? field.steps
}

/** Whether one is the other, or lies inside it. */
function overlap(a: FieldPath, b: FieldPath): boolean {
  return a.every((step, index) => index >= b.length || step === b[index])
}

function areApart(fields: readonly Field[]): boolean {
  return fields.every((field) =>
    fields.every((other) => other === field || !overlap(nameOf(field), nameOf(other))),
  )
}

function allowsQuickPick(fields: readonly Field[]): boolean {
  const areOrdinary = (field: Field): boolean => [...field.steps, ...nameOf(field)].every(isOrdinaryKey)
  return fields.every(areOrdinary) && areApart(fields)
}

function refuseClashingNames(verb: string, fields: readonly Field[]): void {
  for (const field of fields) {
    const { newSteps } = field
    if (newSteps && fields.some((other) => other !== field && overlap(newSteps, nameOf(other))))
      throw new UsageError(
        `${verb}: two fields would be written at "${newSteps.join('.')}"; give one another name`,
      )
  }
}

/** The result's nesting, in the order of the list. */
type Tree<Leaf> = Map<string, Tree<Leaf> | Leaf>

/** A whole value wins over its parts. */
function plant<Leaf>(tree: Tree<Leaf>, keys: FieldPath, leaf: Leaf): void {
  let branch = tree
  for (const key of keys.slice(0, -1)) {
    if (!branch.has(key)) branch.set(key, new Map())
    const inner = branch.get(key)
    if (!(inner instanceof Map)) return
    branch = inner
  }
  branch.set(keys[keys.length - 1], leaf)
}

function picked(record: unknown, fields: readonly Field[]): Fields {
  if (typeof record !== 'object' || record === null)
    throw new Error(`expected an object, but found ${wordsFor(record)}`)
  refuseArray(record, fields)
  const tree: Tree<Source> = new Map()
  for (const { routes, newSteps } of fields) {
    const keys = locate(record, routes)
    if (keys) plant(tree, newSteps ?? keys, sourceAt(record, keys))
  }
  return objectOf(tree)
}

function objectOf(tree: Tree<Source>): Fields {
  const object = new ObjectBuilder()
  for (const [key, inner] of tree) {
    if (inner instanceof Map) object.set(key, objectOf(inner))
    else object.copy(inner.holder, inner.key, key)
  }
  return object.finish()
}

function traitsOf(fields: readonly Field[]): Traits {
  const reads = fields.flatMap(({ steps, routes }) =>
    steps.length > MOST_STEPS_TRACED ? routes.map(({ key }) => [key]) : pathsOf(routes),
  )
  // A step with an escaped dot could be the key that another name tries first.
  const isTraced = ({ steps }: Field): boolean =>
    steps.length <= MOST_STEPS_TRACED && !steps.slice(1).some(isIndexKey) && !steps.join('').includes('.')
  const onlyMoves = fields.every(isTraced) && areApart(fields)
  return { reads, yields: 'other', copiesSpellings: true, form: onlyMoves ? formOf(fields) : undefined }
}

/** Every way to reach a field. One that may pass through an array ends there. */
function pathsOf(routes: readonly Route[]): FieldPath[] {
  return routes.flatMap(({ key, onward }) =>
    onward.length === 0 || onward.some((route) => isIndexKey(route.key))
      ? [[key]]
      : pathsOf(onward).map((rest) => [key, ...rest]),
  )
}

function formOf(fields: readonly Field[]): Form {
  const tree: Tree<Form> = new Map()
  for (const field of fields)
    plant(tree, nameOf(field), { kind: 'field', path: field.steps, keepsSpelling: true })
  const formOfTree = (branch: Tree<Form>): Form => ({
    kind: 'object',
    entries: [...branch].map(([key, inner]) => [key, inner instanceof Map ? formOfTree(inner) : inner]),
  })
  return formOfTree(tree)
}
