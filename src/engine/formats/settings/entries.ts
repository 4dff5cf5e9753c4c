/** What INI and `.env` files share: keys with text as their values, each on lines of its own. */
import type { Span } from '../../model/editing.ts'
import type { Writer, WriterSetup } from '../../model/format.ts'
import { type Fields, isFields, ObjectBuilder } from '../../values/layout.ts'
import { visibleLines } from '../../values/visible.ts'
import { memberText } from '../columns/flatten.ts'
import { jsonView } from '../json-view.ts'
import { excerpt, kindOf } from '../wording.ts'

/** The span runs from the first character to the end of the last line, without its LF. */
export interface Entry extends Span {
  readonly key: string
  readonly value: string
  /** The value as it is written, with any quotes. */
  readonly written: Span
}

/** A line that is no entry, by its offset. */
export interface Fault {
  readonly message: string
  readonly offset: number
}

/** A repeated key keeps its first place, and has its last value. */
export function recordOf(entries: readonly { readonly key: string; readonly value: unknown }[]): Fields {
  const record = new ObjectBuilder()
  for (const { key, value } of entries) record.set(key, value)
  return record.finish()
}

export function lineAt(text: string, offset: number, firstLine: number): number {
  return firstLine + text.slice(0, offset).split('\n').length - 1
}

/** The text of `holder[key]`. Throws for a nested value. */
export function valueText(holder: Fields, key: string, format: string): string {
  const value = jsonView(holder[key], key)
  if (typeof value === 'object' && value !== null)
    throw new Error(
      `${excerpt(key)} is ${kindOf(value)}, which ${format} cannot hold there; make it text, as with JSON.stringify()`,
    )
  const text = memberText(holder, key, value) ?? ''
  if (text.isWellFormed() && !text.includes('\0')) return text
  throw new Error(`${format} cannot hold ${excerpt(text)}, the value of ${excerpt(key)}`)
}

export function settingsIn(record: unknown, format: string): Fields {
  const value = jsonView(record)
  if (isFields(value)) return value
  throw new Error(
    `${format} needs an object, but this record is ${kindOf(value)}; wrap it, as in '{value: .}'`,
  )
}

/** A file is one record, so a second would silently merge with the first. */
export function createSettingsWriter(
  { sink, terminal }: WriterSetup,
  format: string,
  textOf: (record: Fields) => string,
): Writer {
  let hasWritten = false
  return {
    write(record) {
      if (hasWritten)
        throw new Error(
          `${format} holds one record, and this is another; merge them first, as with reduce merge`,
        )
      const text = textOf(settingsIn(record, format))
      sink.write(terminal ? visibleLines(text) : text)
      hasWritten = true
    },
  }
}
