/**
 * Builds lists, maps and structs from their leaf columns. Each entry of a leaf has two levels: how many of the
 * optional or repeated fields above it are there, and at which repeated field it starts a new item. All leaves below
 * a field agree on its levels, so the first one is asked.
 */
import type { FieldPath } from '../../model/traits.ts'
import { ObjectBuilder, setLayout } from '../../values/layout.ts'
import { stringifyJson } from '../json/stringify.ts'
import type { Allowance } from './allowance.ts'
import { Column } from './column.ts'
import type { Field } from './footer.ts'
import { Spelled } from './values.ts'

/** Roughly what a value and an array or object take in memory. */
const VALUE_SIZE = 32
const CONTAINER_SIZE = 128

export interface Assembler {
  readonly columns: readonly Column[]
  /** May give a `Spelled`, which its holder unwraps. */
  read(): unknown
}

/** The children of a struct that `wanted` reaches into, each with the rest of its paths. Without it, all. */
export function wantedFields(
  children: readonly Field[],
  wanted: readonly FieldPath[] | undefined,
): { field: Field; inside: FieldPath[] | undefined }[] {
  if (!wanted || wanted.some((path) => path.length === 0))
    return children.map((field) => ({ field, inside: undefined }))
  return children
    .map((field) => ({
      field,
      inside: wanted.filter(([name]) => name === field.element.name).map((path) => path.slice(1)),
    }))
    .filter(({ inside }) => inside.length > 0)
}

export function assemblerOf(field: Field, allowance: Allowance, wanted?: readonly FieldPath[]): Assembler {
  if (field.element.repetition === 'REPEATED') return listOf(field, itemOf(field, allowance), allowance)
  const item = itemOf(field, allowance, wanted)
  if (field.children.length === 0) return item
  const { columns } = item
  return {
    columns,
    read: () => (columns[0].definition() < field.definition ? skip(columns, null) : item.read()),
  }
}

function skip<Value>(columns: readonly Column[], value: Value): Value {
  for (const column of columns) column.next()
  return value
}

/** The value of a field that is there, or of one of its repetitions. */
function itemOf(field: Field, allowance: Allowance, wanted?: readonly FieldPath[]): Assembler {
  const { element, children } = field
  if (children.length === 0) {
    const column = new Column(field)
    if (field.repetition === 0) return { columns: [column], read: () => column.next() }
    // Each item may be the same long text of a dictionary.
    const read = (): unknown => {
      const value = column.next()
      if (typeof value === 'string') spend(allowance, column, value.length)
      return value
    }
    return { columns: [column], read }
  }
  const kind = element.annotation
  const [inner] = children
  const wrapsRepeated = children.length === 1 && inner.element.repetition === 'REPEATED'
  if (wrapsRepeated && kind === 'LIST') {
    const item = holdsItem(inner, element.name)
      ? assemblerOf(inner.children[0], allowance)
      : itemOf(inner, allowance)
    return listOf(inner, item, allowance)
  }
  if (wrapsRepeated && (kind === 'MAP' || kind === 'MAP_KEY_VALUE') && inner.children.length > 0)
    return mapOf(inner, allowance)
  return structOf(children, allowance, wanted)
}

/** Older writers made the repeated field the item itself. These are the format's rules for telling. */
function holdsItem({ children, element: { name } }: Field, listName: string): boolean {
  const isWrapper = children.length === 1 && children[0].element.repetition !== 'REPEATED'
  return isWrapper && name !== 'array' && name !== `${listName}_tuple`
}

/** Gives a function that calls `take` for each item of the next list or map. */
function itemsOf(
  repeated: Field,
  columns: readonly Column[],
  allowance: Allowance,
): (take: () => void) => void {
  const [first] = columns
  const itemSize = sizeOf(repeated) - (repeated.children.length === 1 ? CONTAINER_SIZE : 0)
  return (take) => {
    if (first.definition() < repeated.definition) return skip(columns, undefined)
    do {
      spend(allowance, first, itemSize)
      take()
    } while (first.repetition() === repeated.repetition)
  }
}

function spend(allowance: Allowance, column: Column, size: number): void {
  try {
    allowance.spendOnRow(size)
  } catch (error) {
    throw column.failure(error)
  }
}

function sizeOf({ children }: Field): number {
  return children.reduce(
    (sum, child) => sum + sizeOf(child),
    children.length > 0 ? CONTAINER_SIZE : VALUE_SIZE,
  )
}

function listOf(repeated: Field, item: Assembler, allowance: Allowance): Assembler {
  const { columns } = item
  const eachItem = itemsOf(repeated, columns, allowance)
  return {
    columns,
    read() {
      const items: unknown[] = []
      let spellings: Map<number, string> | undefined
      eachItem(() => {
        const value = item.read()
        if (value instanceof Spelled) (spellings ??= new Map()).set(items.length, value.text)
        items.push(value instanceof Spelled ? value.value : value)
      })
      if (spellings) setLayout(items, { spellings })
      return items
    },
  }
}

function mapOf(repeated: Field, allowance: Allowance): Assembler {
  const [keys, values] = repeated.children.map((child) => assemblerOf(child, allowance))
  const columns = [...keys.columns, ...(values?.columns ?? [])]
  const eachItem = itemsOf(repeated, columns, allowance)
  return {
    columns,
    read() {
      const object = new ObjectBuilder()
      eachItem(() => setMember(object, keyText(keys.read()), values?.read() ?? null))
      return object.finish()
    },
  }
}

function keyText(key: unknown): string {
  if (key instanceof Spelled) return key.text
  return typeof key === 'object' ? (stringifyJson(key, {}) ?? '') : String(key)
}

function structOf(
  children: readonly Field[],
  allowance: Allowance,
  wanted?: readonly FieldPath[],
): Assembler {
  // A path that names no field, such as a method's, may stand for any.
  const isPlain = wanted?.every(([name]) => children.some(({ element }) => element.name === name))
  const members = wantedFields(children, isPlain ? wanted : undefined).map(({ field, inside }) => ({
    name: field.element.name,
    assembler: assemblerOf(field, allowance, inside),
  }))
  return {
    columns: members.flatMap(({ assembler }) => assembler.columns),
    read() {
      const object = new ObjectBuilder()
      for (const { name, assembler } of members) setMember(object, name, assembler.read())
      return object.finish()
    },
  }
}

function setMember(object: ObjectBuilder, key: string, value: unknown): void {
  if (value instanceof Spelled) object.set(key, value.value, value.text)
  else object.set(key, value)
}
