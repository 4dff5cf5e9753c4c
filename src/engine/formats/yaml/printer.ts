/** The text of values that are written anew, for the writer and for edits. */
import { literalOf } from '../documents/literals.ts'
import { type Member, membersOf } from '../documents/members.ts'
import { watchHeap } from '../documents/syntax.ts'
import { checkWriteDepth } from '../json-view.ts'
import { type Palette, paletteFor } from '../paint.ts'
import { fitsBlock, numberText, stringText } from './scalars.ts'

/** YAML's limit for a key that is not introduced by `?`. */
const MAX_KEY_LENGTH = 1000

export interface PrintStyle {
  /** The indent of a mapping under its key. */
  readonly step: string
  /** That of a list, which may be none. */
  readonly listStep: string
  readonly maxDepth: number
  readonly sortKeys?: boolean
  readonly color?: boolean
  /** Writes text of several lines in quotes, and not under `|`. */
  readonly avoidsBlocks?: boolean
}

export type Value = Omit<Member, 'key'>

export class YamlPrinter {
  readonly #style: PrintStyle
  readonly #palette: Palette
  #members = 0

  constructor(style: PrintStyle) {
    this.#style = style
    this.#palette = paletteFor(style.color ?? false)
  }

  contentsOf(value: unknown): Member[] {
    return typeof value === 'object' && value !== null
      ? membersOf(value, 'yaml', this.#style.sortKeys ?? false)
      : []
  }

  /** Without a last line end, as is all text here. */
  document(member: Value): string {
    const contents = this.contentsOf(member.value)
    if (contents.length === 0) return this.#leaf(member, this.#style.step, false)
    return this.#collection(member.value as object, contents, '', 1)
  }

  /** What follows the colon or, for an item, the dash of an entry whose line starts with `indent`. */
  afterMark(member: Value, isItem: boolean, indent: string, depth = 1): string {
    const { step, listStep } = this.#style
    const contents = this.contentsOf(member.value)
    if (contents.length === 0) return ` ${this.#leaf(member, indent + (isItem ? '  ' : step), false)}`
    const inner = indent + (isItem ? '  ' : Array.isArray(member.value) ? listStep : step)
    return (
      (isItem ? ' ' : `\n${inner}`) + this.#collection(member.value as object, contents, inner, depth + 1)
    )
  }

  /** On one line, with any collections in brackets. */
  inline(member: Value, inFlow: boolean, depth = 1): string {
    const holder = member.value as object
    const contents = this.contentsOf(holder)
    if (contents.length === 0) return this.#leaf(member, undefined, inFlow)
    checkWriteDepth(depth, this.#style.maxDepth)
    const texts = contents.map((each) => {
      const key = typeof each.key === 'number' ? '' : `${this.key(holder, each.key, '', true)}: `
      return key + this.inline(each, true, depth + 1)
    })
    return Array.isArray(holder) ? `[${texts.join(', ')}]` : `{${texts.join(', ')}}`
  }

  key(holder: object, key: string, indent: string, inFlow = false): string {
    const text = literalOf(holder, 'yamlKey', key, key) ?? stringText(key, true, inFlow)
    const painted = this.#palette.name(text)
    return text.length > MAX_KEY_LENGTH ? `? ${painted}${inFlow ? ' ' : `\n${indent}`}` : painted
  }

  /** Every line but the first starts with `indent`. */
  #collection(holder: object, members: readonly Member[], indent: string, depth: number): string {
    checkWriteDepth(depth, this.#style.maxDepth)
    const texts = members.map((member) => {
      const { key } = member
      const isItem = typeof key === 'number'
      watchHeap(++this.#members)
      return (
        (isItem ? '-' : `${this.key(holder, key, indent)}:`) + this.afterMark(member, isItem, indent, depth)
      )
    })
    return texts.join(`\n${indent}`)
  }

  /** Anything without members. With an `indent`, text may become a block whose lines start so. */
  #leaf({ value, text, spelling }: Value, indent: string | undefined, inFlow: boolean): string {
    const palette = this.#palette
    if (typeof value === 'string') {
      const isBlock = indent !== undefined && !this.#style.avoidsBlocks && fitsBlock(value)
      return palette.string(text ?? (isBlock ? blockText(value, indent) : stringText(value, false, inFlow)))
    }
    if (typeof value === 'number') return palette.number(text ?? numberText(value, spelling))
    if (typeof value === 'bigint') return palette.number(text ?? String(value))
    if (typeof value === 'object' && value !== null) return Array.isArray(value) ? '[]' : '{}'
    return palette.literal(String(value))
  }
}

function blockText(text: string, indent: string): string {
  const lines = text.replace(/\n$/, '').split('\n')
  return `${text.endsWith('\n') ? '|' : '|-'}\n${lines.map((line) => line && indent + line).join('\n')}`
}
