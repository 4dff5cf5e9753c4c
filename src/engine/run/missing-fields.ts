/**
 * Follows the fields that a stage expects until some record has had each. For one that none has had, it looks for
 * what was likely meant. Without such a clue it says nothing, since a clean log rightly has no `.error`.
 */
import type { FieldPath } from '../model/traits.ts'
import type { ExpectedField, Warning } from '../model/watch.ts'
import { fieldText, listedFieldText } from '../paths/field-text.ts'
import { isFields, type Fields } from '../values/layout.ts'
import { isSlipOf } from '../values/nearest.ts'

const MOST_COLUMNS_SHOWN = 8
/** Keys that are remembered as no clue, so that each costs one lookup. */
const MOST_KEYS_DISMISSED = 10_000

type Clue =
  | { readonly kind: 'field'; readonly path: FieldPath }
  /** The value at `path` is an array of objects. */
  | { readonly kind: 'list'; readonly path: FieldPath }

interface Missing extends ExpectedField {
  /** The most steps of the path that any record has had. The clue concerns the next one. */
  depth: number
  clue: Clue | undefined
  readonly dismissed: Set<string>
}

export class MissingFields {
  #missing: Missing[] = []

  get any(): boolean {
    return this.#missing.length > 0
  }

  expect(fields: readonly ExpectedField[]): void {
    const known = new Set(this.#missing.map(({ path }) => fieldText(path)))
    for (const field of fields) {
      if (field.path.length === 0 || known.has(fieldText(field.path))) continue
      known.add(fieldText(field.path))
      this.#missing.push({ ...field, depth: 0, clue: undefined, dismissed: new Set() })
    }
  }

  see(record: unknown): void {
    for (let index = this.#missing.length - 1; index >= 0; index--)
      if (isFoundIn(record, this.#missing[index])) this.#missing.splice(index, 1)
  }

  /** `file` is given for records other than the input's. */
  judge(columns: readonly string[] | undefined, file?: string): Warning | undefined {
    const header = columns && Object.fromEntries(columns.map((column) => [column, '']))
    const subject = file === undefined ? 'no record' : `no record of ${file}`
    for (const field of this.#missing) {
      const lacksColumn = header !== undefined && field.depth === 0 && !(field.path[0] in header)
      const clue = field.clue ?? (lacksColumn ? clueIn(header, field) : undefined)
      const text = (field.listed ? listedFieldText : fieldText)(field.path)
      const kind = `missing field of ${file}`
      if (clue) return { kind, ...adviceFrom(clue, field, `${subject} has ${text}`) }
      if (lacksColumn) return { kind, message: `there is no column for ${text}. ${listOf(columns!)}` }
    }
    return undefined
  }
}

function isFoundIn(record: unknown, field: Missing): boolean {
  const { path } = field
  let holder = record
  let depth = 0
  for (; depth < path.length && holder !== null && holder !== undefined; depth++) {
    const step = Object.getOwnPropertyDescriptor(holder, path[depth])
    // A getter or an inherited member, such as a method, is not run just to be watched.
    if (step ? !('value' in step) : path[depth] in Object(holder)) return true
    if (step?.value === undefined) break
    holder = step.value
  }
  if (depth === path.length) return true
  if (depth > field.depth) Object.assign(field, { depth, clue: undefined, dismissed: new Set() })
  if (depth === field.depth) field.clue ??= isFields(holder) ? clueIn(holder, field) : listClue(holder, field)
  return false
}

function clueIn(holder: Fields, { path, lookalikes = [], depth, dismissed }: Missing): Clue | undefined {
  const [before, name] = [path.slice(0, depth), path[depth]]
  for (const key in holder) {
    if (dismissed.has(key) || key === name || holder[key] === undefined) continue
    for (const meant of [path, ...lookalikes]) {
      // The longest run of steps that the key spells: `id.orig_h` for two.
      for (let end = meant.length; end > depth; end--) {
        const spelled = meant.slice(depth, end).join('.')
        if (spelled === key || isSlipOf(spelled, key))
          return { kind: 'field', path: [...before, key, ...meant.slice(end)] }
      }
    }
    if (dismissed.size < MOST_KEYS_DISMISSED) dismissed.add(key)
  }
  return undefined
}

function listClue(holder: unknown, { path, depth }: Missing): Clue | undefined {
  if (!Array.isArray(holder) || /^-?\d+$/.test(path[depth]) || !isFields(holder[0])) return undefined
  return depth === 0 || path[depth] in holder[0] ? { kind: 'list', path: path.slice(0, depth) } : undefined
}

function adviceFrom(clue: Clue, { path, listed }: Missing, lack: string): Pick<Warning, 'message'> {
  if (clue.kind === 'field')
    return { message: `${lack}. Write ${(listed ? listedFieldText : fieldText)(clue.path)}` }
  if (clue.path.length === 0)
    return { message: `${lack}, since they are arrays of objects. Put the stage '.[]' before this one` }
  const [list, inner] = [fieldText(clue.path), fieldText(path.slice(clue.path.length)).replace(/^\.\[/, '[')]
  return {
    message: `${lack}, since ${list} is an array. For all its values, write ${list}.map(item => item${inner})`,
  }
}

function listOf(columns: readonly string[]): string {
  const shown = columns.slice(0, MOST_COLUMNS_SHOWN).map((column) => fieldText([column]))
  const more = columns.length - shown.length
  return `The columns are ${shown.join(', ')}${more > 0 ? ` and ${more} more` : ''}`
}
