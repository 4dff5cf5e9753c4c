/** Takes records apart into their leaf columns. `../nesting.ts` describes the levels, and does the reverse. */
import { ByteList } from './byte-list.ts'
import type { LeafType } from './leaf-types.ts'
import type { ColumnType } from './shape.ts'
import { type Cursor, END, NULL } from './tape.ts'

/** Of a field: its names from the top, and its levels where it is there. Every field is optional. */
interface Position {
  readonly path: readonly string[]
  readonly definition: number
  readonly repetition: number
}

interface Shredder {
  readonly leaves: readonly Leaf[]
  /** Takes the tape's next value, which starts a new item at this level. */
  take(tape: Cursor, repetition: number): void
}

/** One column of one row group. Levels take a byte each, and values are in the plain encoding. */
export class Leaf implements Shredder {
  readonly leaves = [this]
  readonly type: LeafType
  readonly position: Position
  readonly definitions = new ByteList()
  readonly repetitions = new ByteList()
  readonly values = new ByteList()
  /** Of values. */
  count = 0

  constructor(type: LeafType, position: Position) {
    this.type = type
    this.position = position
  }

  take(tape: Cursor, repetition: number): void {
    const tag = tape.tag()
    this.addEntry(this.position.definition - Number(tag === NULL), repetition)
    if (tag === NULL) return
    this.type.write(this.values, tape, tag)
    this.count++
  }

  addEntry(definition: number, repetition: number): void {
    this.definitions.byte(definition)
    if (this.position.repetition > 0) this.repetitions.byte(repetition)
  }

  clear(): void {
    this.definitions.length = this.repetitions.length = this.values.length = this.count = 0
  }
}

export function shredderOf(
  type: ColumnType,
  position: Position = { path: [], definition: 0, repetition: 0 },
): Shredder {
  if ('leaf' in type) return new Leaf(type.leaf, position)
  return 'item' in type ? listShredder(type.item, position) : structShredder(type.members, position)
}

function addAbsent(leaves: readonly Leaf[], definition: number, repetition: number): void {
  for (const leaf of leaves) leaf.addEntry(definition, repetition)
}

function listShredder(type: ColumnType, { path, definition, repetition }: Position): Shredder {
  const inside = {
    path: [...path, 'list', 'element'],
    definition: definition + 2,
    repetition: repetition + 1,
  }
  const item = shredderOf(type, inside)
  const { leaves } = item
  return {
    leaves,
    take(tape, first) {
      if (tape.tag() === NULL) return addAbsent(leaves, definition - 1, first)
      if (tape.takes(END)) return addAbsent(leaves, definition, first)
      item.take(tape, first)
      while (!tape.takes(END)) item.take(tape, inside.repetition)
    },
  }
}

function structShredder(
  types: ReadonlyMap<string, ColumnType>,
  { path, definition, repetition }: Position,
): Shredder {
  const members = Array.from(types, ([key, type]) => ({
    key,
    shredder: shredderOf(type, { path: [...path, key], definition: definition + 1, repetition }),
    isGiven: false,
  }))
  const byKey = new Map(members.map((member) => [member.key, member]))
  const leaves = members.flatMap(({ shredder }) => shredder.leaves)
  return {
    leaves,
    take(tape, first) {
      if (tape.tag() === NULL) return addAbsent(leaves, definition - 1, first)
      for (let at = 0; !tape.takes(END); at++) {
        const key = tape.key()
        const member = members[at].key === key ? members[at] : byKey.get(key)!
        member.shredder.take(tape, first)
        member.isGiven = true
      }
      for (const member of members) {
        if (!member.isGiven) addAbsent(member.shredder.leaves, definition, first)
        member.isGiven = false
      }
    },
  }
}
