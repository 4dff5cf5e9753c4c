/**
 * Builds lists, maps and structs from their leaf columns. Each entry of a leaf has two levels: how many of the
 * optional or repeated fields above it are there, and at which repeated field it starts a new item. All leaves below
 * a field agree on its levels, so the first one is asked.
 */
import type { FieldPath } from '../../model/traits.ts'
import { ObjectBuilder, setLayout } from '../../values/layout.ts'
import { stringifyJson } from '../json/stringify.ts'
import { tooLarge } from '../wording.ts'
import { Column } from './column.ts'
import type { Field } from './footer.ts'
import { Spelled } from './values.ts'

/** What an item of a list costs in memory, at the least. */
const BYTES_PER_ITEM = 32

export interface Assembler {
  readonly columns: readonly Column[]
  /** May give a `Spelled`, which its holder unwraps. */
  read(): unknown
}

/** Counts the items of one row, since a few bytes can stand for billions. */
export class RowBudget {
  items = 0
  readonly #maxRecord: number

  constructor(maxRecord: number) {
    this.#maxRecord = maxRecord
  }

  spend(column: Column): void {
    if (++this.items * BYTES_PER_ITEM > this.#maxRecord)
      throw column.failure(new Error(tooLarge('row', this.#maxRecord)))
  }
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

export function assemblerOf(field: Field, budget: RowBudget, wanted?: readonly FieldPath[]): Assembler {
  if (field.element.repetition_type === 'REPEATED') return listOf(field, itemOf(field, budget), budget)
  const item = itemOf(field, budget, wanted)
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
function itemOf(field: Field, budget: RowBudget, wanted?: readonly FieldPath[]): Assembler {
  const { element, children } = field
  if (children.length === 0) {
    const column = new Column(field)
    return { columns: [column], read: () => column.next() }
  }
  const kind = element.logical_type?.type ?? element.converted_type
  const [inner] = children
  const wrapsRepeated = children.length === 1 && inner.element.repetition_type === 'REPEATED'
  if (wrapsRepeated && kind === 'LIST') {
    const item = holdsItem(inner, element.name)
      ? assemblerOf(inner.children[0], budget)
      : itemOf(inner, budget)
    return listOf(inner, item, budget)
  }
  if (wrapsRepeated && (kind === 'MAP' || kind === 'MAP_KEY_VALUE') && inner.children.length > 0)
    return mapOf(inner, budget)
  return structOf(children, budget, wanted)
}

/** Older writers made the repeated field the item itself. These are the format's rules for telling. */
function holdsItem({ children, element: { name } }: Field, listName: string): boolean {
  const isWrapper = children.length === 1 && children[0].element.repetition_type !== 'REPEATED'
  return isWrapper && name !== 'array' && name !== `${listName}_tuple`
}

function eachItem(repeated: Field, columns: readonly Column[], budget: RowBudget, take: () => void): void {
  const [first] = columns
  if (first.definition() < repeated.definition) return skip(columns, undefined)
  do {
    budget.spend(first)
    take()
  } while (first.repetition() === repeated.repetition)
}

function listOf(repeated: Field, item: Assembler, budget: RowBudget): Assembler {
  const { columns } = item
  return {
    columns,
    read() {
      const items: unknown[] = []
      let spellings: Map<number, string> | undefined
      eachItem(repeated, columns, budget, () => {
        const value = item.read()
        if (value instanceof Spelled) (spellings ??= new Map()).set(items.length, value.text)
        items.push(value instanceof Spelled ? value.value : value)
      })
      if (spellings) setLayout(items, { spellings })
      return items
    },
  }
}

function mapOf(repeated: Field, budget: RowBudget): Assembler {
  const [keys, values] = repeated.children.map((child) => assemblerOf(child, budget))
  const columns = [...keys.columns, ...(values?.columns ?? [])]
  return {
    columns,
    read() {
      const object = new ObjectBuilder()
      eachItem(repeated, columns, budget, () =>
        setMember(object, keyText(keys.read()), values?.read() ?? null),
      )
      return object.finish()
    },
  }
}

function keyText(key: unknown): string {
  if (key instanceof Spelled) return key.text
  return typeof key === 'object' ? (stringifyJson(key, {}) ?? '') : String(key)
}

function structOf(children: readonly Field[], budget: RowBudget, wanted?: readonly FieldPath[]): Assembler {
  // A path that names no field, such as a method's, may stand for any.
  const isPlain = wanted?.every(([name]) => children.some(({ element }) => element.name === name))
  const members = wantedFields(children, isPlain ? wanted : undefined).map(({ field, inside }) => ({
    name: field.element.name,
    assembler: assemblerOf(field, budget, inside),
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
