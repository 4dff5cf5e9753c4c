/** Writes block style. The library's writer would need a tree of its own nodes to keep order and spellings. */
import type { Writer, WriterSetup } from '../../model/format.ts'
import { limitsOf } from '../../model/limits.ts'
import { literalOf } from '../documents/literals.ts'
import { type Member, membersOf } from '../documents/members.ts'
import { checkWriteDepth, jsonView } from '../json-view.ts'
import { paletteFor } from '../paint.ts'
import { fitsBlock, numberText, stringText } from './scalars.ts'

const DEFAULT_INDENT = 2
const MAX_INDENT = 10
/** YAML's limit for a key that is not introduced by `?`. */
const MAX_KEY_LENGTH = 1000

export function createYamlWriter({ options, sink, color, resume }: WriterSetup): Writer {
  const palette = paletteFor(color)
  const { maxDepth } = limitsOf(options)
  const step = ' '.repeat(Math.min(Math.max(Number(options.spaces) || DEFAULT_INDENT, 1), MAX_INDENT))
  let needsMarker = resume !== undefined || options.documentStart === true

  const contentsOf = (value: unknown): Member[] =>
    typeof value === 'object' && value !== null ? membersOf(value, 'yaml', options.sortKeys === true) : []

  /** Anything without members. The lines of a block of text start with `indent`. */
  function leafText({ value, text }: Omit<Member, 'key'>, indent: string): string {
    if (typeof value === 'string')
      return palette.string(text ?? (fitsBlock(value) ? blockText(value, indent) : stringText(value, false)))
    if (typeof value === 'number') return palette.number(text ?? numberText(value))
    if (typeof value === 'bigint') return palette.number(text ?? String(value))
    if (typeof value === 'object' && value !== null) return Array.isArray(value) ? '[]' : '{}'
    return palette.literal(String(value))
  }

  function keyText(holder: object, key: string, indent: string): string {
    const text = literalOf(holder, 'yamlKey', key, key) ?? stringText(key, true)
    return text.length > MAX_KEY_LENGTH ? `? ${palette.name(text)}\n${indent}` : palette.name(text)
  }

  /** Every line but the first starts with `indent`. */
  function collectionText(holder: object, members: readonly Member[], indent: string, depth: number): string {
    checkWriteDepth(depth, maxDepth)
    let text = ''
    for (const member of members) {
      const { key, value } = member
      const isItem = typeof key === 'number'
      const inner = indent + (isItem ? '  ' : step)
      const contents = contentsOf(value)
      text += (text && indent) + (isItem ? '-' : `${keyText(holder, key, indent)}:`)
      if (contents.length === 0) text += ` ${leafText(member, inner)}\n`
      else text += (isItem ? ' ' : `\n${inner}`) + collectionText(value as object, contents, inner, depth + 1)
    }
    return text
  }

  return {
    write(record) {
      const value = jsonView(record)
      if (value === undefined) return
      const contents = contentsOf(value)
      const text =
        contents.length > 0
          ? collectionText(value as object, contents, '', 1)
          : `${leafText({ value }, step)}\n`
      sink.write(needsMarker ? `---\n${text}` : text)
      needsMarker = true
    },
    settled: () => (needsMarker ? { state: 'begun' } : undefined),
  }
}

function blockText(text: string, indent: string): string {
  const lines = text.replace(/\n$/, '').split('\n')
  return `${text.endsWith('\n') ? '|' : '|-'}\n${lines.map((line) => line && indent + line).join('\n')}`
}
