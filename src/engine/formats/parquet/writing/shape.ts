/** What all values at one place in the records have in common, and the Parquet type that holds each exactly. */
import { BOOLEAN, JSON_TEXT, type LeafType, NumberRange, STRING, TIMESTAMP } from './leaf-types.ts'
import { ARRAY, type Cursor, DATE, END, NULL, NUMBER, OBJECT, TEXT } from './tape.ts'

/** Objects with more keys between them use their keys as data, and no reader wants a column for each. */
const MOST_MEMBERS = 1000
/** Other readers give up on deeper schemas. */
const DEEPEST = 30

type Kind = 'none' | 'boolean' | 'number' | 'text' | 'date' | 'list' | 'struct' | 'json'

export type ColumnType =
  | { readonly leaf: LeafType }
  | { readonly item: ColumnType }
  | { readonly members: ReadonlyMap<string, ColumnType> }

/** Told of each place that becomes JSON text. */
export type NoteJson = (path: string, reason: string) => void

export class Shape {
  readonly members = new Map<string, Shape>()
  readonly #depth: number
  /** The members as the latest object had them, and the next mostly has too. */
  readonly #latest: { readonly key: string; readonly shape: Shape }[] = []
  #kind: Kind = 'none'
  #item: Shape | undefined
  #jsonBecause = 'values of several kinds'
  #numbers: NumberRange | undefined

  constructor(depth = 0) {
    this.#depth = depth
  }

  /** Takes the tape's next value. */
  observe(tape: Cursor): void {
    const tag = tape.tag()
    if (tag === NULL) return
    const kind = kindOf(tag)
    if (this.#kind !== kind) this.#kind = this.#kind === 'none' ? kind : 'json'
    if (tag >= ARRAY && this.#depth > DEEPEST) this.#giveUp('values that are nested very deeply')
    if (this.#kind === 'number') (this.#numbers ??= new NumberRange()).observe(tape, tag)
    else if (this.#kind === 'list') {
      this.#item ??= new Shape(this.#depth + 1)
      while (!tape.takes(END)) this.#item.observe(tape)
    } else if (this.#kind === 'struct') {
      for (let at = 0; !tape.takes(END); at++) this.#memberAt(at, tape.key()).observe(tape)
      if (this.#depth > 0 && this.members.size > MOST_MEMBERS) this.#giveUp('objects with very many keys')
    } else tape.skipData(tag)
  }

  member(key: string): Shape {
    let shape = this.members.get(key)
    if (!shape) this.members.set(key, (shape = new Shape(this.#depth + 1)))
    return shape
  }

  memberTypes(prefix: string, noteJson: NoteJson): Map<string, ColumnType> {
    return new Map(Array.from(this.members, ([key, shape]) => [key, shape.#type(prefix + key, noteJson)]))
  }

  #memberAt(at: number, key: string): Shape {
    const latest = this.#latest
    if (at === latest.length || latest[at].key !== key) latest[at] = { key, shape: this.member(key) }
    return latest[at].shape
  }

  #giveUp(reason: string): void {
    this.#kind = 'json'
    this.#jsonBecause = reason
    this.members.clear()
  }

  #type(path: string, noteJson: NoteJson): ColumnType {
    const json = (reason: string): ColumnType => {
      noteJson(path, reason)
      return { leaf: JSON_TEXT }
    }
    switch (this.#kind) {
      case 'none':
      case 'text':
        return { leaf: STRING }
      case 'boolean':
        return { leaf: BOOLEAN }
      case 'date':
        return { leaf: TIMESTAMP }
      case 'json':
        return json(this.#jsonBecause)
      case 'number': {
        const leaf = this.#numbers!.type()
        return leaf ? { leaf } : json('numbers that no one type holds exactly')
      }
      case 'list':
        return { item: this.#item!.#type(`${path}[]`, noteJson) }
      case 'struct':
        return this.members.size > 0
          ? { members: this.memberTypes(`${path}.`, noteJson) }
          : json('only empty objects')
    }
  }
}

function kindOf(tag: number): Kind {
  if (tag === TEXT) return 'text'
  if (tag < NUMBER) return 'boolean'
  return tag === DATE ? 'date' : tag === ARRAY ? 'list' : tag === OBJECT ? 'struct' : 'number'
}
