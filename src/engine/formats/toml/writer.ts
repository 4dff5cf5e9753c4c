/** The library's writer would lose key order and number spellings, and drops `null` without a word. */
import type { Writer, WriterSetup } from '../../model/format.ts'
import { limitsOf } from '../../model/limits.ts'
import { isFields } from '../../values/layout.ts'
import { visible } from '../../values/visible.ts'
import { type Member, membersOf } from '../documents/members.ts'
import { checkWriteDepth, jsonView } from '../json-view.ts'
import { paletteFor } from '../paint.ts'
import { excerpt, kindOf } from '../wording.ts'
import { DOTTED_MARK, INLINE_MARK } from './marking.ts'

/** A longer array gets a line for each item. */
const MAX_ARRAY_WIDTH = 80

type Steps = readonly (string | number)[]

export function createTomlWriter({ options, sink, color }: WriterSetup): Writer {
  const palette = paletteFor(color)
  const { maxDepth } = limitsOf(options)
  let hasWritten = false

  function contentsOf(holder: object, path: Steps): Member[] {
    checkWriteDepth(path.length + 1, maxDepth)
    return membersOf(holder, 'toml', options.sortKeys === true)
  }

  function pairText(member: Member, path: Steps, mayWrap: boolean): string {
    return `${palette.name(keyText(String(member.key)))} = ${valueText(member, path, mayWrap)}`
  }

  /** `prefix` is the dotted keys that lead to the member from its section. */
  function pairLines(member: Member, parentPath: Steps, prefix: string): string[] {
    const { key, value, text } = member
    const path = [...parentPath, key]
    const isDotted = text === DOTTED_MARK || (prefix !== '' && isSection(member))
    const contents = isDotted ? contentsOf(value as object, path) : []
    if (contents.length === 0) return [`${palette.name(prefix)}${pairText(member, parentPath, true)}\n`]
    return contents.flatMap((each) => pairLines(each, path, `${prefix}${keyText(String(key))}.`))
  }

  /** `parentPath` leads to the member's holder. */
  function valueText({ key, value, text }: Member, parentPath: Steps, mayWrap: boolean): string {
    if (typeof value === 'string') return palette.string(text ?? quoted(value))
    if (typeof value === 'number' || typeof value === 'bigint')
      return palette.number(text ?? numberText(value))
    if (typeof value === 'boolean') return palette.literal(String(value))
    const path = [...parentPath, key]
    if (value === null)
      throw new Error(`${excerpt(path.join('.'))} is null, which TOML cannot hold; delete or replace it`)
    const contents = contentsOf(value as object, path)
    if (!Array.isArray(value))
      return contents.length > 0
        ? `{ ${contents.map((each) => pairText(each, path, false)).join(', ')} }`
        : '{}'
    const items = contents.map((item) => valueText(item, path, false))
    const line = `[${items.join(', ')}]`
    const fits = !mayWrap || line.replace(/\x1b\[[\d;]*m/g, '').length <= MAX_ARRAY_WIDTH
    return fits ? line : `[\n${items.map((item) => `  ${item},\n`).join('')}]`
  }

  /** Adds the table's own pairs, and then a section for each table in it. */
  function addSections(table: object, path: Steps, sections: string[]): void {
    const contents = contentsOf(table, path)
    const inner = new Set(contents.filter((each) => isSection(each) || isSectionList(each)))
    const lines = contents.filter((each) => !inner.has(each)).flatMap((each) => pairLines(each, path, ''))
    const name = path.flatMap((step) => (typeof step === 'string' ? [keyText(step)] : [])).join('.')
    const isItem = typeof path.at(-1) === 'number'
    // A table that holds only tables is implied by their names.
    const needsHeading = isItem || (path.length > 0 && (lines.length > 0 || inner.size === 0))
    if (needsHeading) lines.unshift(`${palette.name(isItem ? `[[${name}]]` : `[${name}]`)}\n`)
    if (lines.length > 0) sections.push(lines.join(''))

    for (const { key, value } of inner) {
      if (!Array.isArray(value)) addSections(value as object, [...path, key], sections)
      else
        value.forEach((item, index) => addSections(jsonView(item) as object, [...path, key, index], sections))
    }
  }

  return {
    write(record) {
      const value = jsonView(record)
      if (!isFields(value))
        throw new Error(
          `a TOML document is an object, but this record is ${kindOf(value)}; wrap it, as in '{items: .}'`,
        )
      if (hasWritten)
        throw new Error("a TOML file holds one record only; gather them first, as in collect '{items: .}'")
      const sections: string[] = []
      addSections(value, [], sections)
      sink.write(sections.join('\n'))
      hasWritten = true
    },
  }
}

function isSection({ value, text }: Member): boolean {
  return isFields(value) && text !== INLINE_MARK && text !== DOTTED_MARK
}

function isSectionList({ value }: Member): boolean {
  return Array.isArray(value) && value.length > 0 && membersOf(value, 'toml', false).every(isSection)
}

function keyText(key: string): string {
  return /^[\w-]+$/.test(key) ? key : quoted(key)
}

function quoted(text: string): string {
  if (!text.isWellFormed())
    throw new Error(`${excerpt(text)} has half of a surrogate pair, which TOML cannot hold`)
  return visible(JSON.stringify(text))
}

function numberText(number: number | bigint): string {
  if (typeof number === 'bigint' || Number.isSafeInteger(number)) return String(number)
  if (!Number.isFinite(number)) return Number.isNaN(number) ? 'nan' : number > 0 ? 'inf' : '-inf'
  // Digits alone would be an exact integer, which this is not.
  return Number.isInteger(number) ? number.toExponential() : String(number)
}
