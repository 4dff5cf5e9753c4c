/** The text of values that are written anew, for the writer and for edits. */
import { isFields } from '../../values/layout.ts'
import { type Member, membersOf } from '../documents/members.ts'
import { watchHeap } from '../documents/syntax.ts'
import { checkWriteDepth, jsonView } from '../json-view.ts'
import { type Palette, paletteFor } from '../paint.ts'
import { excerpt } from '../wording.ts'
import { DOTTED_MARK, INLINE_MARK } from './nodes.ts'
import { keyText, numberText, stringText } from './scalars.ts'

/** A longer array gets a line for each item. */
const MAX_ARRAY_WIDTH = 80

/** From the document down to a table or array. */
export type Steps = readonly (string | number)[]

export interface PrintStyle {
  readonly maxDepth: number
  readonly sortKeys?: boolean
  readonly color?: boolean
}

export class TomlPrinter {
  readonly #style: PrintStyle
  readonly #palette: Palette
  #holders = 0

  constructor(style: PrintStyle) {
    this.#style = style
    this.#palette = paletteFor(style.color ?? false)
  }

  /** Adds the table's own pairs, and then a section for each table in it. None has a last line end. */
  addSections(table: object, path: Steps, sections: string[] = []): string[] {
    const contents = this.#contentsOf(table, path)
    const inner = new Set(contents.filter(takesSections))
    const lines = contents
      .filter((each) => !inner.has(each))
      .flatMap((each) => this.#pairLines(each, path, ''))
    // A table that holds only tables is implied by their names.
    if (typeof path.at(-1) === 'number' || (path.length > 0 && (lines.length > 0 || inner.size === 0)))
      lines.unshift(this.#palette.name(headingText(path)))
    if (lines.length > 0) sections.push(lines.join('\n'))
    for (const member of inner) this.addSectionsOf(member, path, sections)
    return sections
  }

  /** For a member that `takesSections`. */
  addSectionsOf({ key, value }: Member, parentPath: Steps, sections: string[] = []): string[] {
    const path = [...parentPath, key]
    if (!Array.isArray(value)) return this.addSections(value as object, path, sections)
    value.forEach((item, index) => this.addSections(jsonView(item) as object, [...path, index], sections))
    return sections
  }

  /** `parentPath` leads to the member's holder. */
  value({ key, value, text, spelling }: Member, parentPath: Steps, mayWrap: boolean): string {
    const palette = this.#palette
    if (typeof value === 'string') return palette.string(text ?? stringText(value))
    if (typeof value === 'number' || typeof value === 'bigint')
      return palette.number(text ?? numberText(value, spelling))
    if (typeof value === 'boolean') return palette.literal(String(value))
    const path = [...parentPath, key]
    if (value === null)
      throw new Error(`${excerpt(path.join('.'))} is null, which TOML cannot hold; delete or replace it`)
    const contents = this.#contentsOf(value as object, path)
    if (!Array.isArray(value))
      return contents.length > 0
        ? `{ ${contents.map((each) => this.#pair(each, path, false)).join(', ')} }`
        : '{}'
    const items = contents.map((item) => this.value(item, path, false))
    const line = `[${items.join(', ')}]`
    const fits = !mayWrap || line.replace(/\x1b\[[\d;]*m/g, '').length <= MAX_ARRAY_WIDTH
    return fits ? line : `[\n${items.map((item) => `  ${item},\n`).join('')}]`
  }

  #contentsOf(holder: object, path: Steps): Member[] {
    checkWriteDepth(path.length + 1, this.#style.maxDepth)
    watchHeap(++this.#holders)
    return membersOf(holder, 'toml', this.#style.sortKeys ?? false)
  }

  #pair(member: Member, path: Steps, mayWrap: boolean): string {
    return `${this.#palette.name(keyText(String(member.key)))} = ${this.value(member, path, mayWrap)}`
  }

  /** `prefix` is the dotted keys that lead to the member from its section. */
  #pairLines(member: Member, parentPath: Steps, prefix: string): string[] {
    const { key, value, text } = member
    const path = [...parentPath, key]
    const isDotted = text === DOTTED_MARK || (prefix !== '' && isSection(member))
    const contents = isDotted ? this.#contentsOf(value as object, path) : []
    if (contents.length === 0) return [this.#palette.name(prefix) + this.#pair(member, parentPath, true)]
    return contents.flatMap((each) => this.#pairLines(each, path, `${prefix}${keyText(String(key))}.`))
  }
}

export function namesIn(path: Steps): string[] {
  return path.filter((step) => typeof step === 'string')
}

export function headingText(path: Steps): string {
  const name = namesIn(path).map(keyText).join('.')
  return typeof path.at(-1) === 'number' ? `[[${name}]]` : `[${name}]`
}

/** Whether it is written under headings, as a table or a list of tables. */
export function takesSections(member: Member): boolean {
  const { value } = member
  return Array.isArray(value)
    ? value.length > 0 && membersOf(value, 'toml', false).every(isSection)
    : isSection(member)
}

function isSection({ value, text }: Member): boolean {
  return isFields(value) && text !== INLINE_MARK && text !== DOTTED_MARK
}
