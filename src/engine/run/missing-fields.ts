/**
 * Follows the fields that a stage expects until some record has had each. For one that none has had, it looks for
 * what was likely meant. Without such a clue it says nothing, since a clean log rightly has no `.error`.
 */
import type { FieldPath } from '../model/traits.ts'
import type { ExpectedField, Warning } from '../model/watch.ts'
import { fieldText, listedFieldText } from '../paths/field-text.ts'
import { isPlainObject } from '../values/kinds.ts'
import { isFields, type Fields } from '../values/layout.ts'
import { isSlipOf } from '../values/nearest.ts'

const MOST_COLUMNS_SHOWN = 8
const DEEPEST_CLUE = 2
/** Keys that are remembered as no clue, so that each costs one lookup. */
const MOST_KEYS_DISMISSED = 10_000

type Clue =
  | { readonly kind: 'field'; readonly path: FieldPath }
  /** The value at `path` is an array of objects. */
  | { readonly kind: 'list'; readonly path: FieldPath }

/** A missing field as plain data, for the tuned path, which sees keys but not records. */
export interface Lookout extends ExpectedField {
  /** The most steps of the path that any record has had. The next is the one that is missing. */
  readonly depth: number
  readonly wantsClue: boolean
}

interface Missing extends ExpectedField {
  depth: number
  clue: Clue | undefined
  readonly dismissed: Set<string>
}

export class MissingFields {
  /** As `fieldText` writes them. */
  readonly found: string[] = []
  readonly #missing: Missing[] = []
  readonly #changed: () => void

  constructor(changed: () => void) {
    this.#changed = changed
  }

  get hasClue(): boolean {
    return this.#missing.some(({ clue }) => clue !== undefined)
  }

  get lookouts(): Lookout[] {
    return this.#missing.map(({ path, lookalikes, listed, depth, clue }) => ({
      path,
      listed,
      lookalikes,
      depth,
      wantsClue: !clue,
    }))
  }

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

  /** With `keysOnly`, it takes no clue that the tuned path could not have noticed. */
  see(record: unknown, keysOnly = false): void {
    for (let index = this.#missing.length - 1; index >= 0; index--) {
      const field = this.#missing[index]
      const { depth, clue } = field
      const isFound = isFoundIn(record, field, keysOnly)
      if (isFound) this.found.push(fieldText(this.#missing.splice(index, 1)[0].path))
      if (isFound || field.depth !== depth || field.clue !== clue) this.#changed()
    }
  }

  /** `file` is given for records other than the input's. Unless any record has entered, only a header counts. */
  *judge(
    columns: readonly string[] | undefined,
    file?: string,
    anyEntered = true,
  ): Generator<[field: string, warning: Warning]> {
    const header = columns && Object.fromEntries(columns.map((column) => [column, '']))
    const subject = file === undefined ? 'no record' : `no record of ${file}`
    for (const field of this.#missing) {
      const lacksColumn = header !== undefined && field.depth === 0 && !(field.path[0] in header)
      if (field.listed && hasDottedKeys(header, field.path)) continue
      const seen = anyEntered ? field.clue : undefined
      const clue = seen ?? (lacksColumn ? clueIn(header, { ...field, dismissed: new Set() }) : undefined)
      const text = (field.listed ? listedFieldText : fieldText)(field.path)
      const kind = `missing field of ${file}`
      const fix = clue && file === undefined ? fixFrom(clue, field) : undefined
      if (clue)
        yield [fieldText(field.path), { kind, fix, ...adviceFrom(clue, field, `${subject} has ${text}`) }]
      else if (lacksColumn)
        yield [
          fieldText(field.path),
          { kind, message: `there is no column for ${text}. ${listOf(columns!)}` },
        ]
    }
  }
}

function isFoundIn(record: unknown, field: Missing, keysOnly: boolean): boolean {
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
  if (depth === path.length || (field.listed && path.length > 1 && hasDottedKeys(record, path))) return true
  if (depth > field.depth) Object.assign(field, { depth, clue: undefined, dismissed: new Set() })
  if (depth < field.depth) return false
  if (isFields(holder)) field.clue ??= clueIn(holder, field)
  if (!keysOnly) field.clue ??= isFields(holder) ? deeperClue(holder, field) : listClue(holder, field)
  return false
}

/** In a list of fields, a name with dots also finds keys that hold them. */
function hasDottedKeys(holder: unknown, path: FieldPath): boolean {
  if (path.length === 0) return holder !== undefined
  if (typeof holder !== 'object' || holder === null) return false
  return path.some((_, last) => {
    const key = path.slice(0, last + 1).join('.')
    return Object.hasOwn(holder, key) && hasDottedKeys((holder as Fields)[key], path.slice(last + 1))
  })
}

/** A key that holds the very dots wins over a slip, wherever it stands: `id.resp_p` comes after `id.resp_h`. */
function clueIn(holder: Fields, field: Missing): Clue | undefined {
  const { dismissed } = field
  let slip: FieldPath | undefined
  for (const key in holder) {
    if (dismissed.has(key) || holder[key] === undefined) continue
    const path = pathMeantWith(key, field, isSame)
    if (path) return { kind: 'field', path }
    const near = pathMeantWith(key, field, isSlipOf)
    if (near && (!slip || isSameInLetters(key, field))) slip = near
    if (!near && dismissed.size < MOST_KEYS_DISMISSED) dismissed.add(key)
  }
  return slip && { kind: 'field', path: slip }
}

function isSame(typed: string, key: string): boolean {
  return typed === key
}

/** Among slips, one in nothing but case and separators is the likeliest. */
function isSameInLetters(key: string, field: Missing): boolean {
  const letters = (text: string): string => text.toLowerCase().replace(/[\s_-]/g, '')
  return pathMeantWith(key, field, (typed) => letters(typed) === letters(key)) !== undefined
}

/** The path that was meant, if `key` is what the missing step stands for, alone or with later ones as in `id.orig_h`. */
function pathMeantWith(
  key: string,
  { path, lookalikes = [], depth }: Missing | Lookout,
  matches: (typed: string, key: string) => boolean,
): FieldPath | undefined {
  for (const meant of [path, ...lookalikes]) {
    for (let end = meant.length; end > depth; end--) {
      const spelled = meant.slice(depth, end).join('.')
      if (matches(spelled, key)) return [...path.slice(0, depth), key, ...meant.slice(end)]
    }
  }
  return undefined
}

/** Whether a record with this key, where the missing one should be, would change what is known. */
export function isNewsTo(lookout: Lookout, key: string): boolean {
  const { path, depth, listed, wantsClue } = lookout
  const isStep = listed ? `${path.slice(depth).join('.')}.`.startsWith(`${key}.`) : key === path[depth]
  return isStep || (wantsClue && pathMeantWith(key, lookout, isSlipOf) !== undefined)
}

/** The very name, further in: `.properties.mag` for `.mag`. */
function deeperClue(holder: Fields, { path, depth }: Missing): Clue | undefined {
  let level: [FieldPath, Fields][] = [[path.slice(0, depth), holder]]
  for (let further = 0; further < DEEPEST_CLUE; further++) {
    level = level.flatMap(([at, object]) =>
      Object.entries(object).flatMap(([key, inner]): typeof level =>
        isPlainObject(inner) ? [[[...at, key], inner]] : [],
      ),
    )
    const found = level.filter(([, object]) => Object.hasOwn(object, path[depth]))
    // Where several objects have it, they are more likely the items of a collection.
    if (found.length > 0)
      return found.length === 1 ? { kind: 'field', path: [...found[0][0], ...path.slice(depth)] } : undefined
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

function fixFrom(clue: Clue, { path, listed, lookalikes }: Missing): Warning['fix'] {
  if (clue.kind === 'list') return clue.path.length === 0 ? { before: { args: ['.[]'] } } : undefined
  // In `.node-1`, more of the text than the path would have to change.
  return lookalikes ? undefined : { field: { old: path, new: clue.path, listed } }
}

function listOf(columns: readonly string[]): string {
  const shown = columns.slice(0, MOST_COLUMNS_SHOWN).map((column) => fieldText([column]))
  const more = columns.length - shown.length
  return `The columns are ${shown.join(', ')}${more > 0 ? ` and ${more} more` : ''}`
}
